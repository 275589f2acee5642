"""Morphological features, each with a softmax of its own, so that unseen bundles are possible."""

import numpy as np

from xparse.corpus.features import features_of, known_bundles
from xparse.corpus.supervision import Distribution, Supervision
from xparse.parsing.heads.base import Head

KNOWN = "_"  # every word whose features are known has this class, even if it has no others


class FeatureHead(Head):
    """A class is one `Name=Value`. Its score is the log odds against the word's lacking `Name`."""

    name, layer, is_choice = "feats", "inflector", False

    def target(self, example: Supervision) -> Distribution:
        bundles = known_bundles(example.sentence)
        rows = [() if bundle is None else (KNOWN, *features_of(bundle)) for bundle in bundles]
        column = {name: index for index, name in enumerate({f for row in rows for f in row})}
        matrix = np.zeros((len(rows), len(column)), np.float32)
        for word, row in enumerate(rows):
            matrix[word, [column[feature] for feature in row]] = 1
        return Distribution(tuple(column), matrix)
