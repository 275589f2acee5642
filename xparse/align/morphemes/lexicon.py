"""The analyses that a word may have, and which of an analysis's morphemes is its head."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unicodedata import normalize

from xparse.align.morphemes.analyses import AnalysedWord, Analysis, Morpheme

_MOST_GUESSES = 6
_LONGEST_ENDING = 24  # in decomposed letters
# A tag is open, and takes new morphemes, if it has this share of the largest tag's morphemes.
_OPEN_SHARE = 0.1


class Candidate(NamedTuple):
    """An analysis and the evidence for it."""

    analysis: Analysis
    origin: str  # seen, guessed or unknown
    sightings: int  # of the word with this analysis, or of the ending behind the guess
    stem_count: int


class _Ending(NamedTuple):
    """What a word's ending stands for: the end of its first morpheme, and the later ones."""

    stem_end: str
    stem_tag: str
    suffixes: Analysis


class Lexicon:
    """A word has the analyses seen with it. An unknown word is one noun, or with `guess` also a
    stem with an ending seen on other words.
    """

    def __init__(self, words: Iterable[AnalysedWord], guess: bool = True) -> None:
        self.morphemes: Counter[Morpheme] = Counter()
        self._seen: defaultdict[str, Counter[Analysis]] = defaultdict(Counter)
        self._endings: defaultdict[str, Counter[_Ending]] = defaultdict(Counter)
        for word, analysis in words:
            self.morphemes.update(analysis)
            self._seen[word][analysis] += 1
            if guess and self._seen[word][analysis] == 1:
                letters, ending = _split_ending(word, analysis)
                self._endings[letters][ending] += 1
        self._tag_sizes = Counter(morpheme.tag for morpheme in self.morphemes)
        # In any tag set it is the nouns that have the most members.
        self._noun, most = self._tag_sizes.most_common(1)[0]
        self._open = {tag for tag, size in self._tag_sizes.items() if size >= _OPEN_SHARE * most}

    def candidates(self, word: str, without: Analysis = ()) -> list[Candidate]:
        """`without` takes back one sighting of the word, so that training meets unknown words."""
        for spelling in word, word.lower():
            seen = [
                Candidate(analysis, "seen", others, self._count(analysis[0], without))
                for analysis, count in self._seen.get(spelling, {}).items()
                if (others := count - ((spelling, analysis) == (word, without)))
            ]
            if seen:
                return seen
        guesses = sorted(
            self._guesses(word, without), key=lambda c: (not c.stem_count, -c.sightings)
        )
        noun = Morpheme(word, self._noun)
        unknown = Candidate((noun,), "unknown", 0, self._count(noun, without))
        return list({c.analysis: c for c in [unknown, *guesses[:_MOST_GUESSES]]}.values())

    def head(self, analysis: Analysis) -> Morpheme:
        """The morpheme whose tag has the most members, if that tag is open, or else the first."""
        stems = [morpheme for morpheme in analysis if morpheme.tag in self._open]
        return max(
            stems, key=lambda stem: (self._tag_sizes[stem.tag], len(stem.form)), default=analysis[0]
        )

    def _count(self, morpheme: Morpheme, without: Analysis) -> int:
        return self.morphemes[morpheme] - without.count(morpheme)

    def _guesses(self, word: str, without: Analysis) -> Iterator[Candidate]:
        # Decomposed, as a Korean ending may begin inside a syllable.
        letters = normalize("NFD", word)
        own = _split_ending(word, without) if without else None
        for cut in range(max(1, len(letters) - _LONGEST_ENDING), len(letters) + 1):
            for ending, count in self._endings.get(letters[cut:], {}).items():
                stem = Morpheme(normalize("NFC", letters[:cut] + ending.stem_end), ending.stem_tag)
                count -= own == (letters[cut:], ending)
                stem_count = self._count(stem, without)
                may_be_new = stem.tag in self._open and word.startswith(stem.form) and count > 1
                if count and (stem_count or may_be_new):
                    yield Candidate((stem, *ending.suffixes), "guessed", count, stem_count)


def _split_ending(word: str, analysis: Analysis) -> tuple[str, _Ending]:
    letters, stem = normalize("NFD", word), normalize("NFD", analysis[0].form)
    same = [a == b for a, b in zip(letters, stem, strict=False)]
    shared = [*same, False].index(False)
    return letters[shared:], _Ending(stem[shared:], analysis[0].tag, analysis[1:])
