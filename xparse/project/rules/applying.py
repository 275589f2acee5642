"""Rules that mend projected trees with knowledge of the target language (Hwa et al. 2005)."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import regex

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.ud import base_relation
from xparse.project.hard import overruled
from xparse.support.errors import InputError

UNKNOWN = "_"
_PATTERN_SECONDS = 2.0


def fold(form: str) -> str:
    """Forms are compared without regard to case or to how accents are encoded."""
    return unicodedata.normalize("NFC", form.casefold())


@dataclass(frozen=True)
class Condition:
    """A kind of word. Every part that is given must hold."""

    forms: frozenset[str] | None = None
    pattern: "regex.Pattern[str] | None" = None
    tags: frozenset[str] | None = None
    labels: frozenset[str] | None = None
    attached: bool | None = None
    head_side: str | None = None
    head: "Condition | None" = None
    previous: "Condition | None" = None
    next: "Condition | None" = None
    excluded: tuple["Condition", ...] = ()


@dataclass(frozen=True)
class Attachment:
    """How to find a word's new head."""

    to: Condition
    side: str = "either"
    within: int | None = None
    stop: Condition | None = None
    climb: Condition | None = None
    leaf: bool = False


@dataclass(frozen=True)
class Rule:
    match: Condition
    attach: Attachment | None = None
    tag: str | None = None
    label: str | None = None
    path: str = ""
    line: int = 0


class _Tree:
    """A partial tree under repair. Words are 0-based indices; heads are as in CoNLL-U."""

    def __init__(self, sentence: Sentence) -> None:
        self.words = sentence.words
        self.folded = [fold(word) for word in self.words]
        self.tags, self.heads = list(sentence.tags), list(sentence.heads)
        self.labels = list(sentence.labels)
        self.set_tags: set[int] = set()
        self.set_heads: set[int] = set()
        self.set_labels: set[int] = set()

    def matches(self, word: int, kind: Condition) -> bool:
        if not 0 <= word < len(self.words):
            return False
        if kind.forms is not None and self.folded[word] not in kind.forms:
            return False
        if kind.tags is not None and (self.tags[word] or UNKNOWN) not in kind.tags:
            return False
        head, label = self.heads[word], self.labels[word] or UNKNOWN
        side = head and ("left" if head <= word else "right")
        return (
            (kind.labels is None or label in kind.labels or base_relation(label) in kind.labels)
            and kind.attached in (None, head is not None)
            and kind.head_side in (None, side)
            and (
                kind.pattern is None
                or bool(kind.pattern.fullmatch(self.words[word], timeout=_PATTERN_SECONDS))
            )
            and (kind.head is None or self.matches((head or 0) - 1, kind.head))
            and (kind.previous is None or self.matches(word - 1, kind.previous))
            and (kind.next is None or self.matches(word + 1, kind.next))
            and not any(self.matches(word, other) for other in kind.excluded)
        )

    def ancestors(self, word: int) -> Iterator[int]:
        while head := self.heads[word]:
            word = head - 1
            yield word

    def _nearest(self, word: int, step: int, how: Attachment) -> int | None:
        others = range(word + step, len(self.words) if step > 0 else -1, step)
        for other in others[: how.within]:
            if self.matches(other, how.to):
                return other
            if how.stop and self.matches(other, how.stop):
                break
        return None

    def find_head(self, word: int, how: Attachment) -> int | None:
        steps = {"left": (-1,), "right": (1,), "either": (-1, 1)}[how.side]
        near = [other for step in steps if (other := self._nearest(word, step, how)) is not None]
        if not near:
            return None
        found = min(near, key=lambda other: abs(other - word))
        for above in self.ancestors(found):
            same_side = (above - word) * (found - word) > 0
            if not (how.climb and same_side and self.matches(found, how.climb)):
                break
            found = above
        return found

    def set_label(self, word: int, label: str | None) -> None:
        self.labels[word] = label
        self.set_labels.add(word)

    def set_head(self, word: int, head: int | None) -> None:
        self.heads[word] = head
        self.set_heads.add(word)
        if head == 0:
            self.set_label(word, "root")
        elif self.labels[word] == "root":
            self.set_label(word, None)

    def attach(self, word: int, head: int, leaf: bool) -> None:
        """Attach without making a cycle or losing the root."""
        above = [head, *self.ancestors(head)]
        if word in above:
            self.set_head(head, self.heads[word])
            self.set_label(head, self.labels[word])
            self.set_label(word, None)
        elif self.heads[word] == 0:
            self.set_head(above[-1], 0)
        self.set_head(word, head + 1)
        if leaf:
            for other in range(len(self.words)):
                if self.heads[other] == word + 1:
                    self.set_head(other, head + 1)

    def apply(self, rule: Rule) -> None:
        for word in range(len(self.words)):
            if not self.matches(word, rule.match):
                continue
            if rule.attach:
                if (head := self.find_head(word, rule.attach)) is None:
                    continue
                self.attach(word, head, rule.attach.leaf)
            if rule.tag:
                self.tags[word] = None if rule.tag == UNKNOWN else rule.tag
                self.set_tags.add(word)
            if rule.label and self.heads[word]:
                self.set_label(word, None if rule.label == UNKNOWN else rule.label)


def apply_rules(projected: Supervision, rules: Sequence[Rule]) -> Supervision:
    """Run each rule in turn over the words, left to right. What a rule sets becomes certain."""
    tree = _Tree(projected.sentence)
    for rule in rules:
        try:
            tree.apply(rule)
        except TimeoutError:
            cause = "a pattern of this rule takes too long to match; simplify it"
            raise InputError(cause, rule.path, rule.line) from None
    sentence = projected.sentence.annotated(tree.tags, tree.heads, tree.labels)
    return overruled(projected, sentence, tree.set_tags, tree.set_heads, tree.set_labels)
