"""Source trees with the target's words in them.

A translated scripture shows which words are nouns and which are auxiliaries, but not what news or
talk looks like: its names, numbers, short sentences and lists. The treebanks show that, with right
trees. So each of their words is replaced by a target word that has the same role in the
projections.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.ud import FUNCTION_TAGS, base_relation

Role = tuple[str, str]  # a tag and a relation; the relation "" stands for any
_CLOSED_TAGS = FUNCTION_TAGS | {"PRON"}
# Open classes are drawn nearly by type: new words are more like rare ones than common ones.
_OPEN_EXPONENT = 0.4
_FEWEST_TYPES = 20  # an open class with fewer words in some relation borrows from the others


@lru_cache(maxsize=4096)
def _script(letter: str) -> str:
    return unicodedata.name(letter, " ").partition(" ")[0]


def _roles(sentence: Sentence) -> list[Role]:
    pairs = zip(sentence.tags, sentence.labels, strict=True)
    return [(tag or "X", base_relation(label or "dep")) for tag, label in pairs]


def _closed_rates(counts: Counter[Role]) -> dict[Role, float]:
    """How often each closed-class role occurs for one open-class word."""
    content = sum(n for (tag, _), n in counts.items() if tag not in _CLOSED_TAGS | {"PUNCT"})
    return {role: n / max(content, 1) for role, n in counts.items() if role[0] in _CLOSED_TAGS}


class Lexicon:
    """The target's words by their role, as sure as the trees are of it."""

    def __init__(self, trees: Iterable[Supervision]) -> None:
        words: dict[Role, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        roles, scripts, capitals = Counter[Role](), Counter[str](), Counter[bool]()
        for tree in trees:
            forms = tree.sentence.words
            sure = (tree.tags.probabilities.max(1, initial=0) ** 2 * tree.weights).tolist()
            for form, role, weight in zip(forms, _roles(tree.sentence), sure, strict=True):
                roles[role] += 1
                if any(map(str.isalpha, form[:2])):
                    word = form if role[0] == "PROPN" else form.lower()
                    words[role][word] += weight
                    words[role[0], ""][word] += weight
            if forms and forms[0][0].isalpha():
                scripts[_script(forms[0][0])] += 1
                capitals[forms[0][0].isupper()] += 1
        self.script = max(scripts, key=scripts.__getitem__, default="")
        self.capitalizes = capitals[True] > capitals[False]
        self.rates = _closed_rates(roles)
        self._tables = {
            role: self._table(role, weights, words[role[0], ""])
            for role, weights in words.items()
            if role[0] in _CLOSED_TAGS or not role[1] or len(weights) >= _FEWEST_TYPES
        }

    @staticmethod
    def _table(
        role: Role, weights: dict[str, float], of_tag: dict[str, float]
    ) -> tuple[list[str], np.ndarray]:
        odds = np.array(list(weights.values())) + 1e-9
        if role[0] not in _CLOSED_TAGS:
            odds *= np.array([max(of_tag[word], 1) for word in weights]) ** (_OPEN_EXPONENT - 1)
        return list(weights), odds.cumsum() / odds.sum()

    def draw(self, role: Role, chance: float) -> str | None:
        table = self._tables.get(role) or self._tables.get((role[0], ""))
        if table is None:
            return None
        return table[0][min(int(table[1].searchsorted(chance)), len(table[0]) - 1)]

    def word_for(self, form: str, role: Role, chance: float, is_last: bool) -> str:
        """Names in the target's script, numbers and punctuation stay as they are."""
        if role[0] == "PUNCT":
            is_foreign = form[0] > "\xff" and not "\u2000" <= form[0] <= "\u206f"
            return ("." if is_last else ",") if is_foreign else form
        if not form[0].isalpha() or (role[0] == "PROPN" and _script(form[0]) == self.script):
            return form
        return self.draw(role, chance) or self.draw(("NOUN", ""), chance) or form


def refilled(
    treebank: Sequence[Sentence], lexicon: Lexicon, random: np.random.Generator
) -> Iterator[Sentence]:
    """The complete trees among these, which must be in the target's word order already.

    Function words and pronouns are dropped as far as the target has fewer of them.
    """
    own = _closed_rates(Counter(role for sentence in treebank for role in _roles(sentence)))
    kept_share = {role: lexicon.rates.get(role, 0) / rate for role, rate in own.items()}
    for sentence in treebank:
        if None in sentence.heads:
            continue
        roles, parents = _roles(sentence), set(sentence.heads)
        keeping, choosing = random.random((2, len(sentence))).tolist()
        kept = [
            word
            for word, role in enumerate(roles)
            if word + 1 in parents
            or not sentence.heads[word]
            or keeping[word] < kept_share.get(role, 1)
        ]
        forms = [
            lexicon.word_for(sentence.forms[word], roles[word], choosing[word], word == kept[-1])
            for word in kept
        ]
        if lexicon.capitalizes:
            first = next((i for i, form in enumerate(forms) if form[0].isalnum()), 0)
            forms[first] = forms[first][0].upper() + forms[first][1:]
        new_id = {0: 0} | {word + 1: place for place, word in enumerate(kept, 1)}
        yield Sentence.from_words(forms).annotated(
            (roles[word][0] for word in kept),
            (new_id[sentence.heads[word] or 0] for word in kept),
            (roles[word][1] for word in kept),
        )
