"""A draft is a sentence that holds only what the user has fixed. The newest change always wins."""

import re
from dataclasses import replace

from xparse.corpus.formats.conll import find_cycle
from xparse.corpus.sentence import Sentence
from xparse.model.constraints import is_root
from xparse.model.heads.labels import ROOT_LABEL
from xparse.support.errors import InputError

_NAME = re.compile(r"[^\s_|][^\s|]{0,59}")


def _copy(draft: Sentence) -> Sentence:
    return replace(draft, tags=[*draft.tags], heads=[*draft.heads], labels=[*draft.labels])


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(f"{name[:60]!r} cannot be a tag or a relation")
    return name


def with_tag(draft: Sentence, word: int, tag: str) -> Sentence:
    draft = _copy(draft)
    draft.tags[word] = _checked(tag)
    return draft


def with_head(draft: Sentence, word: int, head: int) -> Sentence:
    """`word` counts from 0 and `head` from 1, as in a `Sentence`."""
    if not 0 <= head <= len(draft) or head == word + 1:
        raise InputError("a word's head is another word of the sentence, or the root")
    draft = _copy(draft)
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
    if is_root(_checked(label)):
        return with_head(draft, word, 0)
    if len(draft) == 1:
        raise InputError("a sentence's only word is its root")
    draft = _copy(draft)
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
        draft = _copy(draft)
        draft.heads[freed] = draft.labels[freed] = None
    return draft


def released(draft: Sentence, word: int) -> Sentence:
    draft = _copy(draft)
    draft.tags[word] = draft.heads[word] = draft.labels[word] = None
    return draft


def confirmed(draft: Sentence, word: int, shown: Sentence) -> Sentence:
    """With the word fixed as the tree on the page has it."""
    tag, head, label = shown.tags[word], shown.heads[word], shown.labels[word]
    if shown.forms != draft.forms or not tag or head is None or not label:
        raise InputError("the tree on the page is not that of this sentence; reload the page")
    return with_tag(with_label(with_head(draft, word, head), word, label), word, tag)
