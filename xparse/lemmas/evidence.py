"""All that a lemmatizer has been told. It is kept, so that teaching again forgets nothing."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple
from unicodedata import normalize

from xparse.corpus.sentence import Sentence
from xparse.lemmas.headwords import Entry, Headwords
from xparse.lemmas.letters import folded, has_letters

_MOST_TEXT_WORDS = 50_000


class Word(NamedTuple):
    form: str
    tag: str  # empty if it is unknown
    feats: str
    is_first: bool  # in its sentence, where a capital says little
    lemma: str


@dataclass(frozen=True)
class Evidence:
    corrected: Mapping[Word, int] = field(default_factory=dict)
    text: Mapping[str, int] = field(default_factory=dict)
    headwords: Headwords = field(default_factory=Headwords)
    guesses: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # (tag, lemma), folded

    def extended(
        self, trees: Iterable[Sentence], text: Mapping[str, int], dictionary: Iterable[Entry]
    ) -> "Evidence":
        """What the trees say of a word replaces what earlier trees said. Nothing counts twice."""
        new = Counter(
            Word(form, tag or "", feats, index == 0, normalize("NFC", lemma))
            for tree in trees
            for index, (form, tag, feats, lemma) in enumerate(
                zip(tree.words, tree.tags, tree.feats, tree.lemmas, strict=True)
            )
            if lemma not in ("_", "")
        )
        tags: dict[str, set[str]] = {}
        for word in new:
            tags.setdefault(folded(word.form), set()).add(word.tag)
        kept = {
            word: count
            for word, count in self.corrected.items()
            # A word with no tag stands for that word with any tag.
            if not (again := tags.get(folded(word.form)))
            or (word.tag and not again & {word.tag, ""})
        }
        words = Counter[str]()
        for form, count in text.items():
            if has_letters(form):
                words[normalize("NFC", form)] += count
        common = dict((Counter(self.text) | words).most_common(_MOST_TEXT_WORDS))
        return Evidence(kept | new, common, self.headwords.extended(dictionary), self.guesses)

    @cached_property
    def folded_text(self) -> Counter[str]:
        counts = Counter[str]()
        for word, count in self.text.items():
            counts[folded(word)] += count
        return counts

    @cached_property
    def has_dotless_i(self) -> bool:
        """Whether `I` is the capital of `ı`, as in Turkish."""
        words = [*self.text, *self.by_form]
        return sum("ı" in word for word in words) > len(words) / 20

    @cached_property
    def by_form(self) -> dict[str, dict[Word, int]]:
        """The corrected words, by their folded form."""
        found: dict[str, dict[Word, int]] = {}
        for word, count in self.corrected.items():
            found.setdefault(folded(word.form), {})[word] = count
        return found

    @cached_property
    def by_lemma(self) -> dict[str, set[tuple[str, str, str]]]:
        """For each folded lemma of the corrected words: (folded form, tag, lemma)."""
        found: dict[str, set[tuple[str, str, str]]] = {}
        for word in self.corrected:
            found.setdefault(folded(word.lemma), set()).add(
                (folded(word.form), word.tag, word.lemma)
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        return {
            "corrected": [[*word, count] for word, count in self.corrected.items()],
            "text": dict(self.text),
            "headwords": self.headwords.to_dict(),
            "guesses": {form: list(guess) for form, guess in self.guesses.items()},
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Evidence":
        return cls(
            {Word(*word): count for *word, count in stored["corrected"]},
            dict(stored["text"]),
            Headwords.from_dict(stored["headwords"]),
            {form: (tag, lemma) for form, (tag, lemma) in stored["guesses"].items()},
        )
