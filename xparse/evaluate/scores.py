"""Attachment scores as in the CoNLL 2018 shared task (Zeman et al. 2018), and their breakdowns."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import FUNCTION_RELATIONS, RELATIONS, base_relation
from xparse.evaluate.brackets import crossing_count, subtree_spans
from xparse.evaluate.pairing import paired, scored_words

_CONTENT_RELATIONS = frozenset(RELATIONS) - FUNCTION_RELATIONS - {"punct"}
_LENGTHS = ("root", "1", "2", "3-6", "7+")


def evaluate(
    gold: Iterable[Sentence],
    system: Iterable[Sentence],
    punctuation: bool = True,
    max_length: int | None = None,
) -> dict[str, Any]:
    """Score the sentences of `system` against `gold`, and return the keys of `evaluate --json`.

    Scores are in percent, and labels are compared without their subtypes. Marks count only with
    `punctuation`, and sentences only up to `max_length` words.

    What the gold leaves unknown is not counted, and a score with nothing to count is None. What
    the system leaves unknown is wrong; `arcs` has the precision of the arcs that it does give.

    >>> gold = Sentence.from_words(["It", "rains"]).annotated(["PRON", "VERB"], [2, 0], [None] * 2)
    >>> scores = evaluate([gold], [gold])
    >>> scores["UAS"], scores["LAS"]
    (100.0, None)
    """
    tally = Tally()
    for reference, parse in paired(gold, system):
        tally.add(reference, parse, scored_words(reference, punctuation, max_length))
    return tally.scores()


@dataclass(slots=True)
class Matches:
    """How many items the gold has, the system has, and both have."""

    gold: int = 0
    system: int = 0
    correct: int = 0

    def add(self, gold: int, system: int, correct: int) -> None:
        self.gold += gold
        self.system += system
        self.correct += correct

    @property
    def recall(self) -> float | None:
        return _percent(self.correct, self.gold)

    @property
    def f1(self) -> float | None:
        return _percent(2 * self.correct, self.gold + self.system)

    def scores(self) -> dict[str, float | None]:
        return {
            "precision": _percent(self.correct, self.system),
            "recall": self.recall,
            "f1": self.f1,
            "gold": self.gold,
            "system": self.system,
        }


class Tally:
    """Running counts over sentence pairs."""

    def __init__(self) -> None:
        self.sentences = self.words = self.bracketed_sentences = self.crossings = 0
        self.tags, self.arcs, self.labelled_arcs = Matches(), Matches(), Matches()
        self.content_arcs, self.brackets = Matches(), Matches()
        self.relations: defaultdict[str, Matches] = defaultdict(Matches)
        self.lengths = {name: Matches() for name in _LENGTHS}

    def add(self, gold: Sentence, system: Sentence, words: Sequence[int]) -> None:
        if not words:
            return
        self.sentences += 1
        self.words += len(words)
        for word in words:
            if tag := gold.tags[word]:
                self.tags.add(1, system.tags[word] is not None, system.tags[word] == tag)
            if (head := gold.heads[word]) is None:
                continue
            guess = system.heads[word]
            self._add_arc(word, head, guess)
            if label := gold.labels[word]:
                guessed_label = None if guess is None else system.labels[word]
                self._add_label(label, guessed_label, guess == head)
        # A gap in the gold tree leaves the span of every subtree open.
        if all(gold.heads[word] is not None for word in words):
            self._add_brackets(gold, system, words)

    def _add_arc(self, word: int, head: int, guess: int | None) -> None:
        self.arcs.add(1, guess is not None, guess == head)
        self.lengths[_length_name(word, head)].add(1, 0, guess == head)
        if guess is not None:
            self.lengths[_length_name(word, guess)].system += 1

    def _add_label(self, label: str, guess: str | None, attached: bool) -> None:
        label, guess = base_relation(label), guess and base_relation(guess)
        correct, is_content = attached and guess == label, label in _CONTENT_RELATIONS
        self.labelled_arcs.add(1, guess is not None, correct)
        self.content_arcs.add(is_content, guess in _CONTENT_RELATIONS, correct and is_content)
        self.relations[label].add(1, 0, correct)
        if guess:
            self.relations[guess].system += 1

    def _add_brackets(self, gold: Sentence, system: Sentence, words: Sequence[int]) -> None:
        expected, found = subtree_spans(gold.heads, words), subtree_spans(system.heads, words)
        self.brackets.add(len(expected), len(found), len(expected & found))
        self.bracketed_sentences += 1
        self.crossings += crossing_count(expected, found)

    def scores(self) -> dict[str, Any]:
        crossing = self.crossings / self.bracketed_sentences if self.bracketed_sentences else None
        return {
            "UAS": self.arcs.recall,
            "LAS": self.labelled_arcs.recall,
            "UPOS": self.tags.recall,
            "CLAS": self.content_arcs.f1,
            "sentences": self.sentences,
            "words": self.words,
            "arcs": self.arcs.scores(),
            "brackets": {**self.brackets.scores(), "crossing": crossing},
            "relations": {name: self.relations[name].scores() for name in sorted(self.relations)},
            "lengths": {name: matches.scores() for name, matches in self.lengths.items()},
        }


def _length_name(word: int, head: int) -> str:
    length = abs(word + 1 - head)
    return "root" if not head else str(length) if length < 3 else "3-6" if length < 7 else "7+"


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None
