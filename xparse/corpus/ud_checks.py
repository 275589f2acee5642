"""What in a finished tree goes against the guidelines of Universal Dependencies."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import FUNCTION_RELATIONS, RELATIONS, UPOS, base_relation
from xparse.corpus.ud_rules import TAGS_OF_RELATION

_SUBTYPE = re.compile(r"[a-z]+(:[a-z]+)?")
_HEAD_FIRST = {"appos", "conj", "fixed", "flat", "goeswith"}
_NOMINAL = {"NOUN", "PRON", "PROPN"}
_ARGUMENTS = {"dislocated", "expl", "iobj", "nmod", "nsubj", "obj", "obl", "vocative"}
_UNDER_ANY_FUNCTION_WORD = {"cc", "conj", "fixed", "goeswith", "punct", "reparandum"}
# The only relations that the dependents of a word with this relation may have.
_RELATIONS_UNDER = {
    **dict.fromkeys(FUNCTION_RELATIONS, _UNDER_ANY_FUNCTION_WORD),
    **dict.fromkeys(("case", "mark"), _UNDER_ANY_FUNCTION_WORD | {"advmod", "obl"}),
    "cc": _UNDER_ANY_FUNCTION_WORD - {"cc"},
    "det": _UNDER_ANY_FUNCTION_WORD
    | {"advmod", "case", "clf", "compound", "det", "discourse", "flat", "obl", "parataxis"},
    "fixed": {"conj", "goeswith", "punct", "reparandum"},
    "goeswith": set(),
    "punct": {"punct"},
}


class Objection(NamedTuple):
    word: int  # counted from 0
    text: str


def objections(tree: Sentence) -> list[Objection]:
    """The rules are those of UD's validator that hold in every language.

    >>> words = Sentence.from_words(["It", "rains"])
    >>> objections(words.annotated(["PRON", "VERB"], [2, 0], ["aux", "root"]))
    [Objection(word=0, text='aux needs the tag AUX, not PRON')]
    """
    rules = _Rules(tree)
    return [Objection(word, text) for word in range(len(tree)) for text in rules.against(word)]


class _Rules:
    def __init__(self, tree: Sentence) -> None:
        self.tree = tree
        self.heads = [(head or 0) - 1 for head in tree.heads]  # the root's is -1
        self.relations = [base_relation(label or "") for label in tree.labels]
        self.children: list[list[int]] = [[] for _ in range(len(tree) + 1)]
        for word, head in enumerate(self.heads):
            self.children[head].append(word)

    def against(self, word: int) -> Iterator[str]:
        yield from self._names(word)
        if self.heads[word] >= 0:
            yield from self._attachment(word, self.heads[word])

    def _names(self, word: int) -> Iterator[str]:
        tag, label, relation = self.tree.tags[word], self.tree.labels[word], self.relations[word]
        if tag not in UPOS:
            yield f"{tag} is not one of UD's tags"
        if relation not in RELATIONS or not _SUBTYPE.fullmatch(label or ""):
            yield f"{label} is not one of UD's relations, or one with a subtype"
        allowed = TAGS_OF_RELATION.get(relation, UPOS)
        # A fixed or wrongly divided expression acts as a whole, whatever its first word is.
        is_expression = any(self.relations[c] in ("fixed", "goeswith") for c in self.children[word])
        if tag in UPOS and tag not in allowed and (relation == "punct" or not is_expression):
            wanted = f"needs the tag {' or '.join(sorted(allowed))}, not {tag}"
            yield f"{relation} {wanted if len(allowed) <= 6 else f'does not go with {tag}'}"
        if tag == "PUNCT" and relation not in ("punct", "root"):
            yield "punctuation takes the relation punct"

    def _attachment(self, word: int, head: int) -> Iterator[str]:
        relation, above = self.relations[word], self.relations[head]
        if relation in _HEAD_FIRST and head > word:
            yield f"{relation} hangs from the first word of the group, never from a later one"
        is_negation = relation == "advmod" and "Polarity=Neg" in self.tree.feats[word]
        may_negate = is_negation and above in FUNCTION_RELATIONS
        if relation not in _RELATIONS_UNDER.get(above, [relation]) and not may_negate:
            yield f"its head is attached as {above}, and such a word has no {relation} under it"
        if relation == "obl" and self._is_plain_nominal(head):
            yield "a noun under another noun is nmod; obl is for dependents of a predicate"
        earlier = [sibling for sibling in self.children[head] if sibling < word]
        if self._is_subject(word) and any(map(self._is_subject, earlier)):
            yield "its head has a subject already; an outer clause's subject is nsubj:outer"
        if relation == "obj" and any(self.relations[each] == "obj" for each in earlier):
            yield "its head has an obj already; a second object is iobj"
        if relation == "goeswith" and any(
            (self.heads[each], self.relations[each]) != (head, relation)
            for each in range(head + 1, word)
        ):
            yield "goeswith joins neighbouring words only"
        if relation == "punct" and self._crosses(word, head):
            yield "the arc of a punctuation mark must not cross another; attach it closer by"

    def _is_plain_nominal(self, word: int) -> bool:
        is_clause = any(self.relations[c] in ("cop", "nsubj", "csubj") for c in self.children[word])
        is_noun = self.tree.tags[word] in _NOMINAL
        return is_noun and self.relations[word] in _ARGUMENTS and not is_clause

    def _is_subject(self, word: int) -> bool:
        is_outer = (self.tree.labels[word] or "").endswith(":outer")
        return self.relations[word] in ("nsubj", "csubj") and not is_outer

    def _crosses(self, word: int, head: int) -> bool:
        """Whether the word's arc is not projective, or makes another arc so."""
        if not all(self._is_under(each, head) for each in _between(word, head)):
            return True
        return any(
            above >= 0
            and word in _between(other, above)
            and head not in (*_between(other, above), other)
            and not self._is_under(word, above)
            for other, above in enumerate(self.heads)
        )

    def _is_under(self, word: int, ancestor: int) -> bool:
        while word not in (ancestor, -1):
            word = self.heads[word]
        return word == ancestor


def _between(one: int, other: int) -> range:
    return range(min(one, other) + 1, max(one, other))
