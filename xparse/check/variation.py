"""Words and phrases that are annotated in two ways among the same neighbours.

Most words have several uses, so only a difference between equal surroundings is suspect. The
longer these are, and the more often the other analysis stands in them, the likelier is a slip.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from math import log2
from typing import NamedTuple

from xparse.check.finding import Finding, place
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import UPOS, is_relation

_LONGEST_PHRASE, _WIDEST_CONTEXT = 6, 3
_LEAST_WEIGHT = 2.0
# A value that stands once is suspect anywhere, if the usual one outnumbers all others so far.
_TAG_ODDS, _LEMMA_ODDS, _ARC_ODDS, _RELATION_ODDS = 20, 5, 4, 15


class _Use(NamedTuple):
    sentence: int
    word: int  # the word that the value belongs to
    start: int
    end: int
    value: str


class _Suspect(NamedTuple):
    weight: float
    odd: _Use
    usual: Sequence[_Use]
    margins: tuple[int, int]  # how many words on either side are the same


def variation_findings(sentences: Sequence[Sentence]) -> list[Finding]:
    """The likeliest slip first. A sentence that is repeated counts once."""
    first: dict[tuple[str, ...], int] = {}
    for index, sentence in enumerate(sentences):
        first.setdefault(tuple(sentence.forms), index)
    corpus = _Corpus(sentences, list(first.values()))
    suspects = [
        *corpus.in_context(corpus.tags),
        *corpus.in_context(corpus.features),
        *corpus.in_context(corpus.arcs),
        *corpus.anywhere(corpus.tags, _TAG_ODDS),
        *corpus.anywhere(corpus.lemmas, _LEMMA_ODDS),
        *corpus.anywhere(corpus.arcs, _ARC_ODDS),
        *corpus.anywhere(corpus.relations, _RELATION_ODDS),
    ]
    best: dict[tuple[int, int], _Suspect] = {}
    for each in sorted(suspects, key=lambda each: (-each.weight, each.odd)):
        best.setdefault((each.odd.sentence, each.odd.word), each)
    return [_finding(sentences, each) for each in best.values()]


Uses = Iterator[tuple[Hashable, _Use]]  # each with what must be equal for values to be compared


class _Corpus:
    def __init__(self, sentences: Sequence[Sentence], counted: Sequence[int]) -> None:
        self.sentences = sentences
        self.words = {i: tuple(word.lower() for word in sentences[i].words) for i in counted}

    def tags(self, index: int) -> Uses:
        sentence = self.sentences[index]
        for word, tag in enumerate(sentence.tags):
            if tag in UPOS and sentence.labels[word] != "goeswith":
                yield sentence.forms[word], _Use(index, word, word, word + 1, tag or "")

    def features(self, index: int) -> Uses:
        sentence = self.sentences[index]
        for word, column in enumerate(sentence.feats):
            if column != "_":
                key = sentence.forms[word], sentence.tags[word], sentence.labels[word]
                yield key, _Use(index, word, word, word + 1, column)

    def lemmas(self, index: int) -> Uses:
        sentence = self.sentences[index]
        for word, lemma in enumerate(sentence.lemmas):
            if lemma != "_":
                key = sentence.forms[word], sentence.tags[word], sentence.feats[word]
                yield key, _Use(index, word, word, word + 1, f"the lemma {lemma}")

    def relations(self, index: int) -> Uses:
        """Of one word and tag, under heads of one tag and on one side."""
        sentence = self.sentences[index]
        for word, (head, label) in enumerate(zip(sentence.heads, sentence.labels, strict=True)):
            if head and label and is_relation(label):
                tags = sentence.tags[word], sentence.tags[head - 1]
                key = self.words[index][word], tags, head > word
                yield key, _Use(index, word, word, word + 1, label)

    def arcs(self, index: int) -> Uses:
        """An arc is compared with any other that spans the same words."""
        sentence, words = self.sentences[index], self.words[index]
        for word, (head, label) in enumerate(zip(sentence.heads, sentence.labels, strict=True)):
            if head and is_relation(label) and label != "punct":
                start, end = min(word, head - 1), max(word + 1, head)
                if end - start <= _LONGEST_PHRASE:
                    value = f"{label} of “{words[head - 1]}”"
                    yield words[start:end], _Use(index, word, start, end, value)

    def _groups(self, uses: Callable[[int], Uses]) -> Iterator[list[_Use]]:
        groups = defaultdict(list)
        for index in self.words:
            for key, use in uses(index):
                groups[key].append(use)
        return (group for group in groups.values() if _varies(group))

    def anywhere(self, uses: Callable[[int], Uses], odds: int) -> Iterator[_Suspect]:
        for group in self._groups(uses):
            usual, *others = _by_value(group)
            if (excess := len(usual) / (len(group) - len(usual)) / odds) >= 1:
                lone = (odd[0] for odd in others if len(odd) == 1)
                yield from (_Suspect(_LEAST_WEIGHT + log2(excess), x, usual, (0, 0)) for x in lone)

    def in_context(self, uses: Callable[[int], Uses]) -> Iterator[_Suspect]:
        for group in self._groups(uses):
            contexts = defaultdict(list)
            for use in group:
                words = self.words[use.sentence]
                before = words[use.start - 1] if use.start else ""
                contexts[before, words[use.end : use.end + 1]].append(use)
            for alike in filter(_varies, contexts.values()):
                usual, *others = _by_value(alike)
                for odd in others:
                    yield from self._suspects(odd, usual)

    def _suspects(self, odd: list[_Use], usual: list[_Use]) -> Iterator[_Suspect]:
        """One for all the odd uses."""
        use = odd[0]
        shared = [(self._shared(use, other), other) for other in usual[:20]]
        (evidence, margins), nearest = max(shared, key=lambda pair: pair[0][0])
        weight = evidence + log2(len(usual) / len(odd))
        if weight >= _LEAST_WEIGHT:
            others = [each for each in usual if each is not nearest]
            yield _Suspect(weight, use, [nearest, *others], margins)

    def _shared(self, one: _Use, other: _Use) -> tuple[float, tuple[int, int]]:
        """How much the equal neighbours tell, and their number on each side. Marks tell little."""
        a, b = self.words[one.sentence], self.words[other.sentence]
        sides = (a[: one.start][::-1], b[: other.start][::-1]), (a[one.end :], b[other.end :])
        same: list[list[str]] = [[], []]
        for found, (mine, theirs) in zip(same, sides, strict=True):
            for word, wanted in zip(mine[:_WIDEST_CONTEXT], theirs, strict=False):
                if word != wanted:
                    break
                found.append(word)
        counts = [sum(any(map(str.isalnum, word)) for word in side) for side in same]
        return min(counts) + sum(counts) / 2 + (one.end - one.start > 1), (
            len(same[0]),
            len(same[1]),
        )


def _varies(uses: list[_Use]) -> bool:
    return len(uses) > 1 and any(use.value != uses[0].value for use in uses)


def _by_value(uses: list[_Use]) -> list[list[_Use]]:
    """The most frequent first, and of equals the earlier."""
    groups = defaultdict(list)
    for use in uses:
        groups[use.value].append(use)
    return sorted(groups.values(), key=len, reverse=True)


def _finding(sentences: Sequence[Sentence], suspect: _Suspect) -> Finding:
    odd, usual, (left, right) = suspect.odd, suspect.usual[0], suspect.margins
    forms = sentences[odd.sentence].forms
    phrase = forms[odd.start - left : odd.end + right]
    within = f"in “{' '.join(phrase)}”, " if len(phrase) > 1 else ""
    whose = sentences[usual.sentence].forms[usual.word]
    is_turned = usual.word - usual.start != odd.word - odd.start
    more = f" and in {len(suspect.usual) - 1} more" if len(suspect.usual) > 1 else ""
    text = (
        f"{within}“{forms[odd.word]}” has {odd.value}, but {f'“{whose}” has ' * is_turned}"
        f"{usual.value} at {place(sentences, usual.sentence, usual.word)}{more}"
    )
    return Finding(odd.sentence, odd.word, False, "variation", text)
