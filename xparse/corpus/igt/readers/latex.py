"""Glossed examples in LaTeX, as the packages gb4e, linguex and expex set them."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import Reason
from xparse.corpus.formats.passage import Unit
from xparse.corpus.igt.draft import Draft, Drafts, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.latex_text import JOINING_SPACE, Converter
from xparse.corpus.igt.readers.tiers import glossed_words, split_tiers
from xparse.corpus.igt.translations import bare_translation
from xparse.corpus.igt.words import Word
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_OPENING = re.compile(r"\\(gl{2,6}|begingl)(?![A-Za-z])|\\(exg|[a-f]g)\.")
# What ends an example's translation: the next example or part, or the end of a paragraph.
_CLOSING = re.compile(
    r"\\(?:z|zl|ex|ea|eal|xe|a|pex|endgl|end|begin|item|sn|exi|exr)(?![A-Za-z])|\\[b-f]\.|\n\s*\n"
)
_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\d.]+\w+\])?")
_TRANSLATION = re.compile(r"\\(?:glt|trans|glft)(?![A-Za-z])")
_EXPEX_ROW = re.compile(r"\\(gl[a-z]+)(?:\[[^\]]*\])?(.*)", re.S)
_LABEL = re.compile(r"\\label\{([^{}]*)\}|\\(?:p?ex~?|a)<([\w:.-]+)>")
_JUDGEMENT = re.compile(r"\[\s*\\?([*?#%]{1,3})\s*\]\s*\{\s*(?:\\label\{[^{}]*\}\s*)?\Z")
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?\s*\{?|def\s*)\\([A-Za-z]+)\}?\s*\{((?:[^{}#]|\{[^{}#]*\}){0,200})\}"
)
_LONGEST_EXAMPLE = 20_000
_PROSE = Reason("glosses, and the prose round the examples")


@dataclass(frozen=True)
class _RawExample:
    line: int
    label: str | None
    rows: list[str]  # the words, and the lines under them
    translation: str


def is_latex(file: OpenFile) -> bool:
    if file.suffix == ".tex" and file.is_regular:
        return any(_OPENING.search(line) for _, line in file.lines())
    return any(_OPENING.search(line) for line in file.filled)


def _raw_examples(file: OpenFile, written: Iterable[str]) -> Iterator[_RawExample]:
    # A line of nothing but a comment is no blank line, which would end an example.
    lines = (_COMMENT.sub(r"\1", t) or "{}" * ("%" in t) for t in written)
    source = "\n".join(lines)
    convert = Converter(dict(_DEFINITION.findall(source)))
    openings = list(_OPENING.finditer(source))
    line, counted, previous_end = 1, 0, 0
    for opening, following in zip(openings, [*openings[1:], None], strict=False):
        line, counted = line + source.count("\n", counted, opening.start()), opening.start()
        end = min(following.start() if following else len(source), counted + _LONGEST_EXAMPLE)
        before = source[max(previous_end, counted - 300) : counted]
        body = source[opening.end() : end]
        rows, translation = _expex(body) if opening[1] == "begingl" else _gb4e(body, opening[1])
        previous_end = opening.end() + (found.start() if (found := _CLOSING.search(body)) else 0)
        labels = _LABEL.findall(before.rpartition("\\z")[2] + " ".join(rows[:1]))
        convert.unknown.clear()
        texts = [convert(row) for row in rows[:1]]
        for name in sorted(convert.unknown):
            log.warning("%s:%d: \\%s is not known, and is left out", file.name, line, name)
        texts += map(convert, rows[1:])
        if texts and (judged := _JUDGEMENT.search(before)):
            texts[0] = judged[1] + texts[0].lstrip()
        label = "".join(labels[-1]) if labels else None
        yield _RawExample(line, label, texts, convert(translation).replace(JOINING_SPACE, " "))


def _gb4e(body: str, command: str | None) -> tuple[list[str], str]:
    """linguex has two rows, and its translation needs no command."""
    count = len(command) - 1 if command else 2
    body = _CLOSING.split(re.sub(r"\n\s*\n\s*(?=\\(glt|trans))", "\n", body), maxsplit=1)[0]
    aligned, *marked = _TRANSLATION.split(body)
    *rows, rest = _ROW_END.split(aligned, maxsplit=count)
    rows += [rest] * (len(rows) < count and bool(marked))
    return rows, _ROW_END.split(marked[0] if marked else rest)[0]


def _expex(body: str) -> tuple[list[str], str]:
    found = filter(None, map(_EXPEX_ROW.search, body.partition("\\endgl")[0].split("//")))
    rows = [(row[1], row[2]) for row in found if row[1] != "glpreamble"]
    # @ closes the gap between two columns, and + breaks the line.
    aligned = [re.sub(r"(?<!\S)[@+](?!\S)", "", text) for name, text in rows if name != "glft"]
    if aligned:
        aligned[0] = re.sub(r"(?<!\S)\{\}(?!\S)", "Ø", aligned[0].replace("\n{}\n", "\n"))
    return aligned, next((text for name, text in rows if name == "glft"), "")


def latex_texts(file: OpenFile) -> Iterator[Unit]:
    written, kept = [line for _, line in file.lines()], list[str]()
    for raw in _raw_examples(file, written):
        words = "".join(raw.rows[:1]).replace(JOINING_SPACE, " ").split()
        text = " ".join(re.sub(r"[][]", "", word) for word in words if word not in "Ø∅")
        texts = {"text": text, "translation": bare_translation(raw.translation)}
        kept += (raw.label or "", *texts.values())
        yield Unit(raw.line, raw.label, texts)
    file.skipped.add_rest(_PROSE, written, kept, 1)


def read_latex(file: OpenFile, options: GlossOptions) -> Drafts:
    written = (line for _, line in file.lines())
    return (attempt(_example, raw, file.name) for raw in _raw_examples(file, written))


def _example(raw: _RawExample, path: str) -> Draft:
    if len(raw.rows) < 2:
        raise InputError("expected a row of words and a row of glosses", path, raw.line)
    # LaTeX makes one gap of any run of spaces.
    rows = [" ".join(row.split()) for row in raw.rows]
    words = glossed_words(split_tiers(rows, raw.translation), path, raw.line)
    return Draft(punctuated(list(map(_spaced, words))), raw.translation, raw.label, path, raw.line)


def _spaced(word: Word) -> Word:
    def spaced(text: str) -> str:
        return text.replace(JOINING_SPACE, " ")

    morphemes = (m._replace(gloss=spaced(m.gloss)) for m in word.morphemes)
    glossed = word._replace(gloss=spaced(word.gloss), morphemes=tuple(morphemes))
    return glossed._replace(category=spaced(word.category)).respelled(spaced)
