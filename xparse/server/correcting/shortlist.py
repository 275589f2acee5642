"""Which sentences of the text are worth correcting next."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.model.parser import Parser
from xparse.select.review import choose_for_review
from xparse.server.correcting.text import Task

_LENGTH = 40
_MOST_COMPARED = 1_000  # of the corrected trees, the latest


def shortlist(
    parser: Parser,
    tasks: Mapping[str, Task],
    keys: Collection[str],
    corrected: Sequence[Sentence],
    most_words: int,
) -> list[str]:
    """The best of `keys`, as `xparse review` chooses them, from a sample of so many words."""
    among = list(keys)
    order = np.random.default_rng(len(among)).permutation(len(among))
    words = np.cumsum([len(tasks[among[index]].sentence) for index in order])
    sample = [among[index] for index in sorted(order[: 1 + int((words < most_words).sum())])]
    analyses = parser.analyse(tasks[key].divided_by(parser.tokenizer) for key in sample)
    # The choice passes over a text that differs from a corrected one only in capitals.
    chosen = choose_for_review(analyses, _LENGTH, corrected[-_MOST_COMPARED:])
    return [sample[index] for index in chosen] or sample[:_LENGTH]
