"""Starting values for spelling features, from the company that their words keep.

Each feature is counted beside the commonest words. The main components of those counts, as log
odds, are its vector.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from xparse.parsing.vocabulary import FEATURE_SLOTS, Vocabulary

_NEIGHBOURS = 250
_SMOOTHING = 5.0
_SPREAD = 0.05


def feature_vectors(text: Sequence[str], vocabulary: Vocabulary, width: int) -> np.ndarray:
    """[1 + features, width] from running words. Row 0 is the empty slot."""
    common = Counter(word.lower() for word in text).most_common(_NEIGHBOURS)
    rank = {word: index for index, (word, _) in enumerate(common)}
    types: dict[str, int] = {}
    words = np.array([types.setdefault(word, len(types)) for word in text], np.int64)
    kinds = np.array([rank.get(word.lower(), _NEIGHBOURS) for word in types], np.int64)[words]
    places = (
        np.concatenate([words[1:], words[:-1]]),
        np.concatenate([kinds[:-1], kinds[1:] + _NEIGHBOURS + 1]),
    )
    beside = csr_array((np.ones(len(places[0])), places), (len(types), 2 * _NEIGHBOURS + 2))
    features = vocabulary.encode_words(list(types)).ravel()
    owners = np.repeat(np.arange(len(types)), FEATURE_SLOTS)
    spelled = csr_array(
        (np.ones(len(features)), (features, owners)), (len(vocabulary.features) + 1, len(types))
    )
    # The square root keeps one frequent word from speaking for all that share its ending.
    counts = (spelled @ beside.sqrt()).toarray()  # [1 + features, neighbours]
    usual = (counts.sum(0) + 1e-3) / (counts + 1e-3 / len(counts)).sum()
    shares = (counts + _SMOOTHING * usual) / (counts.sum(1, keepdims=True) + _SMOOTHING)
    odds = np.log(shares / usual) * usual**0.25
    odds[0] = 0
    vectors = np.zeros((len(odds), width), np.float32)
    components = np.linalg.eigh(odds.T @ odds)[1][:, -width:]
    vectors[:, : components.shape[1]] = odds @ components
    return vectors * (_SPREAD / (vectors.std() + 1e-9))
