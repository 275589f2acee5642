"""Running text to words and sentences, by Unicode properties and a few lists of exceptions."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import accumulate, islice, pairwise
from typing import Any

import regex

from xparse.corpus.sentence import Sentence, range_line
from xparse.corpus.tokenize.cuts import Cuts, learn_cuts, recut, without_marks
from xparse.corpus.tokenize.habits import Habits, has_capitals
from xparse.corpus.tokenize.languages import LANGUAGES, languages_of
from xparse.corpus.tokenize.learning import CorpusEvidence, clitic_key
from xparse.corpus.tokenize.letters import Letters, learn_letters
from xparse.corpus.tokenize.multiwords import Multiwords
from xparse.corpus.tokenize.patterns import token_pattern
from xparse.corpus.tokenize.scripts import require_word_spaces
from xparse.corpus.tokenize.sentence_breaks import find_breaks
from xparse.corpus.tokenize.spacing import chunks_of
from xparse.support.errors import InputError
from xparse.support.spool import Spool

FORMAT_VERSION = 2
_LISTS = ("abbreviations", "proclitics", "enclitics")
_LONGEST_CLITIC = 8
_CAPITALS_LINES = 2000
_INITIAL = regex.compile(r"(?![IЯ])\p{Lu}\p{M}*")  # these two are pronouns far more often
_JOINT = regex.compile("['’-]")


@dataclass(frozen=True)
class Tokenizer:
    """Splits text close to the way UD treebanks do.

    Abbreviations keep their period and end no sentence; with `ordinals`, so do numbers below 100.
    Clitics are split from their word. Any other apostrophe or hyphen inside a word stays there.
    `letters` are marks that belong to words. `cuts` and `multiwords` are learned from trees, and
    have the last word.

    >>> english = Tokenizer().for_languages("en")
    >>> [s.forms for s in english.passage("Dr. Lee's here. Isn't she?").split()]
    [['Dr.', 'Lee', "'s", 'here', '.'], ['Is', "n't", 'she', '?']]
    """

    abbreviations: frozenset[str] = frozenset(
        {"Dr", "Jr", "Mr", "Mrs", "Ms", "Prof", "Sr", "Sra", "St", "cf", "vs"}
    )
    proclitics: frozenset[str] = frozenset()
    enclitics: frozenset[str] = frozenset()
    ordinals: bool = False
    cuts: Cuts = field(default_factory=dict)
    multiwords: Multiwords = field(default_factory=Multiwords)
    letters: Letters = field(default_factory=Letters)

    def __repr__(self) -> str:
        # Cache keys hash this, and the order of a set differs from one process to the next.
        return f"Tokenizer.from_dict({self.to_dict()})"

    @classmethod
    def learn(cls, lines: Iterable[str], is_generic: bool = False) -> "Tokenizer":
        """From running text. If `is_generic`, its letters and its language are not looked for."""
        chunked = Spool(map(chunks_of, lines))
        letters = Letters() if is_generic else learn_letters(chunked)
        capitals = has_capitals("\n".join(map(" ".join, islice(chunked, _CAPITALS_LINES))))
        evidence = CorpusEvidence((_tokens(chunks, letters) for chunks in chunked), capitals)
        known = cls().for_languages(*(LANGUAGES if is_generic else languages_of(evidence.words)))
        return cls(
            evidence.abbreviations(known.abbreviations),
            evidence.proclitics(known.proclitics),
            evidence.enclitics(known.enclitics),
            evidence.has_ordinals(),
            letters=letters,
        )

    @classmethod
    def from_words(cls, sentences: Iterable[Sequence[str]]) -> "Tokenizer":
        """From text that is cut into words already, which shows its letters and its language."""
        spooled, every = Spool(sentences), cls().for_languages(*LANGUAGES)
        counts = Counter(clitic_key(word) for words in spooled for word in words)
        letters = learn_letters(spooled, every.proclitics | every.enclitics)
        return cls(letters=letters).for_languages(*languages_of(counts))

    def for_languages(self, *codes: str) -> "Tokenizer":
        """With the clitics of those of them that are known."""
        known = [LANGUAGES[code] for code in codes if code in LANGUAGES]
        return replace(
            self,
            proclitics=self.proclitics.union(*(each.proclitics for each in known)),
            enclitics=self.enclitics.union(*(each.enclitics for each in known)),
        )

    def with_letters(self, marks: str) -> "Tokenizer":
        """The user's word overrules the clitics and cuts that have these marks."""
        if not marks:
            return self
        named = set(clitic_key(marks)) - {" "}
        return replace(
            self,
            letters=self.letters | Letters.named(marks),
            proclitics=frozenset(filter(named.isdisjoint, self.proclitics)),
            enclitics=frozenset(filter(named.isdisjoint, self.enclitics)),
            cuts=without_marks(self.cuts, named),
        )

    def with_trees(self, trees: Sequence[Sentence]) -> "Tokenizer":
        """A tokenizer that cuts tokens and splits them into words as the trees do."""
        cuts = learn_cuts(trees, self._by_rules, self.cuts)
        return replace(self, cuts=cuts, multiwords=self.multiwords.with_trees(trees))

    def to_dict(self) -> dict[str, Any]:
        lists = {name: sorted(getattr(self, name)) for name in _LISTS}
        learned = {"cuts": dict(sorted(self.cuts.items())), "multiwords": self.multiwords.to_dict()}
        learned["letters"] = asdict(self.letters)
        return {"format_version": FORMAT_VERSION, **lists, "ordinals": self.ordinals, **learned}

    @classmethod
    def from_dict(cls, saved: object) -> "Tokenizer":
        if not isinstance(saved, Mapping) or "format_version" not in saved:
            raise _damaged("it has no format version")
        if saved["format_version"] not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"tokenizer format {saved['format_version']!r} is not known to this xparse, "
                f"which reads up to format {FORMAT_VERSION}; upgrade xparse"
            )
        for name in _LISTS:
            items = saved.get(name)
            if not isinstance(items, list) or not all(isinstance(i, str) and i for i in items):
                raise _damaged(f"{name} is not a list of words")
        if not isinstance(saved.get("ordinals"), bool):
            raise _damaged("ordinals is not true or false")
        abbreviations, proclitics, enclitics = (frozenset(saved[name]) for name in _LISTS)
        tokenizer = cls(abbreviations, proclitics, enclitics, saved["ordinals"])
        if saved["format_version"] == 1:
            return tokenizer
        try:
            multiwords = Multiwords.from_dict(saved["multiwords"])
            letters = Letters() | Letters(**saved.get("letters", {}))
            cuts = dict(saved["cuts"])
        except (AttributeError, LookupError, TypeError, ValueError):
            raise _damaged("its learned rules are unreadable") from None
        return replace(tokenizer, cuts=cuts, multiwords=multiwords, letters=letters)

    def passage(
        self,
        text: str,
        sent_id: str | None = None,
        path: str = "",
        line: int = 0,
        habits: Habits | None = None,
    ) -> Sentence:
        """The text's words in NFC, with `SpaceAfter=No` and the breaks between its sentences.

        `habits` are those of the whole text that it is from.
        """
        chunks, habits = chunks_of(text), habits or Habits.of_passage(text)
        require_word_spaces(chunks, path, line)
        forms: list[str] = []
        spaced: list[bool] = []
        for number, chunk in enumerate(chunks, 1):
            if chunk.isalpha():
                forms.append(chunk)
            else:
                is_last = number == len(chunks) or _is_no_initial(chunk, chunks[number], habits)
                words = self.split_chunk(chunk, is_last)
                forms += words
                spaced += [False] * (len(words) - 1)
            spaced.append(True)
        sentence = Sentence.from_words(forms, sent_id, path, line)
        sentence.misc = ["_" if space else "SpaceAfter=No" for space in spaced]
        sentence.breaks = find_breaks(forms, spaced, habits, self.abbreviations)
        return self._with_multiwords(sentence) if self.multiwords else sentence

    def _with_multiwords(self, tokens: Sentence) -> Sentence:
        splits = [self.multiwords.split(token) for token in tokens.forms]
        starts = list(accumulate(map(len, splits), initial=0))
        words = (word for split in splits for word in split)
        sentence = Sentence.from_words(words, tokens.sent_id, tokens.path, tokens.line)
        for token, misc, (start, end) in zip(
            tokens.forms, tokens.misc, pairwise(starts), strict=True
        ):
            if end - start == 1:
                sentence.misc[start] = misc
            else:
                sentence.extra_lines.append((start, range_line(start, end, token, misc)))
        sentence.breaks = tuple(starts[index] for index in tokens.breaks)
        return sentence

    def split_chunk(self, chunk: str, is_last: bool = False) -> list[str]:
        """The tokens between two spaces. The text's last period is always one of its own."""
        words = self._by_rules(chunk)
        if self.cuts:
            words = recut(chunk, words, self.cuts)
        if is_last and words[-1].endswith(".") and words[-1].strip("."):
            words[-1:] = words[-1][:-1], "."
        return words

    def _by_rules(self, chunk: str) -> list[str]:
        if (key := clitic_key(chunk)) in self.proclitics or key in self.enclitics:
            return [chunk]
        words: list[str] = []
        for token in token_pattern(self.letters).findall(chunk):
            if token == "." and words and self._keeps_period(words[-1]):
                words[-1] += "."
            elif len(token) > 2 and _JOINT.search(token) and "/" not in token and "@" not in token:
                words += self._split_clitics(token)
            else:
                words.append(token)
        return words

    def _keeps_period(self, word: str) -> bool:
        if len(word) <= 2 and word.isdecimal():
            return self.ordinals
        return word in self.abbreviations or bool(_INITIAL.fullmatch(word))

    def _split_clitics(self, word: str) -> list[str]:
        sizes, after = range(_LONGEST_CLITIC, 1, -1), []
        for size in sizes:
            if len(word) > size and clitic_key(word[-size:]) in self.enclitics:
                word, after = word[:-size], [word[-size:]]
                break
        for size in sizes:
            if len(word) > size and clitic_key(word[:size]) in self.proclitics:
                return [word[:size], word[size:], *after]
        return [word, *after]


def _is_no_initial(chunk: str, following: str, habits: Habits) -> bool:
    """As in `plan B. Nobody came`, where no name follows the letter."""
    is_letter = chunk[1:] == "." and chunk[0].isupper()
    return is_letter and following.istitle() and following.rstrip(",").lower() in habits.ordinary


def _damaged(cause: str) -> InputError:
    return InputError(f"the saved tokenizer is damaged: {cause}")


def _tokens(chunks: Sequence[str], letters: Letters) -> list[str]:
    find = token_pattern(letters).findall
    return [token for chunk in chunks for token in ([chunk] if chunk.isalpha() else find(chunk))]
