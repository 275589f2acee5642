"""The places in a passage where a sentence might start, and their features."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from xparse.corpus.tokenize.habits import is_lower_case
from xparse.corpus.tokenize.tokens import Tokens
from xparse.corpus.tokenize.unspaced.clusters import RUN

# Log odds to start from: where the rules break, after any other mark, and between two words.
_RULED, _MARKED, _UNMARKED = 2.0, -2.0, -3.0
_RARE_SPACE = -1.0  # and at a space in a script that has few
UNSPACED = "u"


@lru_cache(maxsize=1 << 15)
def _case(token: str) -> str:
    """The kind of a word's first letter, or nothing for a mark."""
    first = token[0] if token[0].isalnum() else next(filter(str.isalnum, token[:3]), "")
    if not first or first.isupper():
        return first and "A"
    if is_lower_case(first):
        return "a"
    return "0" if first.isdecimal() else UNSPACED if RUN.match(first) else "x"


class Gaps:
    def __init__(self, tokens: Tokens, ruled: Sequence[int]) -> None:
        self.forms, self.spaced, self.ruled = tokens.forms, tokens.spaced, set(ruled)
        self.cases = list(map(_case, self.forms))

    def __iter__(self) -> Iterator[tuple[int, str]]:
        """Each place, with the marks before it and the kind of what follows."""
        marks, has_begun = "", False
        for index in range(1, len(self.forms)):
            last = self.forms[index - 1]
            if self.cases[index - 1]:
                marks, has_begun = "a." if last[-1] == "." else "", True
            else:
                marks = (marks + last[:2])[-3:]
            if has_begun and (self.spaced[index - 1] or index in self.ruled):
                following = self.cases[index] or self.forms[index][0]
                yield index, f"{marks or self.cases[index - 1]} {following}"

    def is_unmarked(self, index: int) -> bool:
        return bool(self.cases[index - 1]) and self.forms[index - 1][-1] != "."

    def phrase_size(self, index: int, step: int) -> int:
        """Roughly how many tokens it is from there to the next space."""
        size = 1
        while size < 16 and 0 <= index < len(self.spaced) and not self.spaced[index]:
            index, size = index + step, size + 1
        return size.bit_length()

    def scored(self, index: int, kind: str) -> tuple[float, list[str]]:
        left, _, right = kind.rpartition(" ")
        forms, is_ruled = self.forms, index in self.ruled
        after = forms[index].lower()
        if self.is_unmarked(index):
            before, second = forms[index - 1].lower(), "".join(forms[index + 1 : index + 2]).lower()
            return _RARE_SPACE if left == right == UNSPACED else _UNMARKED, [
                f"k{kind}", f"w{before}|", f"w|{forms[index]}", f"p{forms[index - 2]} _|",
                f"p|_ {second}", f"p|{after} {second}", f"p{before[-2:]}|", f"p|{after[:2]}",
                f"p{right} {self.phrase_size(index - 2, -1)}|",
                f"p{right} |{self.phrase_size(index, 1)}",
            ]  # fmt: skip
        last = next((i for i in range(index - 1, max(index - 6, -1), -1) if self.cases[i]), index)
        word = forms[last].rstrip(".")
        shape = f"{self.cases[last]}{min(len(word), 4)}{'.' in word:d}"
        return _RULED if is_ruled else _MARKED, [
            f"k{kind}{is_ruled:d}", f"s{left}{is_ruled:d} {shape}", f"m{left}{is_ruled:d} {word}",
            f"p{left}{is_ruled:d}", f"p{is_ruled:d} |{after}",
        ]  # fmt: skip
