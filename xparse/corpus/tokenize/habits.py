"""How the text at hand begins its sentences and reports speech.

This belongs to a text and not to its language, so it is found anew in each, and never stored.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import regex

from xparse.corpus.tokenize.unspaced.clusters import has_word_spaces

# English alone of the big languages puts a reporting clause's subject first, with its capital.
_REPORTING = """
said says asked asks answered answers replied replies cried cries shouted shouts called calls yelled
whispered exclaimed demanded screamed muttered murmured added continued repeated inquired enquired
wondered insisted begged snapped gasped sighed told
"""
_ORDINARY = """
the he she it they we you this that these those there then but and his her their our my your nobody
someone everyone nothing when what why how if after however
"""
_SENTENCE_START = regex.compile(
    r"(?:\A|(?<=[\p{L}\p{M}]{3})[.][\p{Pf}\"'>)]*+\s|[.?!][\p{Pf}\"'>)]*+ *\n)"
    r"[^\p{L}\p{N}]{0,6}+(\p{L})"
)
_WORD = regex.compile(r"[\p{L}\p{M}]++")
_FEW_WORDS = r"[\p{L}\p{M}]++(?: [\p{L}\p{M}]++){0,2}"
_AFTER_QUOTATION = regex.compile(rf"(?:[,?!] ?[\"”“»«’']|[,?!]>>|[\"”»],) ({_FEW_WORDS})[.,;।۔]")
_BEFORE_QUOTATION = regex.compile(r"[,:] (?:[\"“„«‘]|<<)")
_MOST_CHARACTERS, _MOST_ORDINARY = 200_000, 100


@dataclass(frozen=True)
class Habits:
    has_capitals: bool = True  # at the start of a sentence
    reporting: frozenset[str] = frozenset(_REPORTING.split())  # words such as `said`
    ordinary: frozenset[str] = frozenset(_ORDINARY.split())  # frequent words that are no names
    has_word_spaces: bool = False  # though its script has none

    @classmethod
    def of_passage(cls, text: str) -> "Habits":
        """One passage shows no more than its capitals and its spaces."""
        return cls(has_capitals(text), has_word_spaces=has_word_spaces(text))

    @classmethod
    def of_text(cls, passages: Sequence[str]) -> "Habits":
        text = "\n".join(passages)[:_MOST_CHARACTERS]
        counts = Counter(_WORD.findall(text))
        clauses = _AFTER_QUOTATION.findall(text)
        for found in _BEFORE_QUOTATION.finditer(text):
            clauses += text[max(found.start() - 60, 0) : found.start()].split()[-3:]
        beside = Counter(word for clause in clauses for word in _WORD.findall(clause))
        reporting = {w for w, n in beside.items() if n >= max(2, counts[w] / 3) and w == w.lower()}
        frequent = counts.most_common(_MOST_ORDINARY)
        ordinary = {word for word, count in frequent if count > 2 and word.islower()}
        words = cls.reporting | reporting, cls.ordinary | ordinary
        return cls(has_capitals(text), *words, has_word_spaces(text))


def has_capitals(text: str) -> bool:
    """A text without them at the start of its sentences may still give them to names."""
    firsts = _SENTENCE_START.findall(text)
    return sum(map(is_lower_case, firsts)) <= 2 * sum(map(str.isupper, firsts))


def is_lower_case(letter: str) -> bool:
    # Georgian letters count as lower case, but have no capitals to start a sentence with.
    return letter.islower() and letter.title() != letter
