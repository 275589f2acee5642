"""The trees that stand for a user's first corrections."""

import random
from collections.abc import Iterable, Iterator

from xparse.corpus.sentence import Sentence


def first_trees(pool: Iterable[Sentence], words: int, seed: int = 0) -> Iterator[Sentence]:
    """Random trees, up to the one that reaches so many words. A longer draw extends a shorter."""
    shuffled = list(pool)
    random.Random(seed).shuffle(shuffled)
    # From the end, as that is the draw of the published figures.
    for tree in reversed(shuffled):
        if words <= 0:
            return
        yield tree
        words -= len(tree)
