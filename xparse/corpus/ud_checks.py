"""The rules of Universal Dependencies that a tree obeys in every language.

What is unknown breaks no rule, and neither does a tag or a relation that UD does not have.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import (
    FUNCTION_RELATIONS,
    RELATIONS,
    UPOS,
    base_relation,
    is_relation,
    value_of,
)
from xparse.corpus.ud_rules import TAGS_OF_RELATION

HEAD_FIRST = frozenset({"appos", "conj", "fixed", "flat", "goeswith"})
_ALL = frozenset(RELATIONS)
_SUBJECTS = frozenset({"csubj", "nsubj"})
_NOMINAL = frozenset({"NOUN", "PRON", "PROPN"})
_ARGUMENTS = frozenset({"dislocated", "expl", "iobj", "nmod", "nsubj", "obj", "obl", "vocative"})
_UNDER_FUNCTION_WORDS = frozenset({"cc", "conj", "fixed", "goeswith", "punct", "reparandum"})
# The only relations that the dependents of a word with this relation may have.
_RELATIONS_UNDER = {
    **dict.fromkeys(("aux", "cop"), _UNDER_FUNCTION_WORDS),
    **dict.fromkeys(("case", "clf", "mark"), _UNDER_FUNCTION_WORDS | {"advmod", "obl"}),
    "cc": _UNDER_FUNCTION_WORDS - {"cc"},
    "det": _UNDER_FUNCTION_WORDS
    | {"advmod", "case", "clf", "compound", "det", "discourse", "flat", "obl", "parataxis"},
    "fixed": _UNDER_FUNCTION_WORDS - {"cc", "fixed"},
    "goeswith": frozenset[str](),
    "punct": frozenset({"punct"}),
}


class Choice(NamedTuple):
    """That a word has this head, one of these relations and one of these tags. None is any."""

    word: int  # counted from 0
    head: int | None = None  # as in CoNLL-U
    relations: frozenset[str] | None = None
    tags: frozenset[str] | None = None


class Breach(NamedTuple):
    word: int
    rule: str
    text: str
    causes: tuple[Choice, ...]  # giving up any one of them mends it


class Objection(NamedTuple):
    word: int
    text: str


def breaches(tree: Sentence) -> list[Breach]:
    """What UD's validator calls syntax errors at its level 3. The tree may be partial."""
    rules = _Rules(tree)
    return [breach for word in range(len(tree)) for breach in rules.against(word)]


def objections(tree: Sentence) -> list[Objection]:
    """The breaches of a finished tree, and the names in it that are not UD's.

    >>> words = Sentence.from_words(["It", "rains"])
    >>> objections(words.annotated(["PRON", "VERB"], [2, 0], ["aux", "root"]))
    [Objection(word=0, text='aux needs the tag AUX, not PRON')]
    """
    found = [Objection(each.word, each.text) for each in breaches(tree)]
    for word, (tag, label) in enumerate(zip(tree.tags, tree.labels, strict=True)):
        if tag not in UPOS:
            found.append(Objection(word, f"{tag} is not one of UD's tags"))
        if not is_relation(label):
            text = f"{label} is not one of UD's relations, or one with a subtype"
            found.append(Objection(word, text))
    return sorted(found, key=lambda each: each.word)


@lru_cache(maxsize=4096)
def mismatch(tag: str | None, relation: str | None) -> str:
    """Why a word that acts as `tag` cannot have the relation, or nothing if it can."""
    if tag not in UPOS or relation not in _ALL:
        return ""
    if tag == "PUNCT" and relation not in ("punct", "root"):
        return f"punctuation takes the relation punct, not {relation}"
    if (tag, relation) == ("PROPN", "fixed"):
        return "the parts of a name are joined by flat, not by fixed"
    if tag in (allowed := TAGS_OF_RELATION.get(relation, UPOS)):
        return ""
    if len(allowed) > 6:
        return f"{relation} does not go with {tag}"
    return f"{relation} needs the tag {' or '.join(sorted(allowed))}, not {tag}"


def _only(name: str | None) -> frozenset[str]:
    return frozenset([name or ""])


class _Rules:
    def __init__(self, tree: Sentence) -> None:
        self.tree = tree
        self.heads = [None if head is None else head - 1 for head in tree.heads]  # the root's is -1
        self.relations = [base_relation(x) if x and is_relation(x) else "" for x in tree.labels]
        # A fixed expression names the tag that it has as a whole.
        self.tags = [value_of(f, "ExtPos") or t for t, f in zip(tree.tags, tree.feats, strict=True)]
        self.children: list[list[int]] = [[] for _ in range(len(tree) + 1)]
        for word, head in enumerate(self.heads):
            if head is not None:
                self.children[head].append(word)

    def against(self, word: int) -> Iterator[Breach]:
        head, relation, tag = self.heads[word], self.relations[word], self.tags[word]
        if (text := mismatch(tag, relation)) and not (
            relation == "advmod" and tag != "PUNCT" and self._under(word, {"goeswith"})
        ):
            cause = Choice(word, None, _only(relation), _only(self.tree.tags[word]))
            yield Breach(word, "tag-and-relation", text, (cause,))
        if head is None:
            return
        if head < 0 and word != (first := self.children[-1][0]):
            text = f"word {first + 1} is the root already, and a sentence has only one"
            yield Breach(word, "several-roots", text, (Choice(word, 0), Choice(first, 0)))
        if relation and (head < 0) != (relation == "root"):
            text = "the word with head 0, and no other, has the relation root"
            yield Breach(word, "root", text, (self._arc(word),))
        if relation and head >= 0:
            yield from self._attachment(word, head, relation)

    def _attachment(self, word: int, head: int, relation: str) -> Iterator[Breach]:
        above = self.relations[head]
        if relation in HEAD_FIRST and head > word:
            text = f"{relation} hangs from the first word of the group, never from a later one"
            yield Breach(word, "right-to-left", text, (self._arc(word),))
        if relation not in _RELATIONS_UNDER.get(above, _ALL) and not self._is_excused(word, head):
            text = f"its head is attached as {above}, and such a word has no {relation} under it"
            own = Choice(word, head + 1, _ALL - _RELATIONS_UNDER[above])
            yield Breach(word, "leaf", text, (own, Choice(head, None, _only(above))))
        if relation == "obl" and self._is_plain_nominal(head):
            text = "a noun under another noun is nmod; obl is for dependents of a predicate"
            causes = self._arc(word), Choice(head, None, _ARGUMENTS, _NOMINAL)
            yield Breach(word, "obl-under-noun", text, causes)
        elif relation in _SUBJECTS and self._is_inner(word):
            if (other := next(filter(self._is_inner, self._under(head, _SUBJECTS)))) < word:
                text = "its head has a subject already; an outer clause's subject is nsubj:outer"
                both = Choice(word, head + 1, _SUBJECTS), Choice(other, head + 1, _SUBJECTS)
                yield Breach(word, "two-subjects", text, both)
        elif relation == "obj" and (other := self._under(head, {"obj"})[0]) < word:
            text = "its head has an obj already; a second object is iobj"
            yield Breach(word, "two-objects", text, (self._arc(word), self._arc(other)))
        elif relation == "fixed" and self.tags[head] == "PROPN":
            causes = self._arc(word), Choice(head, tags=_only("PROPN"))
            yield Breach(word, "tag-and-relation", mismatch("PROPN", relation), causes)
        elif relation == "goeswith" and head < word and (text := self._not_one_word(word, head)):
            yield Breach(word, "goeswith", text, (self._arc(word),))
        elif relation == "punct" and (crossed := self._crossed(word, head)) is not None:
            text = "the arc of a punctuation mark must not cross another; attach it closer by"
            causes = self._arc(word), Choice(crossed, self.tree.heads[crossed])
            yield Breach(word, "crossing-punctuation", text, causes)

    def _arc(self, word: int) -> Choice:
        return Choice(word, self.tree.heads[word], _only(self.relations[word]))

    def _under(self, word: int, relations: set[str] | frozenset[str]) -> list[int]:
        return [child for child in self.children[word] if self.relations[child] in relations]

    def _is_excused(self, word: int, head: int) -> bool:
        """A function word may be negated, and a possessive may be modified like a noun."""
        relation, above, feats = self.relations[word], self.relations[head], self.tree.feats
        if relation == "advmod" and above in FUNCTION_RELATIONS | {"fixed", "goeswith"}:
            may_negate = self.tree.tags[word] in ("ADV", "PART", None)
            return may_negate and value_of(feats[word], "Polarity") == "Neg"
        is_possessive = above == "det" and value_of(feats[head], "Poss") == "Yes"
        return is_possessive and relation in ("acl", "appos", "nmod")

    def _is_plain_nominal(self, word: int) -> bool:
        may_be_clause = None in self.heads or self._under(word, {"cop", "nsubj", "csubj", ""})
        is_noun = self.tree.tags[word] in _NOMINAL
        return is_noun and self.relations[word] in _ARGUMENTS and not may_be_clause

    def _is_inner(self, subject: int) -> bool:
        is_outer = (self.tree.labels[subject] or "").endswith(":outer")
        return not is_outer and value_of(self.tree.misc[subject], "Subject") != "Outer"

    def _not_one_word(self, word: int, head: int) -> str:
        for each in range(head + 1, word):
            if self.heads[each] not in (head, None) or self.relations[each] not in ("goeswith", ""):
                return "goeswith joins neighbouring words only"
        is_joined = value_of(self.tree.misc[word - 1], "SpaceAfter") == "No"
        return "goeswith joins parts that a space divides" if is_joined else ""

    def _crossed(self, mark: int, head: int) -> int | None:
        """A word whose arc makes the mark's non-projective, or is made so by it."""
        low, high = sorted((mark, head))
        for inside in range(low + 1, high):
            above = self.heads[inside]
            if above is not None and not low <= above <= high:
                if not self._may_be_under(inside, head):
                    return inside
                if (above > mark) == (head < mark) and not self._may_be_under(mark, above):
                    return inside
            for child in self.children[inside]:
                is_beyond = child > mark if head < mark else child < mark
                if is_beyond and not self._may_be_under(mark, inside):
                    return child
        return None

    def _may_be_under(self, word: int, ancestor: int) -> bool:
        top = self._climbed(word, ancestor)
        return top == ancestor or (top >= 0 and self._climbed(ancestor, top) != top)

    def _climbed(self, word: int, goal: int) -> int:
        """Where the way up ends: at the goal, at -1, or at a word whose head is unknown."""
        while word not in (goal, -1) and (above := self.heads[word]) is not None:
            word = above
        return word
