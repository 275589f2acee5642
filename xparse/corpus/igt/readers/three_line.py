"""Examples as a grammar prints them: words, glosses and a translation, then a blank line."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from xparse.corpus.files.opened import Lines, OpenFile
from xparse.corpus.files.skipped import COMMENTS, HEADINGS, Skipped
from xparse.corpus.igt.draft import Draft, Drafts, accounted, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt, blocks
from xparse.corpus.igt.readers.tiers import (
    glossed_words,
    is_tag_line,
    shared_words,
    split_tiers,
    word_count,
)
from xparse.corpus.igt.translations import opens_quote
from xparse.corpus.igt.words import Word
from xparse.support.errors import InputError

Rows = list[tuple[int, str]]

# (12), 12., (3a), b., cf.
_LABEL = re.compile(r"\s*(?:\(\d[\w.-]{0,7}\)|\d{1,4}[a-z]?[.)]|[a-z]['’]?[.)]|cf\.)(?:\s+|$)")
_BARE_LABEL = re.compile(r"\s*(?:\d{1,4}[a-z]?|\([a-z]{1,4}\))\s+")
# A language's name with a source, or a caption.
_HEADER = re.compile(r"(?=[^\W\d]).*(?:[(\[][^()\[\]]*[\s\d][^()\[\]]*[)\]]|:)")
_TRANSLATION_LABEL = re.compile(r"(?:[A-Z][\w. ]{0,19}:|(?i:lit\.|or|also)|[(]?[i=]{1,3}[).]?)\s+")
_CLOSED = re.compile(r"""['’"”»][.,;]?(?: ?[(\[][^()\[\]]*[)\]]\.?)?$""")
_MOST_LINES = 60


def is_three_line(file: OpenFile) -> bool:
    """Stricter than reading is: it must tell examples from verse and dialogue."""

    def is_example(rows: Rows) -> bool:
        texts = [text.strip() for _, text in rows]
        end = _translation_start(texts)
        counts = list(map(word_count, texts[:end]))
        is_aligned = any(a == b for a, b in pairwise(counts))
        return 3 <= len(texts) <= 12 and _opens(texts[end]) and is_aligned and _shares(texts, end)

    found = [is_example(rows) for rows in _examples(iter(file.start), Skipped(file.name))]
    return any(found) and 2 * sum(found) >= len(found)


def _shares(texts: list[str], end: int) -> bool:
    return shared_words(" ".join(texts[1:end]), " ".join(texts[end:])) > 0


def read_three_line(file: OpenFile, options: GlossOptions) -> Drafts:
    for rows in _examples(file.lines(), file.skipped):
        result = attempt(_example, rows, file.name)
        yield accounted(result, (text for _, text in rows), file.skipped, rows[0][0])


def _examples(lines: Lines, skipped: Skipped) -> Iterator[Rows]:
    for block in blocks(lines):
        example: Rows = []
        for number, line in block:
            if line.startswith(("# ", "% ")) and (example or not _is_judged(block, number)):
                skipped.add(COMMENTS, line, number)
                continue
            # The parts a., b. of one numbered example often follow with no blank line.
            if _LABEL.match(line) and example:
                if len(example) >= 3:
                    yield example
                elif len(example) == 1:
                    skipped.add(HEADINGS, example[0][1], example[0][0])
                if len(example) != 2:  # a single line above a label is a caption
                    example = []
            text = line if example else _without_labels(line)
            if text.strip():
                example.append((number, text))
        if example:
            yield example


def _is_judged(block: Rows, number: int) -> bool:
    """Whether `# el perro llueve` is the words of an odd example, and not a comment."""
    return len(block) == 3 and block[0][0] == number and block[1][1][0] not in "#%"


def _without_labels(line: str) -> str:
    for _ in range(3):
        if label := _LABEL.match(line):
            line = line[label.end() :]
    return line


def _unlabelled(text: str) -> str:
    label = _TRANSLATION_LABEL.match(text)
    return text[label.end() :] if label and opens_quote(text[label.end() :]) else text


def _opens(text: str) -> bool:
    return opens_quote(_unlabelled(text))


def _translation_start(texts: list[str]) -> int:
    """A line of words may begin with a glottal stop, but then has its glosses below it."""
    for index in range(2, len(texts)):
        text, following = texts[index], texts[index + 1 : index + 2]
        has_glosses = bool(following) and word_count(following[0]) == word_count(text)
        is_words = has_glosses and not _CLOSED.search(text) and any(map(_opens, texts[index + 2 :]))
        if _opens(text) and not is_words:
            return index
    # With no quotes, two translations show as two sentences.
    are_sentences = all(text[:1].isupper() and text[-1] in ".?!" for text in texts[-2:])
    has_two = len(texts) == 4 and are_sentences and _shares(texts, 2)
    return len(texts) - 1 - has_two


def _translations(texts: list[str]) -> list[str]:
    """A quoted translation may run over several lines."""
    found: list[str] = []
    for text in texts:
        if found and opens_quote(found[-1]) and not _CLOSED.search(found[-1]):
            found[-1] += f" {text}"
        else:
            found.append(_unlabelled(text))
    return found


def _example(rows: Rows, path: str) -> Draft:
    start, texts = rows[0][0], [line.strip() for _, line in rows]
    if len(texts) < 3:
        cause = f"expected lines of words, glosses and translation, found only {len(texts)}"
        raise InputError(cause, path, start)
    end = _translation_start(texts[:_MOST_LINES])
    translations = _translations(texts[end:])
    if len(texts) > _MOST_LINES or sum(not opens_quote(text) for text in translations[1:]) > 1:
        cause = f"{len(texts)} lines do not make one example; is a blank line missing?"
        raise InputError(cause, path, start)
    # The glosses are in the language of the translation that is wanted.
    body = " ".join(texts[1:end])
    free = [
        t for t, line in zip(translations, texts[end:], strict=False) if line[:3].lower() != "lit"
    ]
    translation = max(free or translations, key=lambda text: shared_words(body, text))
    others = _named([t for t in translations if t is not translation], free)
    has_header = end > 2 and _HEADER.fullmatch(texts[0]) and texts[0][0].isupper()
    faults = []
    for first in (1, 0) if has_header else (0, 1) if end > 2 else (0,):
        try:
            words = _paired(rows[first:end], translation, path)
        except InputError as fault:
            faults.append(fault)
        else:
            return Draft(punctuated(words), translation, None, path, rows[first][0], "", (), others)
    raise faults[0]


def _named(others: list[str], free: list[str]) -> dict[str, str]:
    """Nothing says which language a second translation is in."""
    return {str(n) if text in free else "literal": text for n, text in enumerate(others, 2)}


def _paired(rows: Rows, translation: str, path: str) -> list[Word]:
    """An even number of lines is a long example, wrapped, unless they all have as many words."""
    untagged = [rows[0], *([row for row in rows[1:] if not is_tag_line(row[1])] or rows[1:])]
    tagged, rows = [row for row in rows if row not in untagged], untagged
    texts = [line.strip() for _, line in rows]
    is_one_block = len({*map(word_count, texts)}) == 1 and not shared_words(texts[1], translation)
    step = len(texts) if is_one_block and len(texts) == 4 else 3 if len(texts) % 2 else 2
    if len(texts) % step:
        cause = f"{len(texts) + 1} lines do not make one example; is a blank line missing?"
        raise InputError(cause, path, rows[0][0])
    words = []
    for first in range(0, len(texts), step):
        tiers, line = split_tiers(texts[first : first + step], translation), rows[first][0]
        if not first and (label := _BARE_LABEL.match(texts[0])):
            tiers = tiers._replace(texts=[texts[0], texts[0][label.end() :], *tiers.texts[1:]])
        end = min((number for number, _ in rows[first + step :]), default=math.inf)
        classes = next((text for number, text in tagged if line < number < end), "")
        words += glossed_words(tiers._replace(classes=classes), path, line)
    return words
