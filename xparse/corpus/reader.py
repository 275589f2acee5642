"""Reading sentences from a file of any supported format."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.corpus.textfile import display_name, read_lines
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

FORMATS = ("auto", "conllu", "conllx", "tokenized", "raw")
MAX_WORDS = 2000
_SUFFIXES = (".conllu", ".conll", ".conllx", ".txt", ".tsv", ".tok")


@dataclass(frozen=True)
class ReadOptions:
    """How to read. A sentence over `max_words` is an error, or is emptied under `skip_long`."""

    format: str = "auto"
    encoding: str | None = None
    max_words: int = MAX_WORDS
    skip_long: bool = False


def read_sentences(
    path: str | Path, options: ReadOptions | None = None, trees: bool = True
) -> Iterator[Sentence]:
    """Stream a file's sentences; `-` is stdin. With `trees` off, heads and labels are not read.

    An empty line of text, like a skipped sentence, is a sentence of no words, so that positions
    in a parallel corpus do not shift.
    """
    options = options or ReadOptions()
    name = display_name(path)
    lines = read_lines(path, options.encoding)
    start = list(islice(lines, 200))
    kind = options.format if options.format != "auto" else _detect_format(name, start)
    if kind in ("conllu", "conllx"):
        sentences = parse_conll(chain(start, lines), name, trees, conllx=kind == "conllx")
    else:
        sentences = (
            Sentence.from_words(line.split(), None, name, number)
            for number, line in chain(start, lines)
        )
    return _within_limit(sentences, options, name)


def _detect_format(name: str, start: list[tuple[int, str]]) -> str:
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    if suffix in (".conllu", ".conllx"):
        return suffix[1:]
    rows = [line.strip().split("\t") for _, line in start if line.strip() and line[0] != "#"]
    if suffix != ".conll" and not (rows and len(rows[0]) >= 6 and rows[0][0][:1].isdecimal()):
        return "tokenized"
    has_projective_heads = any(len(row) == 10 and row[8].isdecimal() for row in rows)
    return "conllx" if has_projective_heads or (rows and len(rows[0]) == 8) else "conllu"


def _within_limit(
    sentences: Iterable[Sentence], options: ReadOptions, name: str
) -> Iterator[Sentence]:
    skipped = 0
    for sentence in sentences:
        if len(sentence) <= options.max_words:
            yield sentence
        elif options.skip_long:
            skipped += 1
            yield Sentence.from_words([], sentence.sent_id, sentence.path, sentence.line)
        else:
            raise sentence.error(
                f"the sentence has {len(sentence):,} words and the limit is {options.max_words:,};"
                " split it, or skip such sentences with --skip-long (data.skip_long=true for train)"
            )
    if skipped:
        log.warning("%s: skipped %d sentences of over %d words", name, skipped, options.max_words)


def expand_paths(paths: str | Path | Iterable[str | Path]) -> list[Path]:
    """Files, with each folder replaced by the corpus files in it, in order of name."""
    files: list[Path] = []
    for path in map(Path, [paths] if isinstance(paths, str | Path) else paths):
        path = path.expanduser()
        if path.is_dir():
            inside = sorted(file for file in path.iterdir() if _is_corpus_file(file))
            if not inside:
                raise InputError(f"the folder has no file ending in {', '.join(_SUFFIXES)}", path)
            files += inside
        elif path.exists() or str(path) == "-":
            files.append(path)
        else:
            raise InputError("no such file or folder", path)
    return files


def _is_corpus_file(file: Path) -> bool:
    name = file.name.lower().removesuffix(".gz")
    is_aside = name.startswith((".", "readme", "license", "licence"))
    return file.is_file() and name.endswith(_SUFFIXES) and not is_aside
