"""Splitting and merging the words of a draft. The sentence's written text never changes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xparse.corpus.sentence import Sentence, range_line
from xparse.server.correcting.fixing import with_room_for_a_root
from xparse.support.errors import InputError

_NO_SPACE = "SpaceAfter=No"
_OF_TOKENS = ("SpaceAfter=", "SpacesAfter=")
_COLUMNS = ("forms", "lemmas", "tags", "xpos", "feats", "heads", "labels", "deps", "misc")
_ENHANCED_HEAD = re.compile(r"(\d{1,9})(\.\d+)?:(.+)")


@dataclass(frozen=True)
class Multiword:
    start: int
    end: int
    form: str
    misc: str


def multiwords_of(sentence: Sentence) -> list[Multiword]:
    rows = ((start, line.split("\t")) for start, line in sentence.range_lines())
    return [Multiword(start, int(c[0].partition("-")[2]), c[1], c[9]) for start, c in rows]


def _around(sentence: Sentence, word: int) -> Multiword | None:
    return next((m for m in multiwords_of(sentence) if m.start <= word < m.end), None)


def _items(*columns: str) -> list[str]:
    return list(dict.fromkeys(i for column in columns for i in column.split("|") if i != "_"))


def _column(items: Sequence[str]) -> str:
    return "|".join(items) or "_"


def _own(misc: str) -> list[str]:
    return [item for item in _items(misc) if not item.startswith(_OF_TOKENS)]


def _spacing(misc: str) -> list[str]:
    return [item for item in _items(misc) if item.startswith(_OF_TOKENS)]


def split(draft: Sentence, word: int, typed: str, as_multiword: bool) -> Sentence:
    """Spaces in `typed` part the new words. Unless they spell the old one, it is a multiword."""
    parts, token = unicodedata.normalize("NFC", typed).split(), _around(draft, word)
    written = draft.words[word]
    if len(parts) < (1 if token else 2):
        raise InputError("put a space where the word divides")
    result = _resized(draft, word, 1, len(parts))
    result.forms[word : word + len(parts)] = parts
    last, misc = word + len(parts) - 1, draft.misc[word]
    if token:
        return result
    result.misc[word] = _column(_own(misc))
    if as_multiword or written not in ("".join(parts), " ".join(parts)):
        return _with(result, Multiword(word, last + 1, draft.forms[word], _column(_spacing(misc))))
    for each in range(word, last) if written == "".join(parts) else ():
        result.misc[each] = _column([*_items(result.misc[each]), _NO_SPACE])
    result.misc[last] = _column(_spacing(misc))
    return result


def merged(draft: Sentence, word: int) -> Sentence:
    """The word and the next as one."""
    if word + 1 >= len(draft):
        raise InputError("no word follows this one")
    token = _around(draft, word)
    if token != _around(draft, word + 1):
        raise InputError("first merge the words inside the multiword token")
    pair = slice(word, word + 2)
    dissolved = token if token and token.end - token.start == 2 else None
    result = _resized(_without(draft, dissolved) if dissolved else draft, word, 2, 1)
    space = " " * (token is None and _NO_SPACE not in _items(draft.misc[word]))
    result.forms[word] = dissolved.form if dissolved else space.join(draft.forms[pair])
    spacing = _spacing(dissolved.misc if dissolved else draft.misc[word + 1])
    own = [item for misc in draft.misc[pair] for item in _own(misc)]
    result.misc[word] = _column([*_by_key(own, "-"), *spacing])
    result.feats[word] = _column(sorted(_by_key(_items(*draft.feats[pair]), ","), key=str.lower))
    for name in ("lemmas", "xpos"):
        values = getattr(draft, name)[pair]
        getattr(result, name)[word] = next((value for value in values if value != "_"), "_")
    return result


def _by_key(items: Sequence[str], joint: str) -> list[str]:
    """Two words' values for one key are both kept. Those of a feature are a sorted list."""
    values: dict[str, list[str]] = {}
    for item in items:
        key, equals, value = item.partition("=")
        values.setdefault(key + equals, []).extend(value.split(joint) if joint == "," else [value])
    order = sorted if joint == "," else list
    return [key + joint.join(order(dict.fromkeys(each))) for key, each in values.items()]


def grouped(draft: Sentence, word: int) -> Sentence:
    """The word's token and the next as one multiword token."""

    def token_at(index: int) -> Multiword:
        alone = Multiword(index, index + 1, draft.forms[index], draft.misc[index])
        return _around(draft, index) or alone

    first = token_at(word)
    if first.end >= len(draft) or _NO_SPACE not in _items(first.misc):
        raise InputError("a multiword token joins words that are written with no space between")
    second = token_at(first.end)
    result = replace(_without(_without(draft, first), second), misc=[*draft.misc])
    for index in range(first.start, second.end):
        result.misc[index] = _column(_own(result.misc[index]))
    own = [
        item for each in (first, second) if each.end - each.start > 1 for item in _own(each.misc)
    ]
    misc = _column([*_by_key(own, "-"), *_spacing(second.misc)])
    return _with(result, Multiword(first.start, second.end, first.form + second.form, misc))


def ungrouped(draft: Sentence, word: int) -> Sentence:
    """The words of a multiword token as tokens of their own."""
    token = _around(draft, word)
    if token is None or "".join(draft.forms[token.start : token.end]) != token.form:
        raise InputError("these words do not spell their token; merge them to undo it")
    result = replace(_without(draft, token), misc=[*draft.misc])
    for index in range(token.start, token.end):
        added = _items(token.misc) if index == token.end - 1 else [_NO_SPACE]
        result.misc[index] = _column([*_own(result.misc[index]), *added])
    return result


def _without(sentence: Sentence, token: Multiword) -> Sentence:
    gone = [entry for entry in sentence.range_lines() if entry[0] == token.start]
    return replace(sentence, extra_lines=[e for e in sentence.extra_lines if e not in gone])


def _with(sentence: Sentence, token: Multiword) -> Sentence:
    if len(token.form.split()) > 1:
        raise InputError("a multiword token cannot hold a space; first split the word there")
    entry = token.start, range_line(token.start, token.end, token.form, token.misc)
    return replace(sentence, extra_lines=sorted([*sentence.extra_lines, entry], key=lambda e: e[0]))


def _resized(draft: Sentence, word: int, old: int, new: int) -> Sentence:
    """With `new` words in place of `old` ones, and all numbers moved. The first keeps its columns.

    What was fixed about those words is open again.
    """

    def moved(number: int) -> int:
        return min(number, word + 1) if number <= word + old else number + new - old

    def moved_end(number: int) -> int:
        return number if number <= word else max(number + new - old, word + 1)

    result = Sentence.from_words(["_"] * (len(draft) + new - old))
    for name in _COLUMNS:
        values, blank = getattr(draft, name), getattr(result, name)[: new - 1]
        setattr(result, name, [*values[: word + 1], *blank, *values[word + old :]])
    result.comments = draft.comments
    result.tags[word] = result.heads[word] = result.labels[word] = None
    result.heads = [
        None if head is None or word < head <= word + old else moved(head) for head in result.heads
    ]

    # An empty node is numbered after the word that it follows.
    nodes: dict[str, str] = {}
    for before, line in draft.extra_lines:
        if "." in (name := line.partition("\t")[0]):
            rank = sum(each.startswith(f"{moved_end(before)}.") for each in nodes.values())
            nodes[name] = f"{moved_end(before)}.{rank + 1}"

    def renumbered(deps: str, own: str) -> str:
        arcs = [
            (nodes.get(arc[1] + arc[2], own) if arc[2] else str(moved(int(arc[1]))), arc[3])
            for arc in map(_ENHANCED_HEAD.fullmatch, _items(deps))
            if arc
        ]
        ordered = sorted(set(arcs), key=lambda arc: ([*map(int, arc[0].split("."))], arc[1]))
        return _column([f"{head}:{label}" for head, label in ordered if head != own])

    if set(draft.deps) != {"_"}:
        result.deps[word] = "|".join(draft.deps[word : word + old])
        result.deps = [renumbered(deps, str(n)) for n, deps in enumerate(result.deps, 1)]
        result.deps[word + 1 : word + new] = [f"{word + 1}:dep"] * (new - 1)
    for before, line in draft.extra_lines:
        columns = line.split("\t")
        if columns[0] in nodes:
            columns[0] = nodes[columns[0]]
            columns[8] = renumbered(columns[8], columns[0])
        else:
            columns[0] = f"{moved_end(before) + 1}-{moved_end(int(columns[0].partition('-')[2]))}"
        result.extra_lines.append((moved_end(before), "\t".join(columns)))
    return with_room_for_a_root(result, word)
