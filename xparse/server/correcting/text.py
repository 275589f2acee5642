"""The sentences to be corrected, with whatever glosses and translations their file has."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from xparse.corpus.igt.example import GlossedExample, GlossOptions
from xparse.corpus.igt.reader import holds_examples, read_glossed
from xparse.corpus.igt.sides import unsegmented
from xparse.corpus.inputs.document import Prose, open_document
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.parallel.origins import numbered
from xparse.corpus.reader import for_tokenizer, read_passages, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision_file import without_scores
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.select.review import without_marks
from xparse.server.correcting.record import without_record
from xparse.server.correcting.tree_file import text_key
from xparse.support.errors import InputError

_TRANSLATION = re.compile(r"#\s*(?:text[_\[]([a-z]{2,3})\]?|translation\w*|english_text)\s*=(.+)")


@dataclass(frozen=True)
class Task:
    """One sentence of the text. Where the file did not divide its words, the parser does."""

    sentence: Sentence
    is_raw: bool = False

    def divided_by(self, tokenizer: Tokenizer) -> Sentence:
        if not self.is_raw:
            return self.sentence
        words = tokenizer.passage(self.sentence.surface_text())
        return replace(words, comments=self.sentence.comments, breaks=())


def translations(sentence: Sentence) -> list[str]:
    found = filter(None, map(_TRANSLATION.fullmatch, sentence.comments))
    return [text for each in found if (text := each[2].strip())]


def read_tasks(path: str, options: ReadOptions, tokenizer: Tokenizer) -> dict[str, Task]:
    """By `text_key`, so that a text which occurs twice is corrected once."""
    glossed = list(_glossed(path, options))
    has_glosses = {
        _letters(t) for each in glossed for t in (each.written, each.sentence.surface_text())
    }
    tasks = [Task(unsegmented(each.sentence)) for each in glossed]
    tasks += _plain(path, options, tokenizer, has_glosses)
    if not tasks:
        raise InputError("has no sentences", path)
    by_key: dict[str, Task] = {}
    for task in tasks:
        by_key.setdefault(text_key(task.sentence), task)
    return by_key


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", text))).casefold()


def _glossed(path: str, options: ReadOptions) -> Iterator[GlossedExample]:
    reading = GlossOptions(encoding=options.encoding, letters=options.letters)
    is_detected = options.format == "auto" and not options.side and split_side(path)[1] is None
    if is_detected and holds_examples(path, reading):
        found = read_glossed([path], reading)
        yield from (each for each in found if isinstance(each, GlossedExample))


def _plain(
    path: str, options: ReadOptions, tokenizer: Tokenizer, left_out: set[str]
) -> Iterator[Task]:
    file, side = split_side(path)
    document = open_document(
        file, replace(for_tokenizer(options, tokenizer), side=side or options.side)
    )
    text = document.text(side or options.side)
    is_raw = isinstance(text, Prose) and read_passages(text, options, tokenizer)[1]
    others = {name: t for name, t in document.others(text).items() if isinstance(t, Prose)}
    translated = {}
    if others:
        name = min(others, key=lambda name: not name.lower().startswith(("en", "transl")))
        translated = {(p.sent_id, p.line): p.text.split() for p in others[name].passages()}
    passages = list(read_sentences(text, options, False, tokenizer))
    for passage, named in zip(passages, numbered(passages), strict=True):
        if not len(passage) or _letters(passage.surface_text()) in left_out:
            continue
        words = translated.get((passage.sent_id, passage.line))
        for part in named.split():
            sentence = without_record(without_marks(without_scores(part))).with_identity("")
            sentence.comments += [f"# translation = {' '.join(words)}"] if words else []
            unknown = [None] * len(sentence)
            yield Task(replace(sentence, tags=[*unknown], labels=[*unknown]), is_raw)
