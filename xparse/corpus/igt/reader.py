"""Reading glossed examples from files of any supported format."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from xparse.corpus.files.folders import members, unpacked
from xparse.corpus.files.office import document
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.refused import refuse_binary, refuse_markup
from xparse.corpus.igt.columns import finished
from xparse.corpus.igt.draft import Draft, Drafts
from xparse.corpus.igt.example import GlossedExample, GlossOptions, Results, attempt
from xparse.corpus.igt.readers import cldf, elan, flex, latex, markers, sheets, three_line
from xparse.corpus.igt.readers.treebank import read_treebank
from xparse.corpus.igt.readers.xigt import read_xigt
from xparse.corpus.scripture.usfm import is_usfm
from xparse.corpus.sentence import MAX_WORDS
from xparse.corpus.tables.rows import is_workbook
from xparse.support.errors import InputError


def _is_treebank(file: OpenFile) -> bool:
    has_words = any(re.match(r"1(\t[^\t]*){9}$", line) for line in file.filled)
    return has_words and any("=" in line for line in file.filled)


# A file has the first format that recognizes it.
_READERS: dict[str, tuple[Callable[[OpenFile], bool], Callable[..., Drafts | Results]]] = {
    "xigt": (lambda file: file.root in ("xigt-corpus", "igt"), read_xigt),
    "flex": (flex.is_flex, flex.read_flex),
    "elan": (lambda file: file.root == "ANNOTATION_DOCUMENT", elan.read_elan),
    "cldf": (cldf.is_cldf, cldf.read_cldf),
    "latex": (latex.is_latex, latex.read_latex),
    "sigmorphon": (markers.is_sigmorphon, markers.read_sigmorphon),
    "toolbox": (
        lambda file: markers.is_toolbox(file) and file.suffix != ".tex",
        markers.read_toolbox,
    ),
    "conllu": (_is_treebank, read_treebank),
    "sheet": (sheets.is_example_sheet, sheets.read_example_sheet),
    "three-line": (lambda file: False, three_line.read_three_line),
}
FORMATS = ("auto", *_READERS)
_SUFFIXES = (
    ".eaf",
    ".flextext",
    ".tex",
    ".xml",
    ".txt",
    ".sfm",
    ".csv",
    ".tsv",
    ".xlsx",
    ".conllu",
)


def read_glossed(paths: Iterable[str | Path], options: GlossOptions | None = None) -> Results:
    """Stream each example, with an id of its own, or the fault for which it must be skipped.

    A fault that spoils a whole file is raised. Faulty examples are counted when numbering, so
    that mending one changes no other's id.
    """
    options, used = options or GlossOptions(), set[str]()
    for file in (file for path in paths for file in _files(path, options)):
        stem = "_".join(Path(file.name).name.partition(".")[0].strip("<>").split())
        for number, result in enumerate(read_examples(file, options), 1):
            if isinstance(result, InputError):
                yield result
            elif max(len(result.sentence), len(result.translation.split())) > MAX_WORDS:
                yield result.sentence.error(f"the example has more than {MAX_WORDS:,} words")
            else:
                sent_id = result.sentence.sent_id or f"{stem}-{number}"
                while sent_id in used:
                    sent_id += f"_{number}"
                used.add(sent_id)
                yield _identified(result, sent_id, options.translation_language)
        file.skipped.report()


def holds_examples(path: str | Path, options: GlossOptions, needs_heading: bool = False) -> bool:
    """Whether it is in a format for glossed examples, other than a treebank.

    `needs_heading` is for a sheet in which another language might pass for the glosses.
    """
    try:
        if (file := next(_files(path, options), None)) is None:
            return False
        kind = _detect_format(file, options)
        if kind == "sheet" and needs_heading:
            return sheets.has_gloss_heading(file)
    except InputError:
        return False
    return three_line.is_three_line(file) if kind == "three-line" else kind != "conllu"


def _identified(example: GlossedExample, sent_id: str, language: str) -> GlossedExample:
    sentence = example.sentence
    if sentence.sent_id != sent_id:
        sentence = sentence.without_comment("sent_id")
    sentence = sentence.with_identity(sent_id)
    if example.translation and sentence.metadata(f"text_{language}") is None:
        sentence.comments.append(f"# text_{language} = {example.translation}")
    return replace(example, sentence=sentence)


def _files(path: str | Path, options: GlossOptions) -> Iterator[OpenFile]:
    folder = unpacked(path)
    if folder is None:
        yield OpenFile(path, options.encoding)
        return
    inside = [folder.path, *(each for each in sorted(folder.path.iterdir()) if each.is_dir())]
    dataset = next(filter(None, map(cldf.dataset_file, inside)), None)
    found = [dataset] if dataset else members(folder.path, _SUFFIXES, recursive=True)
    found = found or members(folder.path, document.SUFFIXES, recursive=True)
    if not found:
        raise InputError(f"holds no file ending in {', '.join(_SUFFIXES)}", path)
    for each in found:
        file = folder.open(each, options.encoding)
        # A grammar's folder has chapters with no example.
        if file.suffix != ".tex" or latex.is_latex(file):
            yield file


def read_examples(file: OpenFile, options: GlossOptions) -> Results:
    refuse_binary(file.path, file.name)
    kind = _detect_format(file, options) if options.format == "auto" else options.format
    if kind not in _READERS:
        raise InputError(f"unknown format {kind!r}; choose from {', '.join(FORMATS)}")
    for result in _READERS[kind][1](file, options):
        yield attempt(finished, result, options) if isinstance(result, Draft) else result


def _detect_format(file: OpenFile, options: GlossOptions) -> str:
    if is_workbook(file.path):
        return "sheet"
    if is_usfm(file):
        cause = "is USFM, which has no glosses; give it to train as data.target"
        raise InputError(cause, file.name)
    kind = next((name for name, (recognizes, _) in _READERS.items() if recognizes(file)), None)
    if kind in (None, "sheet"):
        refuse_markup(file, "name its format with --format")
    return kind or ("toolbox" if options.markers else "three-line")
