"""The sentences to be corrected, with whatever glosses and translations their file has."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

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
from xparse.model.constraints import require_consistent
from xparse.select.review import without_marks
from xparse.server.correcting.record import without_record
from xparse.server.correcting.stored.tree_file import text_key
from xparse.server.tokens import multiword_around, with_value
from xparse.support.errors import InputError


@dataclass(frozen=True)
class Task:
    """One sentence of the text. Where the file did not divide its words, the parser does."""

    sentence: Sentence
    is_raw: bool = False
    given: Sentence | None = None  # with the text's own tags and tree

    @cached_property
    def surface(self) -> str:
        return self.sentence.surface_text()

    @cached_property
    def sent_id(self) -> str | None:
        return self.sentence.sent_id

    @cached_property
    def key(self) -> str:
        return text_key(self.sentence)

    def divided_by(self, tokenizer: Tokenizer) -> Sentence:
        if not self.is_raw:
            return self.sentence
        words = tokenizer.passage(self.surface)
        *_, (_, is_spaced) = self.sentence.tokens()
        if not is_spaced and not multiword_around(words, len(words) - 1):
            words.misc[-1] = with_value(words.misc[-1], "SpaceAfter", "No")
        return replace(words, comments=self.sentence.comments, breaks=())


def bare(sentence: Sentence) -> Sentence:
    """Without tags, heads and relations, but with all its other columns."""
    unknown = [None] * len(sentence)
    return replace(sentence, tags=[*unknown], heads=[*unknown], labels=[*unknown])


def read_text(
    path: str, options: ReadOptions, tokenizer: Tokenizer, keep: bool = False
) -> list[Task]:
    """In the text's order. With `keep`, its own tags and trees start out as fixed."""
    glossed = list(_glossed(path, options))
    has_glosses = {
        _letters(t) for each in glossed for t in (each.written, each.sentence.surface_text())
    }
    found = [(unsegmented(each.sentence), False) for each in glossed]
    found += _plain(path, options, tokenizer, has_glosses, keep)
    if not found:
        raise InputError("has no sentences", path)
    if glossed and all(sentence.line for sentence, _ in found):
        found.sort(key=lambda pair: pair[0].line)
    return [
        Task(require_consistent(s) if keep else bare(s), is_raw, None if is_raw else s)
        for s, is_raw in found
    ]


def by_key(tasks: Iterable[Task]) -> dict[str, Task]:
    """A text that occurs twice is corrected once."""
    first: dict[str, Task] = {}
    for task in tasks:
        first.setdefault(task.key, task)
    return first


def read_tasks(path: str, options: ReadOptions, tokenizer: Tokenizer) -> dict[str, Task]:
    return by_key(read_text(path, options, tokenizer))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", text))).casefold()


def _glossed(path: str, options: ReadOptions) -> Iterator[GlossedExample]:
    reading = GlossOptions(encoding=options.encoding, letters=options.letters)
    is_detected = options.format == "auto" and not options.side and split_side(path)[1] is None
    if is_detected and holds_examples(path, reading):
        found = read_glossed([path], reading)
        yield from (each for each in found if isinstance(each, GlossedExample))


def _plain(
    path: str, options: ReadOptions, tokenizer: Tokenizer, left_out: set[str], keep: bool
) -> Iterator[tuple[Sentence, bool]]:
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
    try:  # even trees that are ignored say which arcs the enhanced graph goes with
        passages = list(read_sentences(text, options, True, tokenizer))
    except InputError:
        if keep or isinstance(text, Prose):
            raise
        passages = list(read_sentences(text, options, False, tokenizer))
    for passage, named in zip(passages, numbered(passages), strict=True):
        if not len(passage) or _letters(passage.surface_text()) in left_out:
            continue
        words = translated.get((passage.sent_id, passage.line))
        for part in named.split():
            sentence = without_record(without_marks(without_scores(part))).with_identity("")
            sentence.comments += [f"# translation = {' '.join(words)}"] if words else []
            yield sentence, is_raw
