"""`xparse convert`: an input's text as xparse reads it, to look at before training."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from xparse.cli import options
from xparse.corpus.files.skipped import listing
from xparse.corpus.inputs.document import Text, Treebank, open_document
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.parallel.origins import numbered
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.layout import BREAKING_SPACE, unescaped
from xparse.corpus.tokenize.spacing import visible
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("convert")
    parser.add_argument("input", metavar="INPUT", help="a file, a folder or an archive; - is stdin")
    shown = parser.add_mutually_exclusive_group()
    shown.add_argument(
        "--words", action="store_true", help="write a sentence a line, with its words apart"
    )
    shown.add_argument(
        "--skipped", action="store_true", help="write what is left out, with its place and kind"
    )
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    options.protect(chosen.output, chosen.input)
    reading, (path, side) = options.read_options(chosen), split_side(chosen.input)
    reading, count = replace(reading, side=side or chosen.side), 0
    with listing(chosen.skipped) as skipped, open_output(chosen.output) as stream:
        document = open_document(path, reading)
        if reading.side and "" in document.texts:
            log.warning("%s has one text, so there is no side to choose", document.name)
        text = document.text(reading.side)
        for sent_id, line in _sentences(text, reading) if chosen.words else _units(text, reading):
            stream.write("" if chosen.skipped else f"{sent_id}\t{line}\n")
            count += 1
        if skipped.pieces is not None:
            for reason, piece, number, name in skipped.pieces:
                stream.write(f"{name}:{number}\t{reason.what}\t{piece}\n")
        elif not count:
            raise InputError("has no text", document.name)
    others = f"; the other sides are {', '.join(names)}" if (names := document.others(text)) else ""
    log.info("Read %d %s%s", count, "sentences" if chosen.words else "units", others)
    if kinds := [f"{letters:,} of {what}" for what, letters in skipped.letters.most_common()]:
        log.info("Letters left out, which --skipped lists: %s", "; ".join(kinds))


def _units(text: Text, reading: ReadOptions) -> Iterator[tuple[str | None, str]]:
    if isinstance(text, Treebank):
        sentences = filter(len, numbered(read_sentences(text, reading, trees=False)))
        yield from ((sentence.sent_id, sentence.surface_text()) for sentence in sentences)
        return
    for number, passage in enumerate(text.passages(), 1):
        shown = passage.text if reading.format == "raw" else unescaped(passage.text)
        if line := BREAKING_SPACE.sub(" ", visible(shown)).strip():
            merged = f"-{number + passage.places - 1}" * (passage.places > 1)
            yield passage.sent_id or f"{number}{merged}", line


def _sentences(text: Text, reading: ReadOptions) -> Iterator[tuple[str | None, str]]:
    passages = filter(len, numbered(read_sentences(text, reading, trees=False)))
    return ((s.sent_id, " ".join(s.forms)) for passage in passages for s in passage.split())
