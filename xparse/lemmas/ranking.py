"""The candidates for the lemma of a word that no corrected tree has, and their features."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import repeat
from math import exp, inf
from typing import Any

from xparse.lemmas.edits import Edit, End
from xparse.lemmas.evidence import Evidence
from xparse.lemmas.letters import folded

# What is believed before any example: a dictionary, then a guess, then that the form is the lemma.
PRIOR = {"form": 1.0, "guess": 4.0, "listed": 6.0, "listed tag": 3.0}
_BEAM, _MARGIN = 4, 4.5
_MOST_REMEMBERED = 100_000


@dataclass(frozen=True)
class Ranker:
    """Words and lemmas are folded."""

    evidence: Evidence = field(default_factory=Evidence)
    ends: tuple[End, End] = End("<"), End(">")
    # By tag: lemmas whose forms do not look like them, and endings that only headwords have.
    irregular: Mapping[str, Sequence[str]] = field(default_factory=dict)
    citation: Mapping[str, Sequence[str]] = field(default_factory=dict)
    weights: Mapping[str, float] = field(default_factory=dict)

    def best(self, word: str, tag: str) -> str:
        offers = self.offers(word, tag)
        margin = inf if offers else _MARGIN  # an offer counts by any edit that leads to it
        starts, first = self._beam(0, word, tag, margin)
        ends, last = self._beam(1, word[::-1], tag, margin)
        top = first[0] + last[0]
        scored = [(lemma, first[i] + last[j]) for lemma, i, j in edited(word, starts, ends)]
        if offers or tag in self.irregular:
            scored += [
                (lemma, self._score(self.whole_features(word, tag, lemma)))
                for lemma in self.whole(tag, offers)
            ]
        odds: dict[str, float] = {}
        for lemma, score in scored:
            if score > top - _MARGIN or lemma in offers:
                odds[lemma] = odds.get(lemma, 0.0) + exp(score)
        if len(odds) > 1:
            for lemma in odds:
                odds[lemma] *= exp(self._score(self.lemma_features(word, tag, lemma, offers)))
        return max(odds, key=odds.__getitem__, default=word)

    def _score(self, features: Sequence[str]) -> float:
        return sum(map(self.weights.get, features, repeat(0.0)))

    def _beam(
        self, side: int, word: str, tag: str, margin: float
    ) -> tuple[list[Edit], list[float]]:
        """The likeliest edits at one end and their scores, best first, within the margin."""
        edits, (affixes, edges) = self.ends[side].edits(word, tag), self._scores[side]
        scores = [affixes(edit[2]) + edges(edit[3]) for edit in edits]
        if len(edits) == 1:
            return edits, scores
        lowest = max(scores) - margin
        order = [index for index, score in enumerate(scores) if score > lowest]
        if len(order) == 1:
            return [edits[order[0]]], [scores[order[0]]]
        order = sorted(order, key=scores.__getitem__, reverse=True)[:_BEAM]
        return [edits[i] for i in order], [scores[i] for i in order]

    @cached_property
    def _scores(self) -> list[list[Callable[[Any], float]]]:
        def remembered(features: Callable[[Any], list[str]]) -> Callable[[Any], float]:
            return lru_cache(_MOST_REMEMBERED)(lambda key: self._score(features(key)))

        return [
            [remembered(end.affix_features), remembered(end.edge_features)] for end in self.ends
        ]

    def __getstate__(self) -> dict[str, Any]:
        """Remembered functions cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "_scores"}

    def offers(self, word: str, tag: str) -> dict[str, list[str]]:
        """The lemmas that the dictionary and the guesses give, each with features that say so."""
        found: dict[str, set[str]] = {}
        for spelling, tags in (
            self.evidence.headwords.of(word) if self.evidence.headwords.stems else ()
        ):
            headword = folded(spelling)
            for ending in ("", *self.citation.get(tag, ())):
                if headword.endswith(ending) and (lemma := headword.removesuffix(ending).strip()):
                    names = found.setdefault(lemma, set())
                    names |= {"listed", f"listed {tag} {ending} {lemma == word}"}
                    names |= {"listed tag"} if tag in tags else set()
        if guess := self.evidence.guesses.get(word):
            found.setdefault(guess[1], set()).update(["guess", f"guess {guess[1] == word}"])
        return {lemma: sorted(found[lemma]) for lemma in sorted(found)}

    def whole(self, tag: str, offers: Mapping[str, Sequence[str]]) -> list[str]:
        """The candidates that need no edit."""
        return [*offers, *(lemma for lemma in self.irregular.get(tag, ()) if lemma not in offers)]

    def whole_features(self, word: str, tag: str, lemma: str) -> list[str]:
        if lemma not in self.irregular.get(tag, ()):
            return ["offer"]
        pairs = (f"={lemma} {word[i : i + 2]}" for i in range(len(word) - 1))
        edges = f"={lemma}<{word[:1]}", f"={lemma}<{word[:2]}", f"={lemma}>{word[-2:]}"
        return [f"irregular {tag}", f"={lemma}", *edges, *pairs]

    def lemma_features(
        self, word: str, tag: str, lemma: str, offers: Mapping[str, Sequence[str]]
    ) -> list[str]:
        size = min(len(lemma), 5)
        names = [f"size {min(len(lemma), 7)} {tag}", *offers.get(lemma, ())]
        # What the word itself shows is left out, as a new word would lack it.
        if tags := {t for form, t, _ in self.evidence.by_lemma.get(lemma, ()) if form != word}:
            names += ["known", f"known {size}", f"known {tag in tags}"]
        if lemma == word:
            names.append("form")
        elif count := self.evidence.folded_text.get(lemma):
            names += ["text", f"text {size}", f"text {tag}", f"text *{min(count.bit_length(), 5)}"]
        for ending in ("", *self.citation.get(tag, ())) if self.evidence.headwords.stems else ():
            if headwords := self.evidence.headwords.by_letters.get(lemma + ending):
                fits = any(tag in tags for _, tags in headwords)
                names += [f"headword {fits}", f"headword {size}", f"headword {tag} {ending}"]
        return names


def edited(
    word: str, starts: Sequence[Edit], ends: Sequence[Edit]
) -> Iterator[tuple[str, int, int]]:
    """The lemmas that an edit at each end gives, with the indices of the two."""
    for i, (first, before, _, _) in enumerate(starts):
        for j, (cut, after, _, _) in enumerate(ends):
            if len(word) - first - cut > 1 or not first + cut:
                lemma = before + word[first : len(word) - cut] + after[::-1]
                if lemma == lemma.strip():
                    yield lemma, i, j
