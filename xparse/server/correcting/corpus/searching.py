"""Finding words by their own columns and those of their heads."""

import fnmatch
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.drafts.fixing import NONE
from xparse.server.tokens import misc_values

Field = Literal["form", "lemma", "gloss", "tag", "features", "label"]
_COLUMNS = {
    "form": "forms", "lemma": "lemmas", "gloss": "misc",
    "tag": "tags", "features": "feats", "label": "labels",
}  # fmt: skip
MOST_LISTED = 2_000
GLOSS_KEYS = ("Gloss", "MGloss")
GLOSS_PART = re.compile(r"[^-=~.:;<>\s]+")
MORPHEME = re.compile(r"[^-=~]+")


class Query(BaseModel):
    word: dict[Field, str] = {}
    head: dict[Field, str] = {}
    finished: bool = False  # only in trees that are in the file


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def pattern_of(typed: str) -> Callable[[str], bool]:
    """Spaces part alternatives, and `*` stands for any letters. Capitals do not matter."""
    whole = " ".join(_folded(typed).split())
    literal = (re.sub(r"[?\[]", r"[\g<0>]", each) for each in (whole, *whole.split()))
    pattern = re.compile("|".join(map(fnmatch.translate, literal)))
    return lambda value: pattern.match(_folded(value)) is not None


def _parts(field: str, value: str) -> list[str]:
    """A gloss is found by any of its morphemes or their parts, and features by any one."""
    if field == "gloss":
        found = misc_values(value) if "Gloss=" in value else {}
        glosses = [found[key] for key in GLOSS_KEYS if key in found]
        parts = (p for g in glosses for p in (g, *MORPHEME.findall(g), *GLOSS_PART.findall(g)))
        return [*dict.fromkeys(parts)] or ["_"]
    if field == "features":
        items = [item.partition("=") for item in value.split("|")]
        each = (p for name, _, vs in items for v in vs.split(",") for p in (f"{name}={v}", name, v))
        return [value, *filter(None, each)]
    return [value]


def _test(field: str, typed: str) -> Callable[[str | None], bool]:
    is_negated = typed.lower().startswith("not ")
    matches = cache(pattern_of(typed[4:] if is_negated else typed))

    @cache
    def test(value: str | None) -> bool:
        parts = _parts(field, "_" if value in (None, NONE) else value or "")
        return any(map(matches, parts)) != is_negated

    return test


class Search:
    def __init__(self, query: Query) -> None:
        self._word, self._head = (
            [(_COLUMNS[f], _test(f, typed.strip())) for f, typed in each.items() if typed.strip()]
            for each in (query.word, query.head)
        )

    def hits(self, sentence: Sentence) -> list[int]:
        """An empty query finds nothing, so that no slip changes every word."""
        if not (self._word or self._head):
            return []
        words: Iterable[int] = range(len(sentence))
        for name, test in self._word:
            column = getattr(sentence, name)
            words = [word for word in words if test(column[word])]
        for name, test in self._head:
            column, heads = getattr(sentence, name), sentence.heads
            words = [word for word in words if (head := heads[word]) and test(column[head - 1])]
        return list(words)


_CONTEXT = 7  # words on each side


def in_context(sentence: Sentence, word: int) -> dict[str, Any]:
    """A line of a concordance."""

    def written(start: int, end: int) -> str:
        words = zip(sentence.forms[start:end], sentence.misc[start:end], strict=True)
        return "".join(form + " " * ("SpaceAfter=No" not in misc) for form, misc in words).strip()

    head, misc = sentence.heads[word], misc_values(sentence.misc[word])
    return {
        "word": word,
        "before": written(max(0, word - _CONTEXT), word),
        "form": sentence.forms[word],
        "after": written(word + 1, word + 1 + _CONTEXT),
        "gloss": misc.get("Gloss") or misc.get("MGloss"),
        "tag": sentence.tags[word],
        "label": sentence.labels[word],
        "head": sentence.forms[head - 1] if head else None,
    }
