"""Glossed examples as a text and its translation."""

import logging
from collections.abc import Callable, Iterable, Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.corpus.igt.example import GlossOptions
from xparse.corpus.igt.reader import read_examples
from xparse.support.errors import InputError
from xparse.support.spool import Spool

log = logging.getLogger(__name__)


def as_sides(read: Callable[[OpenFile], Iterable[Unit]]) -> Callable[[OpenFile], Sides]:
    def sides(file: OpenFile) -> Sides:
        units = Spool(with_distinct_ids(read(file)))
        names = list({name: None for unit in units for name, text in unit.texts.items() if text})
        translations = [name for name in names if name != "text"]
        aliases = {"translation": translations[0]} if translations else {}
        return Sides(units, ["text", *translations], "text", aliases)

    return sides


def usable_examples(kind: str) -> Callable[[OpenFile], Sides]:
    """For the formats in which a line is known for text only by the glosses under it."""

    advice = f"; if the file is plain text, {AS_LINES}" * (kind == "three-line")

    def units(file: OpenFile) -> Iterator[Unit]:
        for result in read_examples(file, GlossOptions(kind, file.encoding)):
            if isinstance(result, InputError):
                log.warning("%s; skipped%s", result, advice)
                yield Unit(result.line or 0, None, {})
            else:
                sentence = result.sentence
                texts = {"text": sentence.surface_text(), "translation": result.translation}
                yield Unit(sentence.line, sentence.sent_id, texts)

    return as_sides(units)
