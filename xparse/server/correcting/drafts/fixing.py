"""A draft is a sentence that holds only what the user has fixed. The newest change always wins.

A lemma or features of `_` are left to the parser, so a draft has `NONE` where there are to be none.
"""

import re
from dataclasses import replace

from xparse.corpus.formats.conll import find_cycle
from xparse.corpus.sentence import Sentence
from xparse.parsing.constraints import is_root
from xparse.parsing.heads.labels import ROOT_LABEL
from xparse.support.errors import InputError

NONE = "[none]"
_NAME = re.compile(r"[^\s_|][^\s|]{0,59}")
COLUMNS = ("forms", "lemmas", "tags", "xpos", "feats", "heads", "labels", "deps", "misc")


def copied(draft: Sentence) -> Sentence:
    result = replace(draft)
    for name in COLUMNS:
        setattr(result, name, [*getattr(draft, name)])
    return result


def is_complete(tree: Sentence) -> bool:
    return all(None not in column for column in (tree.tags, tree.heads, tree.labels))


def _swapped(sentence: Sentence, old: str, new: str) -> Sentence:
    lemmas, feats = ([new if v == old else v for v in c] for c in (sentence.lemmas, sentence.feats))
    return replace(sentence, lemmas=lemmas, feats=feats)


def as_draft(tree: Sentence) -> Sentence:
    """All of a stored tree is fixed, and so is what it lacks."""
    return _swapped(tree, "_", NONE) if tree.has_tree else tree


def as_written(draft: Sentence) -> Sentence:
    return _swapped(draft, NONE, "_")


def checked_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(f"{name[:60]!r} cannot be a tag or a relation")
    return name


def with_tag(draft: Sentence, word: int, tag: str) -> Sentence:
    draft = copied(draft)
    draft.tags[word] = checked_name(tag)
    return draft


def with_head(draft: Sentence, word: int, head: int) -> Sentence:
    """`word` counts from 0 and `head` from 1, as in a `Sentence`."""
    if not 0 <= head <= len(draft) or head == word + 1:
        raise InputError("a word's head is another word of the sentence, or the root")
    draft = copied(draft)
    for other in range(len(draft)):
        was_root = draft.heads[other] == 0 or is_root(draft.labels[other])
        if was_root and (head == 0 or other == word):
            draft.heads[other] = draft.labels[other] = None
    draft.heads[word] = head
    if head == 0:
        draft.labels[word] = ROOT_LABEL
    elif find_cycle(draft.heads):
        draft.heads[head - 1] = draft.labels[head - 1] = None
    return with_room_for_a_root(draft, word)


def with_label(draft: Sentence, word: int, label: str) -> Sentence:
    if is_root(checked_name(label)):
        return with_head(draft, word, 0)
    if len(draft) == 1:
        raise InputError("a sentence's only word is its root")
    draft = copied(draft)
    draft.labels[word], draft.heads[word] = label, draft.heads[word] or None
    return with_room_for_a_root(draft, word)


def with_room_for_a_root(draft: Sentence, changed: int) -> Sentence:
    """If every word has a head or a relation and none is the root, one of them is set free."""
    if 0 in draft.heads or any(map(is_root, draft.labels)):
        return draft
    headless = [word for word, head in enumerate(draft.heads) if head is None]
    if all(draft.labels[word] for word in headless):
        others = [word for word in range(len(draft)) if word != changed]
        below = [word for word in others if draft.heads[word] == changed + 1]
        freed = next(iter([w for w in headless if w != changed] or below or others), changed)
        draft = copied(draft)
        draft.heads[freed] = draft.labels[freed] = None
    return draft


def released(draft: Sentence, word: int) -> Sentence:
    draft = copied(draft)
    draft.tags[word] = draft.heads[word] = draft.labels[word] = None
    return draft


def with_arc(draft: Sentence, word: int, label: str, shown: Sentence) -> Sentence:
    """A relation is one to the head on the page, so that is fixed with it."""
    if (head := shown.heads[word]) and not is_root(label):
        draft = with_head(draft, word, head)
    return with_label(draft, word, label)


def confirmed(draft: Sentence, word: int, shown: Sentence) -> Sentence:
    """With the word fixed as the tree on the page has it."""
    draft = with_arc(draft, word, shown.labels[word] or "", shown)
    draft, whole = with_tag(draft, word, shown.tags[word] or ""), as_draft(shown)
    draft.lemmas[word], draft.feats[word] = whole.lemmas[word], whole.feats[word]
    return draft


def overlaid(draft: Sentence, newer: Sentence) -> Sentence:
    """With all that is fixed in another draft of the same text."""
    if draft.forms != newer.forms:
        return newer if newer.has_tree or any(newer.tags) else draft
    for word, (tag, head, label) in enumerate(
        zip(newer.tags, newer.heads, newer.labels, strict=True)
    ):
        draft = with_tag(draft, word, tag) if tag else copied(draft)
        draft = draft if head is None else with_head(draft, word, head)
        draft = with_label(draft, word, label) if label else draft
        for name in ("lemmas", "feats"):
            if (value := getattr(newer, name)[word]) != "_":
                getattr(draft, name)[word] = value
    return draft
