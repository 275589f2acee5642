"""The features that `xparse igt` reads off the glosses, against the treebanks' own."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from scripts.benchmarks.commands.glossed.treebanks import TREEBANKS, divided, field_notes
from scripts.benchmarks.results.tables import Tables, mean_row, table
from xparse.corpus.features import features_of, name_of
from xparse.corpus.igt.conventions import Conventions
from xparse.corpus.sentence import Sentence


def _features(column: str) -> dict[str, str]:
    return {name_of(feature): feature for feature in features_of(column)}


def feature_scores(trees: Iterable[Sentence]) -> dict[str, float]:
    counts = Counter[str]()
    for tree in trees:
        derived = Conventions().applied(field_notes(tree)).feats
        for gold, found in zip(map(_features, tree.feats), map(_features, derived), strict=True):
            counts.update(words=1, empty=not gold, same=gold == found)
            counts.update(gold=len(gold), found=len(found), shared=len(gold.keys() & found.keys()))
            counts.update(right=len(gold.items() & found.items()))
    shares = {
        "Features given that the treebank has": ("right", "found"),
        "The same, where it has any value for the feature": ("right", "shared"),
        "The treebank's features that are given": ("right", "gold"),
        "Words whose FEATS is right": ("same", "words"),
        "Baseline: the same with FEATS left empty": ("empty", "words"),
    }
    return {row: 100 * counts[a] / max(counts[b], 1) for row, (a, b) in shares.items()}


def derived_features(data: Path, tables: Tables, split: str) -> None:
    columns = [feature_scores(divided(data, name, split)[1]) for name in TREEBANKS.values()]
    rows = [mean_row(row, [column[row] for column in columns]) for row in columns[0]]
    tables.publish("gloss-features", table(["%", *TREEBANKS, "mean"], rows))
