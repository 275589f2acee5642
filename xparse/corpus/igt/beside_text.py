"""A glossed file for the commands that read any text: each passage with its analysis."""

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


def letters_of(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", text))).casefold()


def _is_glossed(path: str | Path, options: ReadOptions, has_side: bool) -> bool:
    """A pipe is not looked into, as it can be read only once."""
    is_stored = Path(path).is_file() or Path(path).is_dir()
    reading = GlossOptions(encoding=options.encoding)
    return options.format == "auto" and is_stored and holds_examples(path, reading, has_side)


def _examples(path: str | Path, options: ReadOptions) -> list[GlossedExample]:
    reading = GlossOptions(
        encoding=options.encoding, letters=options.letters, needs_translation=False
    )
    try:
        return [each for each in read_glossed([path], reading) if isinstance(each, GlossedExample)]
    except InputError:  # as for a transcript with no tier of glosses, which is still a text
        return []


def glossed_examples(path: str | Path, options: ReadOptions) -> list[GlossedExample]:
    """Those of any input, with or without a translation. A named side has none."""
    has_side = bool(options.side or split_side(path)[1])
    return _examples(path, options) if not has_side and _is_glossed(path, options, False) else []


def read_analysed(
    path: str | Path, options: ReadOptions, trees: bool, tokenizer: Tokenizer
) -> Iterator[Sentence]:
    """As `read_sentences`, but a passage with glosses is one sentence, of the glossed words."""
    file, side = split_side(path)
    side = side or options.side
    if not _is_glossed(file, options, bool(side)):
        return read_sentences(path, options, trees, tokenizer)
    document = open_document(file, replace(for_tokenizer(options, tokenizer), side=side))
    text = document.text(side)
    passages = read_sentences(text, options, trees, tokenizer)
    if (sides := document.units) and sides.default and text is document.text():
        passages = _translated(passages, sides)
    return _analysed(passages, _examples(file, options))


def _translated(passages: Iterable[Sentence], sides: Sides) -> Iterator[Sentence]:
    others = [name for name in sides.names if name != sides.default]
    texts = {(unit.sent_id, unit.line): unit.texts for unit in sides.units}
    for passage in passages:
        own = texts.get((passage.sent_id, passage.line), {})
        added = [translation_comment(name, own[name]) for name in others if own.get(name)]
        yield replace(passage, comments=[*passage.comments, *added])


def _analysed(passages: Iterable[Sentence], examples: list[GlossedExample]) -> Iterator[Sentence]:
    waiting = defaultdict(list)
    for each in examples:
        for text in {letters_of(each.written), letters_of(each.sentence.surface_text())}:
            waiting[text, *_place(each.sentence)].append(each.sentence)
    for passage in passages:
        if alike := waiting.get((letters_of(passage.surface_text()), *_place(passage))):
            example = alike.pop(0).without_comment("sent_id")
            named = [f"# sent_id = {passage.sent_id}"] if passage.sent_id else []
            passage = replace(example, comments=named + example.comments)
        yield passage


def _place(sentence: Sentence) -> tuple[int, str | None]:
    """All of an ELAN tier has one line."""
    return sentence.line, sentence.metadata(START_TIME)
