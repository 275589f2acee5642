"""UDPipe's input formats."""

import re
from collections.abc import Iterator
from dataclasses import replace

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.server.tokens import multiwords_of
from xparse.support.errors import InputError

_LINE_END = re.compile(r"\r\n?|\n")
_ESCAPES = str.maketrans(
    {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n", "|": r"\p", "\\": r"\\"}
)
# A sentence, with the marks for a new paragraph still to be added, and whether it starts one.
Found = Iterator[tuple[Sentence, bool]]


def options_of(text: str) -> set[str]:
    """The names in `name;name=value`."""
    return {option.partition("=")[0].strip() for option in text.split(";")}


def read_input(data: str, kind: str, tokenizer: Tokenizer) -> Iterator[Sentence]:
    """`kind` is a format's name, and may go on with `=` and its options."""
    name, _, options = kind.partition("=")
    lines = _LINE_END.split(data)
    if name == "conllu":
        return parse_conll(enumerate(lines, 1), "data")
    if name == "generic_tokenizer":
        return _as_document(_tokenized(data, options_of(options), tokenizer), with_text=True)
    if name not in ("horizontal", "vertical"):
        raise InputError(f"Unknown input format {kind[:60]!r}.")
    return _as_document((_horizontal if name == "horizontal" else _vertical)(lines))


def _as_document(found: Found, with_text: bool = False) -> Iterator[Sentence]:
    for number, (sentence, opens) in enumerate(found, 1):
        marks = ["# newdoc"] * (number == 1) + ["# newpar"] * (opens or number == 1)
        sentence = replace(sentence, comments=[*marks, f"# sent_id = {number}"])
        yield sentence.with_identity("") if with_text else sentence


def _horizontal(lines: list[str]) -> Found:
    """A no-break space stands for a space inside a word."""
    opens = False
    for line in lines:
        words = [word.replace("\xa0", " ") for word in re.split(r"[ \t]+", line) if word.strip()]
        if words:
            yield Sentence.from_words(words), opens
        opens = not words


def _vertical(lines: list[str]) -> Found:
    words: list[str] = []
    blanks = 0
    for line in [*lines, ""]:
        if word := line.partition("\t")[0].strip():
            words.append(word)
        elif words:
            yield Sentence.from_words(words), blanks > 1
            words, blanks = [], 1
        else:
            blanks += 1


def _tokenized(data: str, options: set[str], tokenizer: Tokenizer) -> Found:
    """A blank line ends a paragraph. Under `presegmented`, each line is one sentence."""
    found: list[tuple[Sentence, bool]] = []
    for paragraph in re.split(r"\n\s*\n", _LINE_END.sub("\n", data)):
        if "presegmented" in options:
            parts = [replace(tokenizer.passage(x), breaks=()) for x in paragraph.split("\n")]
        else:
            parts = tokenizer.passage(paragraph).split()
        found += [(part, not number) for number, part in enumerate(filter(len, parts))]
    _note_places(data, [sentence for sentence, _ in found], options)
    return iter(found)


def _note_places(data: str, sentences: list[Sentence], options: set[str]) -> None:
    """Add `TokenRange` and the unusual spaces to MISC, by finding each token in the data."""
    tokens = [(sentence, *token) for sentence in sentences for token in _tokens(sentence)]
    spans, place = [], 0
    for _, _, form, _ in tokens:
        start, end = _span(data, form, place)
        spans.append((start, place := end))
    following = [start for start, _ in spans[1:]] + [len(data)]
    for number, (sentence, word, _, line) in enumerate(tokens):
        (start, end), items = spans[number], []
        if "normalized_spaces" not in options:
            if number == 0 and start:
                items.append(f"SpacesBefore={data[:start].translate(_ESCAPES)}")
            if (after := data[end : following[number]]).isspace() and after != " ":
                items.append(f"SpacesAfter={after.translate(_ESCAPES)}")
        if end == len(data):
            items.append("SpaceAfter=No")
        if "ranges" in options:
            items.append(f"TokenRange={start}:{end}")
        if not items:
            continue
        if line is None:
            sentence.misc[word] = _added(sentence.misc[word], items)
        else:
            columns, _, misc = sentence.extra_lines[line][1].rpartition("\t")
            sentence.extra_lines[line] = word, f"{columns}\t{_added(misc, items)}"


def _tokens(sentence: Sentence) -> Iterator[tuple[int, str, int | None]]:
    """Each token's first word, its form and, for a multiword, its place in `extra_lines`."""
    ranges = {token.start: (n, token.end) for n, token in enumerate(multiwords_of(sentence))}
    word = 0
    for form, _ in sentence.token_columns():
        line, end = ranges.get(word, (None, word + 1))
        yield word, form, line
        word = end


def _span(data: str, form: str, place: int) -> tuple[int, int]:
    """The tokenizer drops invisible marks, so a token's letters may lie apart in the data."""
    start = max(data.find(form[0], place), place)
    if data.startswith(form, start):
        return start, start + len(form)
    end = start
    for character in form:
        end = max(data.find(character, end, end + 8) + 1, end)
    return start, end


def _added(misc: str, items: list[str]) -> str:
    return "|".join(dict.fromkeys([*misc.split("|"), *items])).removeprefix("_|")
