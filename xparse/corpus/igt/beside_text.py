"""A glossed file for the commands that read any text: each passage with its analysis."""

import logging
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from xparse.corpus.formats.passage import Sides
from xparse.corpus.igt.example import GlossedExample, GlossOptions
from xparse.corpus.igt.reader import holds_examples, read_glossed
from xparse.corpus.igt.translations import translation_comment
from xparse.corpus.inputs.document import open_document
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.reader import for_tokenizer, read_sentences
from xparse.corpus.sentence import START_TIME, Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_Comments = dict[tuple[str | None, int], list[str]]  # by the id and line of a passage


def letters_of(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", text))).casefold()


def _is_glossed(path: str | Path, options: ReadOptions, needs_heading: bool) -> bool:
    """A pipe is not looked into, as it can be read only once."""
    is_stored = Path(path).is_file() or Path(path).is_dir()
    reading = GlossOptions(encoding=options.encoding)
    return options.format == "auto" and is_stored and holds_examples(path, reading, needs_heading)


def _results(path: str | Path, options: ReadOptions) -> list[GlossedExample | InputError]:
    reading = GlossOptions(
        encoding=options.encoding, letters=options.letters, needs_translation=False
    )
    try:
        return list(read_glossed([path], reading))
    except InputError:  # as for a transcript with no tier of glosses, which is still a text
        return []


def _examples(results: Iterable[GlossedExample | InputError]) -> list[GlossedExample]:
    return [each for each in results if isinstance(each, GlossedExample)]


def glossed_examples(path: str | Path, options: ReadOptions) -> list[GlossedExample]:
    """Those of any input, with or without a translation. A named side has none."""
    has_side = bool(options.side or split_side(path)[1])
    is_glossed = not has_side and _is_glossed(path, options, needs_heading=False)
    return _examples(_results(path, options)) if is_glossed else []


def read_analysed(
    path: str | Path, options: ReadOptions, trees: bool, tokenizer: Tokenizer
) -> Iterator[Sentence]:
    """As `read_sentences`, but a passage with glosses is one sentence, of the glossed words."""
    file, side = split_side(path)
    side = side or options.side
    if not _is_glossed(file, options, needs_heading=True):
        return read_sentences(path, options, trees, tokenizer)
    examples = _examples(results := _results(file, options))
    try:
        document = open_document(file, replace(for_tokenizer(options, tokenizer), side=side))
        text = document.text(side)
    except InputError:  # of a sheet, only the glosses may tell which column is the text
        if side or not examples:
            raise
        for fault in (each for each in results if isinstance(each, InputError)):
            log.warning("%s; skipped", fault)
        return (each.sentence for each in examples)
    passages = read_sentences(text, options, trees, tokenizer)
    sides = document.units
    translations = (
        _translations(sides) if sides and sides.default and text is document.text() else {}
    )
    return _analysed(passages, examples, translations)


def _translations(sides: Sides) -> _Comments:
    others = [name for name in sides.names if name != sides.default]
    return {
        (unit.sent_id, unit.line): [
            translation_comment(name, unit.texts[name]) for name in others if unit.texts.get(name)
        ]
        for unit in sides.units
    }


def _analysed(
    passages: Iterable[Sentence], examples: list[GlossedExample], translations: _Comments
) -> Iterator[Sentence]:
    waiting = defaultdict(list)
    for each in examples:
        for text in {letters_of(each.written), letters_of(each.sentence.surface_text())}:
            waiting[text, each.sentence.line].append(each.sentence)
    for passage in passages:
        alike = waiting.get((letters_of(passage.surface_text()), passage.line), [])
        start = passage.metadata(START_TIME)  # as all of an ELAN tier has one line
        if found := next((s for s in alike if start in (None, s.metadata(START_TIME))), None):
            alike.remove(found)
            example = found.without_comment("sent_id")
            named = [f"# sent_id = {passage.sent_id}"] if passage.sent_id else []
            yield replace(example, comments=named + example.comments)
        elif added := translations.get((passage.sent_id, passage.line)):
            yield from (replace(part, comments=part.comments + added) for part in passage.split())
        else:
            yield passage
