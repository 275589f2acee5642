"""What is settled before decoding: by a word list, or by the sentence's own columns."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xparse.corpus.formats.conll import find_cycle
from xparse.corpus.igt.conventions import possible_tags
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.ud import base_relation
from xparse.model.heads.labels import ROOT_LABEL
from xparse.model.vocabulary import Vocabulary


@dataclass(frozen=True)
class Constraints:
    """What each word of a batch may have. A row that allows everything leaves the word free."""

    tags: np.ndarray  # [batch, words, tags]
    labels: np.ndarray  # [batch, words, labels]
    arcs: np.ndarray  # [batch, words, 1 + words]


def _among(names: Sequence[str], wanted: Collection[str]) -> list[bool]:
    """A name that the parser lacks stands for its base relation, or else rules out nothing."""
    found = [name in wanted for name in names]
    if not any(found):
        found = [base_relation(name) in map(base_relation, wanted) for name in names]
    return found if any(found) else [True] * len(names)


def constraints_of(
    sentences: Sequence[Sentence], vocabulary: Vocabulary, words: WordList, keep: bool
) -> Constraints:
    """With `keep`, a sentence's own tags, heads and labels hold, and overrule the list."""
    shape = len(sentences), max(map(len, sentences))
    tags, labels, arcs = (
        np.ones((*shape, size), bool)
        for size in (len(vocabulary.tags), len(vocabulary.labels), shape[1] + 1)
    )
    for row, sentence in enumerate(sentences):
        for word, entry in enumerate(words.entries_of(sentence.words) if words else ()):
            if entry and entry.tags:
                tags[row, word] = _among(vocabulary.tags, entry.tags)
            if entry and entry.relations:
                labels[row, word] = _among(vocabulary.labels, entry.relations)
        for word, possible in enumerate(possible_tags(sentence)):
            if possible:  # the linguist's class of this very word overrules the list
                tags[row, word] = _among(vocabulary.tags, possible)
        if not keep:
            continue
        given = zip(sentence.tags, sentence.heads, sentence.labels, strict=True)
        for word, (tag, head, label) in enumerate(given):
            if tag:
                if not (tags[row, word] & _among(vocabulary.tags, [tag])).any():
                    labels[row, word] = True  # the list speaks of another use of this word
                tags[row, word] = _among(vocabulary.tags, [tag])
            if label:
                labels[row, word] = _among(vocabulary.labels, [label])
                arcs[row, word] = (np.arange(shape[1] + 1) == 0) == is_root(label)
            if head is not None:
                arcs[row, word] = np.arange(shape[1] + 1) == head
    return Constraints(tags, labels, arcs)


def with_enhancements(parsed: Sentence, given: Sentence) -> Sentence:
    """DEPS and empty nodes still hold where the tree is the one that was given."""
    if (parsed.heads, parsed.labels) != (given.heads, given.labels):
        return parsed
    return replace(parsed, deps=given.deps, extra_lines=given.extra_lines)


def is_root(label: str | None) -> bool:
    return base_relation(label or "").lower() == ROOT_LABEL


def require_consistent(sentence: Sentence) -> Sentence:
    """Refuse given heads and labels that no tree has."""
    root, may_be_root = None, not len(sentence)
    for word, (head, label) in enumerate(zip(sentence.heads, sentence.labels, strict=True)):
        if head is not None and not 0 <= head <= len(sentence):
            raise sentence.error(f"the head {head} is out of range", word)
        if label and head is not None and is_root(label) != (head == 0):
            cause = f"the head {head} contradicts the relation {label[:30]}: root goes with head 0"
            raise sentence.error(cause, word)
        if head == 0 or (label and is_root(label)):
            if root is not None:
                raise sentence.error(f"this is a second root, beside word {root + 1}", word)
            root = word
        may_be_root |= head is None and label is None
    if cycle := find_cycle(sentence.heads):
        raise sentence.error("the heads form a cycle", cycle[0] - 1)
    if root is None and not may_be_root:
        raise sentence.error("no word can be the root: each has another head or relation", 0)
    return sentence
