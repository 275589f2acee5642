"""Reading glossed examples from files of any supported format."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.igt.cldf import dataset_file, read_cldf
from xparse.corpus.igt.example import GlossedExample, GlossedFile, Results
from xparse.corpus.igt.flex import read_flex
from xparse.corpus.igt.markers import read_sigmorphon, read_toolbox
from xparse.corpus.igt.three_line import read_three_line
from xparse.corpus.igt.treebank import read_treebank
from xparse.corpus.igt.xigt import read_xigt
from xparse.corpus.reader import MAX_WORDS
from xparse.corpus.textfile import display_name, read_lines
from xparse.support.errors import InputError

_READERS = {
    "three-line": read_three_line,
    "toolbox": read_toolbox,
    "sigmorphon": read_sigmorphon,
    "xigt": read_xigt,
    "flex": read_flex,
    "cldf": read_cldf,
    "conllu": read_treebank,
}
FORMATS = ("auto", *_READERS)
_DETECTION_LINES = 500
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w.-]+)""", re.IGNORECASE)


@dataclass(frozen=True)
class GlossOptions:
    format: str = "auto"
    encoding: str | None = None
    translation_language: str = "en"
    markers: Mapping[str, str] = field(default_factory=dict)  # Toolbox: role to marker


def read_glossed(paths: Iterable[str | Path], options: GlossOptions | None = None) -> Results:
    """Stream each example, with an id of its own, or the fault for which it must be skipped.

    A fault that spoils a whole file is raised. Faulty examples are counted when numbering, so
    that mending one changes no other's id.
    """
    options, used = options or GlossOptions(), set[str]()
    for path in paths:
        stem = "_".join(Path(display_name(path)).name.partition(".")[0].strip("<>").split())
        for number, result in enumerate(_read_file(path, options), 1):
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


def _identified(example: GlossedExample, sent_id: str, language: str) -> GlossedExample:
    sentence = example.sentence
    if sentence.sent_id != sent_id:
        others = [c for c in sentence.comments if c[1:].partition("=")[0].strip() != "sent_id"]
        sentence = replace(sentence, comments=others)
    sentence = sentence.with_identity(sent_id)
    if sentence.metadata(f"text_{language}") is None:
        sentence.comments.append(f"# text_{language} = {example.translation}")
    return replace(example, sentence=sentence)


def _read_file(path: str | Path, options: GlossOptions) -> Results:
    if Path(path).is_dir():
        path = dataset_file(Path(path))
    name = display_name(path)
    lines = read_lines(path, options.encoding or _declared_encoding(path))
    start = list(islice(lines, _DETECTION_LINES))
    kind = options.format
    if kind == "auto":
        kind = "toolbox" if options.markers else detect_format([line for _, line in start], name)
    if kind not in _READERS:
        raise InputError(f"unknown format {kind!r}; choose from {', '.join(FORMATS)}")
    read = partial(read_cldf, encoding=options.encoding) if kind == "cldf" else _READERS[kind]
    file = GlossedFile(name, options.translation_language, options.markers)
    return read(chain(start, lines), file)


def _declared_encoding(path: str | Path) -> str | None:
    if str(path) == "-" or not Path(path).is_file():
        return None
    with Path(path).open("rb") as stream:
        declared = _DECLARED_ENCODING.match(stream.read(200).decode("latin-1"))
    return declared[1] if declared else None


def detect_format(start: list[str], name: str) -> str:
    """The format that a file's first lines show."""
    lines = [line.strip() for line in start if line.strip()]
    first, text = lines[0] if lines else "", "\n".join(lines)
    if re.match(r"<(\?xml|!--|!DOCTYPE|xigt-corpus|document)", first):
        if re.search(r"<(xigt-corpus|igt)\b", text):
            return "xigt"
        if re.search(r"<(document|interlinear-text)\b", text):
            return "flex"
        raise InputError("the XML is neither Xigt nor FLEx interlinear text", name, 1)
    if re.match(r'\{\s*"', text) or any("translated_text" in line.lower() for line in lines[:9]):
        return "cldf"
    markers = [line.split()[0][1:] for line in lines if line.startswith("\\")]
    if len(markers) > len(lines) / 3:
        return "sigmorphon" if {"l"} <= set(markers) <= set("tmpgl") else "toolbox"
    if any(re.match(r"1(\t[^\t]*){9}$", line) and "=" in text for line in lines):
        return "conllu"
    return "three-line"
