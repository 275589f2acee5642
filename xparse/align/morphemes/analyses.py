"""Reading morphological analyses from treebanks and word lists."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from xparse.corpus.files.lines import display_name, read_lines
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

FORMAT_VERSION = 1
_VERSION = re.compile(r"#\s*xparse_analyses\s*=\s*(.*)")
# A form may hold a slash, and may end in pluses.
_MORPHEME = re.compile(r"([^+]+?\+*|\++)/([^/+\s]+)(?:\s*\+\s*(?=.)|$)")
_LONGEST_ANALYSIS = 1000


class Morpheme(NamedTuple):
    form: str
    tag: str


Analysis = tuple[Morpheme, ...]
AnalysedWord = tuple[str, Analysis]


@dataclass
class Analyses:
    text: list[list[AnalysedWord]] = field(default_factory=list)  # sentences of treebanks
    listed: list[AnalysedWord] = field(default_factory=list)  # entries of word lists


def read_analyses(
    paths: str | Path | Iterable[str | Path], encoding: str | None = None
) -> Analyses:
    """Read CoNLL-U treebanks, and word lists with lines like `evler<TAB>ev/N+ler/PL`."""
    analyses = Analyses()
    for path in expand_paths(paths):
        name, rest = display_name(path), read_lines(path, encoding)
        start = list(islice(rest, 200))
        lines = chain(start, rest)
        first = next((line for _, line in start if line.strip() and line[0] != "#"), "")
        if re.match(r"\s*1(-[0-9]+)?(\t[^\t]*){9}", first):
            analyses.text += _treebank_text(parse_conll(lines, name, trees=False), name)
        elif entries := list(_list_entries(lines, name)):
            analyses.listed += entries
        else:
            raise InputError("has no analyses", name)
    return analyses


def _treebank_text(sentences: Iterable[Sentence], name: str) -> Iterator[list[AnalysedWord]]:
    has_lemmas = False
    for sentence in sentences:
        has_lemmas = has_lemmas or any(lemma != "_" for lemma in sentence.lemmas)
        yield [(word, _column_analysis(sentence, i)) for i, word in enumerate(sentence.words)]
    if not has_lemmas:
        raise InputError("has no analyses: the LEMMA column is empty", name)


def _column_analysis(sentence: Sentence, index: int) -> Analysis:
    """`a+b` in LEMMA with `x+y` in XPOS is two morphemes; any other lemma is one."""
    # The Korean treebanks keep an auxiliary's morphemes in MISC.
    lemma = sentence.misc_value(index, "OrigLemma") or sentence.lemmas[index]
    lemma = unicodedata.normalize("NFC", sentence.forms[index] if lemma == "_" else lemma)
    forms, tags = lemma.split("+"), sentence.xpos[index].split("+")
    if len(forms) == len(tags) > 1 and all(forms):
        return tuple(map(Morpheme, forms, tags))
    return (Morpheme(lemma, sentence.tags[index] or "_" if tags[0] == "_" else tags[0]),)


def _list_entries(lines: Iterable[tuple[int, str]], name: str) -> Iterator[AnalysedWord]:
    for number, line in lines:
        line = unicodedata.normalize("NFC", line).strip()
        if (version := _VERSION.fullmatch(line)) and version[1] != str(FORMAT_VERSION):
            cause = f"this xparse reads analyses of format {FORMAT_VERSION} only; upgrade xparse"
            raise InputError(cause, name, number)
        if not line or (line[0] == "#" and not line.startswith("#\t")):
            continue
        cells = (cell.strip() for cell in line.split("\t" if "\t" in line else None))
        word, *columns = [_unquoted(cell) for cell in cells if cell and cell != '""'] or [""]
        analyses = [_listed_analysis(column) for column in columns]
        if not analyses or not all(analyses):
            cause = f"expected a word, a tab and an analysis like ev/N+ler/PL, found {line[:40]!r}"
            raise InputError(cause, name, number)
        yield from ((word, analysis) for analysis in analyses)


def _unquoted(cell: str) -> str:
    """Spreadsheets may put quotes round a cell."""
    return cell[1:-1].replace('""', '"') if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def _listed_analysis(text: str) -> Analysis:
    """Empty if the text is no analysis."""
    morphemes, end = [], 0
    while end < len(text):
        found = len(text) <= _LONGEST_ANALYSIS and _MORPHEME.match(text, end)
        if not found:
            return ()
        morphemes.append(Morpheme(found[1], found[2]))
        end = found.end()
    return tuple(morphemes)
