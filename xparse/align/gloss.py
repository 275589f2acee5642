"""Linking words to their translation through their glosses (Xia and Lewis 2007).

Each piece of a gloss is matched with at most one translation word, the surest matches first.
Among equal matches, the one that lies nearest to the links already made wins. Content words that
are left on both sides are mostly synonyms, and are paired on the evidence of the whole corpus.
"""

import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import snowballstemmer  # type: ignore[import-untyped]

from xparse.align import gloss_english as english
from xparse.align.symmetrize import Link
from xparse.corpus.igt.example import word_glosses
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

_STEMMERS = {
    "ar": "arabic", "de": "german", "en": "english", "es": "spanish", "fr": "french",
    "hi": "hindi", "id": "indonesian", "it": "italian", "nl": "dutch", "pt": "portuguese",
    "ru": "russian", "tr": "turkish",
}  # fmt: skip
_SEPARATORS = re.compile(
    r"""[\s\-=~.:;,_\\/<>()\[\]{}+*?!"«»`‘]+|'(?!\w)|(?<=[a-z]{2})(?=[A-Z]{2})"""
)
# How sure each kind of match is.
_SAME, _STEM, _PRONOUN, _GRAM, _ALIKE = 1.0, 0.9, 0.7, 0.6, 0.5
_NEARNESS = 0.15
_SHORTEST_PREFIX = 4
_OPEN_TAGS = ("ADJ", "ADV", "INTJ", "NOUN", "NUM", "PROPN", "VERB")


@dataclass(frozen=True)
class _Piece:
    word: int
    scores: list[float]  # for each translation word
    lexeme: str | None = None  # the stem, unless the piece is grammatical


@dataclass(frozen=True)
class _Matched:
    """An example after matching, with the content words that are left on each side."""

    links: list[Link]
    nearness: Floats  # [target words, translation words]
    tags: list[str | None]  # of the translation
    lexemes: dict[int, str]  # target word: its gloss's first lexeme
    spare_words: dict[int, str]  # translation word: its stem
    spare_lexemes: dict[int, str]


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.lower().replace("’", "'"))
    return "".join(c for c in letters if not "\u0300" <= c <= "\u036f")


class GlossAligner:
    """Abbreviations such as 1SG are matched only with an English translation.

    >>> target = Sentence.from_words(["canes", "vidi"])
    >>> target.misc = ["Gloss=dog-ACC.PL", "Gloss=see.PRF-1SG"]
    >>> GlossAligner().align([Sentence.from_words(["I", "saw", "dogs"])], [target])
    [[(0, 1), (1, 1), (2, 0)]]
    """

    def __init__(self, language: str = "en") -> None:
        self.is_english = language == "en"
        stem: Callable[[str], str] = str
        if language in _STEMMERS:
            stem = snowballstemmer.stemmer(_STEMMERS[language]).stemWord
        self.stem = lru_cache(100_000)(lambda word: stem(self.base(word)))

    def base(self, word: str) -> str:
        return english.BASE_FORMS.get(word, word) if self.is_english else word

    def is_content(self, word: str) -> bool:
        if not self.is_english:
            return len(word) > 3 and word.isalpha()
        return word[:1].isalpha() and self.base(word) not in english.FUNCTION_WORDS

    def align(
        self, translations: Sequence[Sentence], targets: Sequence[Sentence]
    ) -> list[list[Link]]:
        """For each example, 0-based (translation word, target word) pairs in order."""
        examples = [self._matched(*pair) for pair in zip(translations, targets, strict=True)]
        synonyms = _Synonyms(examples)
        return [sorted({*example.links, *synonyms.links(example)}) for example in examples]

    def _matched(self, translation: Sentence, target: Sentence) -> _Matched:
        words = [_plain(form) for form in translation.forms]
        pieces = [
            piece
            for index, gloss in enumerate(word_glosses(target))
            for piece in self._pieces(index, target.forms[index], gloss, words)
        ]
        scores = np.array([piece.scores for piece in pieces]).reshape(len(pieces), len(words))
        owners = np.array([piece.word for piece in pieces], int)
        content = np.array([self.is_content(word) for word in words], bool)
        links, nearness = _match(scores, owners, content, len(target))
        lexemes = {piece.word: piece.lexeme for piece in reversed(pieces) if piece.lexeme}
        used = {word for word, _ in links}
        # A verb whose agreement has found its pronoun still lacks a word of its own.
        served = {owner for word, owner in links if content[word]}
        return _Matched(
            links,
            nearness,
            translation.tags,
            lexemes,
            {i: self.stem(word) for i, word in enumerate(words) if content[i] and i not in used},
            {index: lexeme for index, lexeme in lexemes.items() if index not in served},
        )

    def _pieces(self, index: int, form: str, gloss: str, words: list[str]) -> list[_Piece]:
        form = _plain(form)
        if not any(map(str.isalnum, form)):
            return [_Piece(index, [_SAME * (word == form) for word in words])]
        parts = list(dict.fromkeys(filter(None, _SEPARATORS.split(gloss))))
        has_lexeme = any(self._is_lexeme(part) for part in parts)
        # A word of its own, such as a pronoun, has a better claim than an affix has.
        affix = 0.85 if has_lexeme else 1.0
        pieces = []
        for part in parts:
            is_lexeme, key = self._is_lexeme(part), _plain(part)
            scores = [self._score(key, word) for word in words]
            if len(part) == 1 and len(parts) > 1 and part != parts[0]:
                scores = [0.0] * len(words)  # a class or a gender, not `a` or `I`
            weight = 1.0 if is_lexeme or len(parts) == 1 else affix * 0.95
            lexeme = self.stem(key) if is_lexeme else None
            pieces.append(_Piece(index, [weight * score for score in scores], lexeme))
        if self.is_english:
            is_possessive = bool(re.search("poss|gen", gloss.lower()))
            for forms in english.person_words(gloss.lower()):
                scores = [
                    (word in forms)
                    * affix
                    * (_PRONOUN - 0.1 * (is_possessive != (word in english.POSSESSIVES)))
                    for word in words
                ]
                pieces.append(_Piece(index, scores))
        if not any(max(piece.scores, default=0) >= _STEM for piece in pieces):
            # Names are often glossed by an initial or not at all; compounds match as a whole.
            wholes = {form.partition("-")[0], _plain(gloss)}
            scores = [
                max(self._spelling_score(whole, word) for whole in wholes) * self.is_content(word)
                for word in words
            ]
            pieces.append(_Piece(index, scores))
        return pieces

    def _is_lexeme(self, part: str) -> bool:
        key = _plain(part)
        is_gram = part.isupper() or (self.is_english and bool(english.gram_words(key)))
        return not is_gram and self.is_content(key)

    def _spelling_score(self, piece: str, word: str) -> float:
        if piece == word:
            return _SAME
        shorter = min(len(piece), len(word))
        needed = max(_SHORTEST_PREFIX, math.ceil(0.7 * shorter))
        if shorter >= needed and piece[:needed] == word[:needed]:
            return _ALIKE
        return _ALIKE * ("-" in word and len(piece) > 2 and piece in word.split("-"))

    def _score(self, piece: str, word: str) -> float:
        if piece != word and self.stem(piece) == self.stem(word):
            return _STEM
        if piece != word and self.is_english:
            if word in english.pronoun_family(piece):
                return _PRONOUN
            if self.base(word) in english.gram_words(piece):
                return _GRAM
            if word == "'s" and self.base(piece) in ("be", "of"):
                return _GRAM
        return self._spelling_score(piece, word)


def _off_diagonal(rows: int, columns: int) -> Floats:
    return abs(np.linspace(0, 1, rows)[:, None] - np.linspace(0, 1, columns))


def _nearness_to(link: Link, content: np.ndarray, length: int) -> Floats:
    """[target words, translation words]: how much a link speaks for each other one near it."""
    ahead = link[0] - np.arange(len(content))
    # A function word goes with the content word after it rather than with the one before.
    across = np.where(content | (ahead > 0), 1.0, 0.4) / np.maximum(abs(ahead), 1)
    down = 1 / np.maximum(abs(link[1] - np.arange(length)), 0.8)
    return np.outer(down, across) * (1.0 if content[link[0]] else 0.3)


def _match(
    scores: Floats, owners: np.ndarray, content: np.ndarray, length: int
) -> tuple[list[Link], Floats]:
    """Greedily, and content words before function words, which follow them."""
    nearness = -0.1 * _off_diagonal(length, len(content))
    is_open = scores > 0
    is_sure = is_open & (is_open.sum(0) == 1) & (is_open.sum(1, keepdims=True) == 1)
    links: list[Link] = []
    pieces, words = is_open.nonzero()
    priority = (scores + 2 * content + is_sure * (scores >= _STEM))[pieces, words]
    while len(pieces):
        best = (priority + _NEARNESS * nearness[owners[pieces], words]).argmax()
        piece, word = pieces[best], words[best]
        links.append((int(word), int(owners[piece])))
        nearness += _nearness_to(links[-1], content, length)
        kept = (pieces != piece) & (words != word)
        pieces, words, priority = pieces[kept], words[kept], priority[kept]
    return links, nearness


class _Synonyms:
    """Which leftovers keep turning up together, and which tags each lexeme's translations have."""

    def __init__(self, examples: Sequence[_Matched]) -> None:
        self.words: Counter[str] = Counter()
        self.lexemes: Counter[str] = Counter()
        self.pairs: Counter[tuple[str, str]] = Counter()
        self.tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for example in examples:
            words, lexemes = set(example.spare_words.values()), set(example.spare_lexemes.values())
            self.words.update(words)
            self.lexemes.update(lexemes)
            self.pairs.update((word, lexeme) for word in words for lexeme in lexemes)
            for word, owner in example.links:
                if owner in example.lexemes and (tag := example.tags[word]) in _OPEN_TAGS:
                    self.tags[example.lexemes[owner]][tag] += 1

    def _score(self, word: str, tag: str | None, lexeme: str) -> float:
        # Dice's coefficient, without the example at hand.
        dice = 2 * (self.pairs[word, lexeme] - 1) / (self.words[word] + self.lexemes[lexeme])
        seen = self.tags[lexeme]
        same_class = (seen[tag or ""] + 0.5) / (seen.total() + 1)
        return 3 * dice + same_class

    def links(self, example: _Matched) -> list[Link]:
        candidates = [
            (self._score(word, example.tags[s], lexeme) + 0.3 * example.nearness[t, s], s, t)
            for s, word in example.spare_words.items()
            for t, lexeme in example.spare_lexemes.items()
        ]
        links: dict[int, int] = {}
        for _, s, t in sorted(candidates, reverse=True):
            if s not in links and t not in links.values():
                links[s] = t
        return list(links.items())
