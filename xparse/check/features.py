"""The FEATS column: its notation, and likely typos in it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from xparse.check.finding import Remark
from xparse.check.typos import MOST_TYPOS, likely
from xparse.corpus.feature_values import UNIVERSAL_VALUES
from xparse.corpus.sentence import Sentence

# As glosses and grammars write them.
_OTHER_VALUES = {
    "cond": "Cnd", "du": "Dual", "f": "Fem", "indef": "Ind", "ipfv": "Imp", "m": "Masc",
    "n": "Neut", "pfv": "Perf", "pl": "Plur", "prs": "Pres", "pst": "Past", "ptcp": "Part",
    "sbjv": "Sub", "sg": "Sing", "true": "Yes",
}  # fmt: skip
_VALUE = r"[A-Z0-9][A-Za-z0-9]*"
_FEATURE = re.compile(rf"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?={_VALUE}(,{_VALUE})*")


def feature_remarks(sentence: Sentence) -> Iterator[Remark]:
    for word, column in enumerate(sentence.feats):
        if column != "_":
            yield from (Remark(word, "features", text) for text in notation_faults(column))


@lru_cache(maxsize=16_384)
def notation_faults(column: str) -> tuple[str, ...]:
    items = column.split("|")
    if malformed := [item for item in items if not _FEATURE.fullmatch(item)]:
        return tuple(
            f"{item or 'an empty feature'} is not written as Name=Value"
            + (f"; did you mean {meant}?" if (meant := _meant(item)) else "")
            for item in malformed
        )
    pairs = [(name, values.split(",")) for name, _, values in (x.partition("=") for x in items)]
    faults = [f"{name} is given twice" for name, n in Counter(n for n, _ in pairs).items() if n > 1]
    if items != (ordered := sorted(items, key=str.lower)):
        faults.append(f"features stand in alphabetical order: {'|'.join(ordered)}")
    for name, values in pairs:
        if values != (ordered := sorted(dict.fromkeys(values), key=str.lower)):
            faults.append(f"values stand once, in alphabetical order: {name}={','.join(ordered)}")
    return tuple(faults)


def _meant(item: str) -> str:
    """The universal feature that was likely meant, if that is not what it says."""
    if not (parts := re.fullmatch(r"\s*(\w+)(\[\w+\])?\s*[=:]\s*([\w,]+)\s*", item)):
        return ""
    if not (names := likely(parts[1], UNIVERSAL_VALUES)):
        return ""
    values = [_meant_value(value, UNIVERSAL_VALUES[names[0]]) for value in parts[3].split(",")]
    # A language's own feature may be spelled like a universal one, as NameType is like NumType.
    if names[0].lower() != parts[1].lower() and not UNIVERSAL_VALUES[names[0]].issuperset(values):
        return ""
    meant = f"{names[0]}{(parts[2] or '').lower()}={','.join(values)}"
    return meant if meant != item else ""


def _meant_value(value: str, known: frozenset[str]) -> str:
    if value in known:
        return value
    if (other := _OTHER_VALUES.get(value.lower())) in known:
        return other or value
    is_word = len(value) > 5 and value[1:].islower()
    spelled_out = [x for x in known if is_word and value.lower().startswith(x.lower())]
    # Values of three letters are so close that one changed letter is another value.
    near = [
        x
        for x in likely(value, known)
        if max(len(x), len(value)) > 3 or sorted(x.lower()) == sorted(value.lower())
    ]
    return next(iter(near or sorted(spelled_out)), value)


def mistyped_features(sentences: Iterable[Sentence], own: Collection[str]) -> dict[str, str]:
    """A message for each FEATS with a rare feature that is close to a universal one."""
    columns = Counter(column for sentence in sentences for column in sentence.feats)
    counts: Counter[str] = Counter()
    for column, count in columns.items():
        for item in column.split("|"):
            counts[item] += count
    doubts = {
        item: f"{item} is not a universal feature; did you mean {meant}?"
        for item, count in counts.items()
        if _FEATURE.fullmatch(item) and item not in own and (meant := _meant(item))
        if count <= MOST_TYPOS or meant.lower() == item.lower()
    }
    return {
        column: " ".join(texts)
        for column in (columns if doubts else ())
        if (texts := [doubts[item] for item in column.split("|") if item in doubts])
    }
