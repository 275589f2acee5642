"""Text whose lines end at the margin, as it is when copied from a PDF."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import regex

from xparse.corpus.files.skipped import Reason, Skipped
from xparse.corpus.formats.passage import Passage
from xparse.corpus.tokenize.sentence_breaks import ends_sentence
from xparse.corpus.tokenize.unspaced.clusters import RUN
from xparse.support.spool import Spool

_PAGE_NUMBER = re.compile(r"[-–—\[(]? ?\d{1,4} ?[-–—\])]?")
_LIGATURE = re.compile("[ﬀ-ﬆ]")
_BROKEN_WORD = regex.compile(r"(?r)([\p{L}\p{M}]+)([-‐\xad])$")
_WORD = regex.compile(r"[\p{L}\p{M}]+(?:-[\p{L}\p{M}]+)*")
_RUNNING_HEADS = Reason(
    "lines that are repeated beside page numbers", "drop --join-lines to keep them"
)
_WIDEST, _FEWEST_PAGES, _LONGEST_PARAGRAPH = 140, 3, 2000


def first_wrap(passages: Sequence[Passage]) -> Passage | None:
    """A line that breaks off in a sentence, if many do. Verses break off at punctuation."""
    lines = [p._replace(text=text) for p in passages if (text := p.text.strip())]
    lines = [line for line in lines if not _PAGE_NUMBER.fullmatch(line.text)]
    wraps = [
        line
        for line, following in pairwise(lines)
        if unicodedata.category(line.text.rstrip("-‐\xad")[-1:] or ".")[0] in "LM"
        and following.text[0].isalpha()
        and not following.text[0].isupper()
        and " " in line.text
    ]
    # A list of utterances or phrases has no final marks at all.
    has_ends = sum(any(map(ends_sentence, line.text[:_WIDEST].split())) for line in lines)
    is_narrow = 10 * sum(len(line.text) > _WIDEST for line in lines) <= len(lines)
    is_wrapped = len(wraps) >= max(2, 0.4 * len(lines)) and 8 * has_ends >= len(lines)
    return wraps[0] if is_wrapped and is_narrow else None


def joined_lines(passages: Iterable[Passage], letters: str, skipped: Skipped) -> Iterator[Passage]:
    """A passage for each paragraph, without page numbers, and with its broken words whole."""
    lines = Spool(passage._replace(text=_unligated(passage.text.strip())) for passage in passages)
    widths = sorted(len(line.text) for line in lines if line.text)
    short = 0.6 * widths[len(widths) * 4 // 5] if widths else 0
    compounds = {w for line in lines for w in _WORD.findall(line.text.lower()) if "-" in w}
    heads = _running_heads(lines)
    held: Passage | None = None
    last, has_gap, turns_page = "", False, False
    for line in lines:
        if not line.text:
            has_gap = True
        elif _PAGE_NUMBER.fullmatch(line.text) or _without_number(line.text) in heads:
            skipped.add(_RUNNING_HEADS, line.text, line.line)
            turns_page = True
        else:
            if held is None:
                held = line
            elif line.comments not in ((), held.comments) or _ends_paragraph(
                last, line.text, len(last) < short or (has_gap and not turns_page), len(held.text)
            ):
                yield held
                held = line
            else:
                held = held._replace(text=_joined(held.text, line.text, compounds, letters))
            last, has_gap, turns_page = line.text, False, False
    if held:
        yield held


def _unligated(text: str) -> str:
    return _LIGATURE.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)


def _without_number(text: str) -> str:
    return text.strip("0123456789 \t")


def _running_heads(lines: Sequence[Passage]) -> set[str]:
    """Lines that stand beside several page numbers, or have a new one in them each time."""
    pages: Counter[str] = Counter()
    for pair in pairwise(line.text for line in lines if line.text):
        for text, beside in (pair, pair[::-1]):
            if _PAGE_NUMBER.fullmatch(beside) and not ends_sentence(text):
                pages[_without_number(text)] += 1
    numbered = {
        line.text for line in lines if line.text[:1].isdecimal() != line.text[-1:].isdecimal()
    }
    pages.update(_without_number(text) for text in numbered if not ends_sentence(text))
    return {text for text, count in pages.items() if count >= _FEWEST_PAGES and text}


def _ends_paragraph(last: str, following: str, is_set_apart: bool, size: int) -> bool:
    if size > 10 * _LONGEST_PARAGRAPH:
        return True
    if ends_sentence(last):
        return is_set_apart or (size > _LONGEST_PARAGRAPH and not following[0].islower())
    # A heading has no final mark either.
    return is_set_apart and not following[0].islower() and last[-1] not in ",;-‐\xad"


def _joined(text: str, following: str, compounds: set[str], letters: str) -> str:
    """A hyphen at the margin stays if the text has the word with it elsewhere."""
    if RUN.match(following) and any(run.end() == len(text[-9:]) for run in RUN.finditer(text[-9:])):
        return text + following
    broken, rest = _BROKEN_WORD.search(text[-80:]), _WORD.match(following)
    if not (broken and rest):
        return f"{text} {following}"
    is_spelled = following[0].isupper() > text[-2].isupper() or "-" in letters
    stays = broken[2] != "\xad" and (is_spelled or f"{broken[1]}-{rest[0]}".lower() in compounds)
    return (text if stays else text[:-1]) + following
