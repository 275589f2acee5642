"""The surface tokens of a passage, and the steps from them to a sentence."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from xparse.corpus.sentence import Sentence, range_line
from xparse.corpus.tokenize.endings import Words

_LONGEST_ABBREVIATION = 5


@dataclass(slots=True)
class Tokens:
    forms: list[str] = field(default_factory=list)
    spaced: list[bool] = field(default_factory=list)  # whether a space follows
    breaks: Sequence[int] = ()

    @classmethod
    def joined(cls, parts: Sequence["Tokens"]) -> "Tokens":
        return cls([f for p in parts for f in p.forms], [s for p in parts for s in p.spaced])

    def text(self) -> str:
        return "".join(
            form + " " * space for form, space in zip(self.forms, self.spaced, strict=True)
        )

    def regrouped(self, joined: Container[int], cut_periods: Container[int] = ()) -> "Tokens":
        """The tokens at `joined` become part of the one before, and others lose a period."""
        made, places = Tokens(), []
        for index, (form, spaced) in enumerate(zip(self.forms, self.spaced, strict=True)):
            places.append(len(made.forms))
            if index in joined:
                form = made.forms.pop() + " " * made.spaced.pop() + form
            parts = [form[:-1], "."] if index in cut_periods else [form]
            made.forms += parts
            made.spaced += [False] * (len(parts) - 1) + [spaced]
        made.breaks = [places[index] for index in self.breaks]
        return made

    def with_breaks(self, breaks: Sequence[int]) -> "Tokens":
        """A period leaves its word if it now ends a sentence, and joins it if it has ceased to."""
        forms, dropped = self.forms, set(self.breaks).difference(breaks)
        periods = {i - 1 for i in breaks if forms[i - 1][-1] == "." and forms[i - 1].strip(".")}
        joined = {
            index - 1
            for index in dropped
            if forms[index - 1] == "."
            and not self.spaced[index - 2]
            and len(forms[index - 2]) <= _LONGEST_ABBREVIATION
            and forms[index - 2][0].isalpha()
        }
        revised = Tokens(forms, self.spaced, breaks)
        return revised.regrouped(joined, periods) if joined or periods else revised

    def sentence(
        self,
        splits: Sequence[Words] | None,
        are_tokens: bool,
        sent_id: str | None,
        path: str,
        line: int,
    ) -> Sentence:
        """With `are_tokens`, words that spell their token get no range line."""
        misc = ["_" if space else "SpaceAfter=No" for space in self.spaced]
        if splits is None or sum(map(len, splits)) == len(splits):
            sentence = Sentence.from_words(self.forms, sent_id, path, line)
            sentence.misc, sentence.breaks = misc, tuple(self.breaks)
            return sentence
        starts = list(accumulate(map(len, splits), initial=0))
        sentence = Sentence.from_words(
            [word for split in splits for word in split], sent_id, path, line
        )
        for index, (start, end) in enumerate(pairwise(starts)):
            if end - start == 1:
                sentence.misc[start] = misc[index]
            elif are_tokens and "".join(splits[index]) == self.forms[index]:
                sentence.misc[start:end] = ["SpaceAfter=No"] * (end - start - 1) + [misc[index]]
            else:
                token = range_line(start, end, self.forms[index], misc[index])
                sentence.extra_lines.append((start, token))
        sentence.breaks = tuple(starts[index] for index in self.breaks)
        return sentence
