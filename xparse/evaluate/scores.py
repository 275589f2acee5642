"""Scores as in the CoNLL 2018 shared task (Zeman et al. 2018), and their breakdowns."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import base_relation
from xparse.evaluate.brackets import crossing_count, subtree_spans
from xparse.evaluate.matches import Matches
from xparse.evaluate.morphology import CONTENT_RELATIONS, MorphologyTally
from xparse.evaluate.pairing import paired, scored_words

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
    Lemmas, features and XPOS follow `udeval`, and have no score if the gold lacks the column.

    >>> gold = Sentence.from_words(["It", "rains"]).annotated(["PRON", "VERB"], [2, 0], [None] * 2)
    >>> scores = evaluate([gold], [gold])
    >>> scores["UAS"], scores["LAS"]
    (100.0, None)
    """
    tally = Tally()
    for reference, parse in paired(gold, system):
        tally.add(reference, parse, scored_words(reference, punctuation, max_length))
    return tally.scores()


class Tally:
    """Running counts over sentence pairs."""

    def __init__(self) -> None:
        self.sentences = self.words = self.bracketed_sentences = self.crossings = 0
        self.tags, self.arcs, self.labelled_arcs = Matches(), Matches(), Matches()
        self.content_arcs, self.brackets = Matches(), Matches()
        self.relations: defaultdict[str, Matches] = defaultdict(Matches)
        self.lengths = {name: Matches() for name in _LENGTHS}
        self.morphology = MorphologyTally()

    def add(self, gold: Sentence, system: Sentence, words: Sequence[int]) -> None:
        if not words:
            return
        self.sentences += 1
        self.words += len(words)
        self.morphology.add(gold, system, words)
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
        correct, is_content = attached and guess == label, label in CONTENT_RELATIONS
        self.labelled_arcs.add(1, guess is not None, correct)
        self.content_arcs.add(is_content, guess in CONTENT_RELATIONS, correct and is_content)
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
            **self.morphology.scores(),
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
