"""Splitting and merging the words of a draft. The sentence's written text never changes."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.igt.conventions import POSSIBLE_TAGS
from xparse.corpus.sentence import Sentence, range_line
from xparse.server.correcting.drafts.fixing import NONE
from xparse.server.correcting.drafts.morphemes import divided_glosses
from xparse.server.correcting.drafts.renumbering import resized
from xparse.server.tokens import Multiword, column_of, items_of, multiword_around
from xparse.support.errors import InputError

_NO_SPACE = "SpaceAfter=No"
_OF_TOKENS = ("SpaceAfter=", "SpacesAfter=")


def _own(misc: str) -> list[str]:
    return [item for item in items_of(misc) if not item.startswith(_OF_TOKENS)]


def _spacing(misc: str) -> list[str]:
    return [item for item in items_of(misc) if item.startswith(_OF_TOKENS)]


def split(
    draft: Sentence, word: int, typed: str, as_multiword: bool, heir: int | None = None
) -> Sentence:
    """Spaces in `typed` part the new words. Unless they spell the old one, it is a multiword.

    The part numbered `heir`, or else the longest, has the word's arcs, tag, lemma and features.
    """
    parts, token = unicodedata.normalize("NFC", typed).split(), multiword_around(draft, word)
    written = draft.words[word]
    if len(parts) < (1 if token else 2):
        raise InputError("put a space where the word divides")
    if heir is None or not 0 <= heir < len(parts):
        heir = parts.index(max(parts, key=len))
    result = resized(draft, word, 1, len(parts), 0, heir)
    last, misc = word + len(parts) - 1, draft.misc[word]
    result.forms[word : last + 1] = parts
    result.misc[word : last + 1] = divided_glosses(column_of(_own(misc)), parts, heir)
    if token:
        return result
    if as_multiword or written not in ("".join(parts), " ".join(parts)):
        whole = Multiword(word, last + 1, draft.forms[word], column_of(_spacing(misc)))
        return _with(result, whole)
    for each in range(word, last) if written == "".join(parts) else ():
        result.misc[each] = column_of([*items_of(result.misc[each]), _NO_SPACE])
    result.misc[last] = column_of([*items_of(result.misc[last]), *_spacing(misc)])
    return result


def _higher(draft: Sentence, word: int) -> int:
    """Which of the word (0) and the next (1) ties the pair to the rest of the tree."""

    def above(index: int) -> list[int]:
        chain = []
        while index >= 0 and (head := draft.heads[index]) is not None:
            chain.append(index := head - 1)
        return chain

    first, second = above(word), above(word + 1)
    if word + 1 in first or word in second:
        return int(word + 1 in first)
    if not (first or second):  # the heir of a split, which has the dependents
        return int(len(draft.forms[word + 1]) > len(draft.forms[word]))
    if not (first and second):
        return int(bool(second))
    return int(len(second) < len(first))


def merged(draft: Sentence, word: int) -> Sentence:
    """The word and the next as one, with the head of the higher and the dependents of both."""
    if word + 1 >= len(draft):
        raise InputError("no word follows this one")
    token = multiword_around(draft, word)
    if token != multiword_around(draft, word + 1):
        raise InputError("first merge the words inside the multiword token")
    pair, higher = slice(word, word + 2), _higher(draft, word)
    dissolved = token if token and token.end - token.start == 2 else None
    result = resized(_without(draft, dissolved) if dissolved else draft, word, 2, 1, higher, 0)
    space = " " * (token is None and _NO_SPACE not in items_of(draft.misc[word]))
    result.forms[word] = dissolved.form if dissolved else space.join(draft.forms[pair])
    spacing = _spacing(dissolved.misc if dissolved else draft.misc[word + 1])
    own = [i for misc in draft.misc[pair] for i in _own(misc) if not i.startswith(POSSIBLE_TAGS)]
    result.misc[word] = column_of([*_by_key(own, "-"), *spacing])
    if features := [item for item in items_of(*draft.feats[pair]) if item != NONE]:
        result.feats[word] = column_of(sorted(_by_key(features, ","), key=str.lower))
    for name in ("lemmas", "xpos", "tags"):
        if getattr(result, name)[word] in ("_", None):
            getattr(result, name)[word] = getattr(draft, name)[word + 1 - higher]
    return result


def _by_key(items: Sequence[str], joint: str) -> list[str]:
    """Two words' values for one key are both kept. Those of a feature are a sorted list."""
    values: dict[str, list[str]] = {}
    for item in items:
        key, equals, value = item.partition("=")
        values.setdefault(key + equals, []).extend(value.split(joint) if joint == "," else [value])
    if joint == ",":
        return [key + joint.join(sorted(set(each))) for key, each in values.items()]
    return [key + joint.join(each) if "=" in key else key for key, each in values.items()]


def grouped(draft: Sentence, word: int) -> Sentence:
    """The word's token and the next as one multiword token."""

    def token_at(index: int) -> Multiword:
        alone = Multiword(index, index + 1, draft.forms[index], draft.misc[index])
        return multiword_around(draft, index) or alone

    first = token_at(word)
    if first.end >= len(draft) or _NO_SPACE not in items_of(first.misc):
        raise InputError("a multiword token joins words that are written with no space between")
    second = token_at(first.end)
    result = replace(_without(_without(draft, first), second), misc=[*draft.misc])
    for index in range(first.start, second.end):
        result.misc[index] = column_of(_own(result.misc[index]))
    own = [
        item for each in (first, second) if each.end - each.start > 1 for item in _own(each.misc)
    ]
    misc = column_of([*_by_key(own, "-"), *_spacing(second.misc)])
    return _with(result, Multiword(first.start, second.end, first.form + second.form, misc))


def ungrouped(draft: Sentence, word: int) -> Sentence:
    """The words of a multiword token as tokens of their own."""
    token = multiword_around(draft, word)
    if token is None or "".join(draft.forms[token.start : token.end]) != token.form:
        raise InputError("these words do not spell their token; merge them to undo it")
    result = replace(_without(draft, token), misc=[*draft.misc])
    for index in range(token.start, token.end):
        added = items_of(token.misc) if index == token.end - 1 else [_NO_SPACE]
        result.misc[index] = column_of([*_own(result.misc[index]), *added])
    return result


def _without(sentence: Sentence, token: Multiword) -> Sentence:
    gone = [entry for entry in sentence.range_lines() if entry[0] == token.start]
    return replace(sentence, extra_lines=[e for e in sentence.extra_lines if e not in gone])


def _with(sentence: Sentence, token: Multiword) -> Sentence:
    if len(token.form.split()) > 1:
        raise InputError("a multiword token cannot hold a space; first split the word there")
    entry = token.start, range_line(token.start, token.end, token.form, token.misc)
    return replace(sentence, extra_lines=sorted([*sentence.extra_lines, entry], key=lambda e: e[0]))
