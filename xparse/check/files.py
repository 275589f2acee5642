"""Reading trees in order to check them: a sentence that cannot be read does not hide the rest."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.formats.table import FORMATS, format_of
from xparse.corpus.inputs.document import Treebank, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError


def read_leniently(path: Path, options: ReadOptions) -> Iterator[Sentence | InputError]:
    """Each sentence, or why it cannot be read. A file that has no trees at all is refused."""
    if path.suffix.lower() == ".zip" or path.is_dir():
        text = open_text(path, options)
        if not isinstance(text, Treebank):
            raise InputError("is not a treebank in CoNLL-U", path)
        yield from text.sentences(True)
        return
    file = OpenFile(path, options.encoding)
    kind = format_of(file, options.format)
    if kind is FORMATS["tagged"]:
        yield from kind.sentences(file, True)  # type: ignore[union-attr]
        return
    if kind not in (FORMATS["conllu"], FORMATS["conllx"]):
        raise InputError("is not a treebank in CoNLL-U", file.name)
    for block in _blocks(file.lines()):
        try:
            yield from parse_conll(block, file.name, conllx=kind is FORMATS["conllx"])
        except InputError as fault:
            yield fault


def _blocks(lines: Iterable[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    block, has_words = [], False
    for number, line in lines:
        block.append((number, line))
        if line.strip():
            has_words = has_words or line[0] != "#"
        elif has_words:
            yield block
            block, has_words = [], False
    yield block
