"""Reading sentences from a file of any supported format."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.formats import plaintext
from xparse.corpus.formats.plaintext import Passage
from xparse.corpus.formats.table import FORMATS, TextFormat, TreebankFormat, detect_format, suffixes
from xparse.corpus.sentence import Sentence
from xparse.corpus.textfile import display_name, read_lines
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

MAX_WORDS = 2000
PASSAGE_FACTOR = 10  # a line of several sentences may have this many times the words of one
_DETECTION_LINES = 200
_LEARNING_LINES = 50_000


def format_names() -> tuple[str, ...]:
    return "auto", *FORMATS


@dataclass(frozen=True)
class ReadOptions:
    """How to read. A sentence over `max_words` is an error, or is emptied under `skip_long`.

    With `prefer_tokenized`, the format `auto` never splits a word, so that the word indices of
    an alignment refer to the text as it is.
    """

    format: str = "auto"
    encoding: str | None = None
    max_words: int = MAX_WORDS
    skip_long: bool = False
    prefer_tokenized: bool = False

    def __post_init__(self) -> None:
        if self.format not in (names := format_names()):
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(names)}")
        if self.max_words < 1:
            raise InputError(f"the word limit must be at least 1, not {self.max_words}")


def read_sentences(
    path: str | Path,
    options: ReadOptions | None = None,
    trees: bool = True,
    tokenizer: Tokenizer | None = None,
) -> Iterator[Sentence]:
    """Stream a file's sentences; `-` is stdin. With `trees` off, heads and labels are not read.

    A line of raw text is one passage, which `Sentence.split` divides. An empty line of text, like
    a skipped sentence, is a sentence of no words, so that positions in a parallel corpus do not
    shift.
    """
    file = _OpenFile(path, options)
    if isinstance(file.format, TreebankFormat):
        sentences = file.format.sentences(file.lines, file.name, trees)
    elif file.is_bitext and file.options.format == "auto":
        raise InputError("the file has source ||| target lines; expected one language", file.name)
    else:
        chosen = (tokenizer or Tokenizer()) if file.is_raw(file.start, tokenizer) else None
        sentences = (plaintext.to_sentence(p, file.name, chosen) for p in file.passages())
    return (row[0] for row in _within_limit(zip(sentences), file))


def read_bitext(
    path: str | Path, options: ReadOptions | None = None, tokenizer: Tokenizer | None = None
) -> Iterator[tuple[Sentence, Sentence]]:
    """Stream the (source, target) pairs of `source ||| target` lines.

    `tokenizer` is for the target. A raw source gets one learned from its own side.
    """
    file = _OpenFile(path, options)
    if file.is_treebank:
        raise InputError("expected source ||| target lines, found CoNLL", file.name)
    name = file.name
    for_source = _learn(path, options, side=0) if file.is_raw(file.start_of_side(0)) else None
    for_target = (tokenizer or Tokenizer()) if file.is_raw(file.start_of_side(1)) else None
    pairs = (
        (
            plaintext.to_sentence(source, name, for_source),
            plaintext.to_sentence(target, name, for_target),
        )
        for source, target in (plaintext.sides(passage, name) for passage in file.passages())
    )
    return ((source, target) for source, target in _within_limit(pairs, file))


def is_bitext(path: str | Path, options: ReadOptions | None = None) -> bool:
    """Whether the file has `source ||| target` lines. Stdin and pipes are not looked into."""
    return _can_be_read_twice(path) and _OpenFile(path, options).is_bitext


def learn_tokenizer(path: str | Path, options: ReadOptions | None = None) -> Tokenizer:
    """A tokenizer fitted to a file of raw text, or to the target side of a raw bitext.

    Any other file gets the default one, as do stdin and pipes, which are left unread.
    """
    return _learn(path, options, side=1)


def _learn(path: str | Path, options: ReadOptions | None, side: int) -> Tokenizer:
    if not _can_be_read_twice(path) or (file := _OpenFile(path, options)).is_treebank:
        return Tokenizer()
    if not file.is_raw(file.start_of_side(side) if file.is_bitext else file.start):
        return Tokenizer()
    passages: Iterable[Passage] = islice(file.passages(), _LEARNING_LINES)
    if file.is_bitext:
        passages = (plaintext.sides(passage, file.name)[side] for passage in passages)
    return Tokenizer.learn(passage.text for passage in passages)


def _can_be_read_twice(path: str | Path) -> bool:
    return str(path) != "-" and Path(path).is_file()


class _OpenFile:
    """A file's unread lines, and the layout that the first of them show."""

    def __init__(self, path: str | Path, options: ReadOptions | None) -> None:
        self.name, self.options = display_name(path), options or ReadOptions()
        lines = read_lines(path, self.options.encoding)
        first = list(islice(lines, _DETECTION_LINES))
        self.lines = chain(first, lines)
        named = FORMATS.get(self.options.format)
        self.format = named or detect_format(self.name, first)
        self.is_treebank = isinstance(self.format, TreebankFormat)
        self.start: list[Passage] = []
        if isinstance(self.format, TextFormat):
            self._read = self.format.reader(self.name, first, named is None)
            self.start = list(self._read(first))
        self.is_bitext = plaintext.are_pairs(self.start)

    def passages(self) -> Iterator[Passage]:
        return self._read(self.lines)

    def start_of_side(self, side: int) -> list[Passage]:
        return [plaintext.sides(passage, self.name)[side] for passage in self.start]

    def is_raw(self, start: list[Passage], tokenizer: Tokenizer | None = None) -> bool:
        if isinstance(self.format, TextFormat) and self.format.is_raw is not None:
            return self.format.is_raw
        return (
            plaintext.looks_raw(start, self.name, tokenizer) and not self.options.prefer_tokenized
        )


def _within_limit(
    rows: Iterable[tuple[Sentence, ...]], file: _OpenFile
) -> Iterator[tuple[Sentence, ...]]:
    """A row is a sentence or a pair, and is skipped as a whole."""
    limit, skipped = file.options.max_words, 0
    for row in rows:
        excess = next(filter(None, (_excess(sentence, limit) for sentence in row)), None)
        if not excess:
            yield row
        elif file.options.skip_long:
            skipped += 1
            yield tuple(Sentence.from_words([], s.sent_id, s.path, s.line) for s in row)
        else:
            raise row[0].error(
                f"{excess}; split it, or skip such sentences with --skip-long "
                "(data.skip_long=true for train)"
            )
    if skipped:
        log.warning("%s: skipped %d sentences of over %d words", file.name, skipped, limit)


def _excess(sentence: Sentence, limit: int) -> str | None:
    if len(sentence) <= limit:
        return None
    longest = max(end - start for start, end in sentence.spans())
    if longest > limit:
        return f"the sentence has {longest:,} words and the limit is {limit:,}"
    if len(sentence) > PASSAGE_FACTOR * limit:
        return f"the line has {len(sentence):,} words and the limit is {PASSAGE_FACTOR * limit:,}"
    return None


def expand_paths(paths: str | Path | Iterable[str | Path]) -> list[Path]:
    """Files, with each folder replaced by the corpus files in it, in order of name."""
    files: list[Path] = []
    for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):
        path = path.expanduser()
        if path.is_dir():
            inside = sorted(file for file in path.iterdir() if _is_corpus_file(file))
            if not inside:
                raise InputError(f"the folder has no file ending in {', '.join(suffixes())}", path)
            files += inside
        elif path.exists() or str(path) == "-":
            files.append(path)
        else:
            raise InputError("no such file or folder", path)
    return files


def _is_corpus_file(file: Path) -> bool:
    name = file.name.lower().removesuffix(".gz")
    is_aside = name.startswith((".", "readme", "license", "licence"))
    return file.is_file() and name.endswith(suffixes()) and not is_aside
