"""How good each suggestion was before its correction. A comment on the tree keeps the count."""

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import base_relation

_KEY = "suggested_right"
_COUNT = re.compile(r"(\d{1,6})/([1-9]\d{0,5})")
RECENT_WORDS = 300


class Point(NamedTuple):
    words: int  # corrected up to and with this sentence
    accuracy: float  # of this sentence's suggestion, in percent
    recent: float  # of the suggestions for the last `RECENT_WORDS` words


def without_record(sentence: Sentence) -> Sentence:
    comments = [line for line in sentence.comments if not line.startswith(f"# {_KEY} ")]
    return replace(sentence, comments=comments)


def with_record(tree: Sentence, suggested: Sentence) -> Sentence:
    """A word was right if it had its head and relation, as for LAS, and was not divided anew."""
    runs = SequenceMatcher(None, suggested.forms, tree.forms, False).get_matching_blocks()
    places = {old + n + 1: new + n + 1 for old, new, size in runs for n in range(size)}
    heads = {0: 0} | places
    right = sum(
        heads.get(suggested.heads[old - 1] or 0) == tree.heads[new - 1]
        and base_relation(suggested.labels[old - 1] or "")
        == base_relation(tree.labels[new - 1] or "")
        for old, new in places.items()
    )
    comments = [*without_record(tree).comments, f"# {_KEY} = {right}/{len(tree)}"]
    return replace(tree, comments=comments)


def count_of(tree: Sentence) -> tuple[int, int | None]:
    """Its words, and how many of them the suggestion had right, if that is known."""
    found = _COUNT.fullmatch(tree.metadata(_KEY) or "")
    return (int(found[2]), int(found[1])) if found else (len(tree), None)


def curve(counts: Iterable[tuple[int, int | None]]) -> list[Point]:
    points, total, all_right, all_words = [], 0, 0, 0
    recent: deque[tuple[int, int]] = deque()
    for words, right in counts:
        total += words
        if right is not None:
            recent.append((right, words))
            all_right, all_words = all_right + right, all_words + words
            while all_words - recent[0][1] >= RECENT_WORDS:
                all_right, all_words = all_right - recent[0][0], all_words - recent.popleft()[1]
            points.append(Point(total, 100 * right / words, 100 * all_right / all_words))
    return points
