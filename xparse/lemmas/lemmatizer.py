"""The lemmatizer: a corrected word keeps its lemma, and any other gets the likeliest candidate."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from unicodedata import normalize

from xparse.corpus.sentence import Sentence
from xparse.lemmas.casing import cased, learned_casing
from xparse.lemmas.edits import End
from xparse.lemmas.evidence import Evidence
from xparse.lemmas.headwords import Entry
from xparse.lemmas.learning import learned_ranker
from xparse.lemmas.letters import folded, has_letters
from xparse.lemmas.ranking import Ranker

_MOST_REMEMBERED = 200_000


@dataclass(frozen=True)
class Lemmatizer:
    """It never changes. An empty one is false, and gives `_` for every word.

    >>> tree = Sentence.from_words(["cats", "dogs", "rain"])
    >>> tree.lemmas = ["cat", "dog", "rain"]
    >>> Lemmatizer().taught([tree]).lemmas(Sentence.from_words(["Birds"]))
    ['bird']
    """

    ranker: Ranker = field(default_factory=Ranker, repr=False)
    casing: Mapping[str, float] = field(default_factory=dict, repr=False)

    def __bool__(self) -> bool:
        evidence = self.ranker.evidence
        return bool(evidence.corrected or evidence.guesses or evidence.headwords.stems)

    @classmethod
    def learned(cls, evidence: Evidence) -> "Lemmatizer":
        return cls(learned_ranker(evidence), learned_casing(evidence))

    def taught(
        self,
        trees: Iterable[Sentence] = (),
        text: Mapping[str, int] | None = None,
        dictionary: Iterable[Entry] = (),
    ) -> "Lemmatizer":
        """A new one that also knows the lemmas of `trees`, word counts and a dictionary.

        A lemma `_` is unknown. Trees overrule earlier trees, dictionaries and guesses.
        """
        evidence = self.ranker.evidence.extended(trees, text or {}, dictionary)
        return self if evidence == self.ranker.evidence else self.learned(evidence)

    def lemmas(self, sentence: Sentence) -> list[str]:
        """From the forms, tags and features of `sentence`."""
        if not self:
            return ["_"] * len(sentence)
        remembered, lemmas = self._remembered, list[str]()
        if len(remembered) > _MOST_REMEMBERED:
            remembered.clear()
        for form, tag, feats in zip(sentence.forms, sentence.tags, sentence.feats, strict=True):
            key = form, tag or "", feats, not lemmas
            if (lemma := remembered.get(key)) is None:
                lemma = remembered[key] = self._lemma(*key)
            lemmas.append(lemma)
        return lemmas

    @cached_property
    def _remembered(self) -> dict[tuple[str | bool, ...], str]:
        return {}

    def _lemma(self, form: str, tag: str, feats: str, is_first: bool) -> str:
        evidence, form = self.ranker.evidence, normalize("NFC", form)
        word = folded(form)
        if known := evidence.by_form.get(word):
            # The corrected words that are most like this one vote.
            likeness = {
                w: (w.tag == tag, w.form == form, w.tag == tag and w.feats == feats) for w in known
            }
            most, votes = max(likeness.values()), Counter[str]()
            for other, count in known.items():
                votes[other.lemma] += count * (likeness[other] == most)
            lemma = max(votes, key=votes.__getitem__)
            if most[1]:
                return lemma
            lemma = folded(lemma)
        elif not has_letters(word):
            return form
        else:
            word = folded(form.replace("I", "ı")) if evidence.has_dotless_i else word
            if not (lemma := self._remembered.get((word, tag), "")):
                lemma = self._remembered[word, tag] = self.ranker.best(word, tag)
        return cased(evidence, self.casing, form, tag, is_first, lemma)

    def to_dict(self) -> dict[str, Any]:
        """Fit for JSON."""
        ranker = self.ranker
        return {
            **ranker.evidence.to_dict(),
            "ends": [end.to_dict() for end in ranker.ends],
            "irregular": ranker.irregular,
            "citation": ranker.citation,
            "weights": ranker.weights,
            "casing": self.casing,
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Lemmatizer":
        start, end = map(End.from_dict, stored["ends"])
        tables = (stored[name] for name in ("irregular", "citation", "weights"))
        return cls(Ranker(Evidence.from_dict(stored), (start, end), *tables), stored["casing"])
