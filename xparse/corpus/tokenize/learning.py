"""A language's abbreviations and clitics, from counts over its unannotated text.

Abbreviations are found as short words that hardly occur without a period, the idea of Kiss and
Strunk (2006), with plain thresholds in place of their likelihood ratio.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

_LONGEST_ABBREVIATION = 4
_LONGEST_CLITIC = 6
_FEWEST_HOSTS = 8
_COMMON_WORDS = 200
_HYPHENATED = re.compile(r"(.+?)(-(?:t-)?([^-']+))")  # French puts -t- between two vowels

Hosts = Mapping[str, Counter[str]]  # for each would-be clitic, the words that it is joined to


def clitic_key(text: str) -> str:
    return text.lower().replace("’", "'")


class CorpusEvidence:
    """Counts over lines whose punctuation is split off."""

    def __init__(self, lines: Iterable[list[str]], has_capitals: bool = True) -> None:
        self.has_capitals = has_capitals
        self.counts: Counter[str] = Counter()
        self.before_period: Counter[str] = Counter()
        self.ending_line: Counter[str] = Counter()
        self.inside_sentence: Counter[str] = Counter()
        for tokens in lines:
            self.counts.update(tokens)
            for index in range(1, len(tokens)):
                if tokens[index] == ".":
                    self._count_period(tokens[index - 1], tokens[index + 1 : index + 3])
        self.words: Counter[str] = Counter()
        for token, count in self.counts.items():
            self.words[clitic_key(token)] += count

    def _count_period(self, word: str, following: list[str]) -> None:
        self.before_period[word] += 1
        if not any(token[0].isalnum() for token in following):
            self.ending_line[word] += 1
        elif (first := following[0][0]).islower():
            self.inside_sentence[word] += self.has_capitals
        elif first.isdecimal() or first in ",;:":
            self.inside_sentence[word] += 1

    def abbreviations(self, known: frozenset[str]) -> frozenset[str]:
        found = {word for word in self.before_period if self._is_abbreviation(word)}
        ordinary = {word for word in known if self.counts[word] > 4 + 4 * self.before_period[word]}
        return frozenset(known - ordinary | found)

    def _is_abbreviation(self, word: str) -> bool:
        periods = self.before_period[word]
        if len(word) > _LONGEST_ABBREVIATION or not word[0].isalpha():
            return False
        if periods < max(2, 0.8 * self.counts[word]):
            return False
        # The verbs of a verb-final language hardly occur without a period either, but end lines.
        if self.inside_sentence[word] > max(periods / 3, self.ending_line[word]):
            return True
        is_title = word.istitle() and periods >= 3
        return not self.ending_line[word] and (is_title or (len(word) <= 3 and periods >= 5))

    def has_ordinals(self) -> bool:
        """Whether small numbers often have a period after them, as in German `am 3. Mai`."""
        numbers = [word for word in self.counts if len(word) <= 2 and word.isdecimal()]
        inner = sum(self.before_period[word] - self.ending_line[word] for word in numbers)
        return inner >= max(5, 0.15 * sum(self.counts[word] for word in numbers))

    def proclitics(self, known: frozenset[str]) -> frozenset[str]:
        hosts: Hosts = defaultdict(Counter)
        for word, count in self.words.items():
            clitic, apostrophe, host = word.partition("'")
            if clitic.isalpha() and len(host) > 1:
                hosts[clitic + apostrophe][host] += count
        return self._clitics(hosts, known)

    def enclitics(self, known: frozenset[str]) -> frozenset[str]:
        hosts: Hosts = defaultdict(Counter)
        common = {word for word, _ in self.words.most_common(_COMMON_WORDS)}
        for token, count in self.counts.items():
            # Turkish sets off the case endings of names with an apostrophe; UD leaves them on.
            if token[0].islower():
                for host, clitic in _endings(clitic_key(token), known, common):
                    hosts[clitic][host] += count
        return self._clitics(hosts, known)

    def _clitics(self, hosts: Hosts, known: frozenset[str]) -> frozenset[str]:
        """A clitic joins many words that also stand alone; a letter such as Mayan k' does not."""
        clitics = set(known)
        for clitic, words in hosts.items():
            if len(words) >= _FEWEST_HOSTS and len(clitic) <= _LONGEST_CLITIC:
                free = sum(word in self.words for word in words) / len(words)
                if free >= 0.6:
                    clitics.add(clitic)
                elif free < 0.2:
                    clitics.discard(clitic)
        return frozenset(clitics)


def _endings(word: str, known: frozenset[str], common: set[str]) -> Iterator[tuple[str, str]]:
    """The ways to see the word as a host and an enclitic."""
    host, apostrophe, ending = word.rpartition("'")
    if len(host) > 1 and host[-1] + apostrophe + ending in known:  # n't
        yield host[:-1], host[-1] + apostrophe + ending
    elif len(host) > 2:
        yield host, apostrophe + ending
    if len(word) < 50 and (parts := _HYPHENATED.fullmatch(word)) and parts[3] in common:
        yield parts[1], parts[2]
