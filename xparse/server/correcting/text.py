"""The sentences to be corrected, with whatever glosses and translations their file has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xparse.corpus.igt.beside_text import glossed_examples, letters_of
from xparse.corpus.igt.example import GlossedExample
from xparse.corpus.igt.sides import unsegmented
from xparse.corpus.inputs.document import Prose, open_document
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.parallel.origins import numbered
from xparse.corpus.reader import for_tokenizer, read_passages, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision_file import without_scores
from xparse.corpus.tokenize.habits import Habits
from xparse.corpus.tokenize.spacing import WORD_HINT
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.parsing.constraints import require_consistent
from xparse.select.review import without_marks
from xparse.server.correcting.record import without_record
from xparse.server.correcting.stored.tree_file import text_key
from xparse.server.tokens import multiword_around, with_value
from xparse.support.errors import InputError

_FIRST_SENTENCES = 1_000


@dataclass(frozen=True)
class Task:
    """One sentence of the text. Where the file did not divide its words, the parser does."""

    sentence: Sentence
    is_raw: bool = False
    given: Sentence | None = None  # with the text's own tags and tree
    habits: Habits | None = None  # of the whole text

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
        words = tokenizer.passage(self.surface, habits=self.habits)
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
    plain = _plain(path, options, tokenizer, keep)
    if not (found := list(_in_order(plain, glossed_examples(path, options)))):
        raise InputError("has no sentences", path)
    habits = Habits.of_text([s.surface_text() for s, is_raw in found[:_FIRST_SENTENCES] if is_raw])
    return [
        Task(require_consistent(s) if keep else bare(s), is_raw, None if is_raw else s, habits)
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


def _in_order(
    passages: Iterable[tuple[str, list[Sentence], bool]], glossed: Sequence[GlossedExample]
) -> Iterator[tuple[Sentence, bool]]:
    """A passage that has glosses is its glossed example. Each comes with whether it is raw."""
    places = defaultdict(list)
    for place, each in enumerate(glossed):
        for text in {letters_of(each.written), letters_of(each.sentence.surface_text())}:
            places[text].append(place)
    examples, given = [(unsegmented(each.sentence), False) for each in glossed], 0
    for text, sentences, is_raw in passages:
        if not glossed or (letters := letters_of(text)) not in places:
            yield from ((sentence, is_raw) for sentence in sentences)
        elif end := next((place + 1 for place in places[letters] if place >= given), 0):
            yield from examples[given:end]
            given = end
    yield from examples[given:]


def _plain(
    path: str, options: ReadOptions, tokenizer: Tokenizer, keep: bool
) -> Iterator[tuple[str, list[Sentence], bool]]:
    """Each passage's text, its sentences, and whether the tokenizer divided them."""
    file, side = split_side(path)
    document = open_document(
        file, replace(for_tokenizer(options, tokenizer), side=side or options.side)
    )
    text = document.text(side or options.side)
    written, is_raw = (
        read_passages(text, options, tokenizer) if isinstance(text, Prose) else ((), False)
    )
    # Zero-width spaces are not in a sentence's text, so dividing it again would lose them.
    hinted = {p.line for p in written if "\u200b" in p.text and WORD_HINT.search(p.text)}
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
        words = translated.get((passage.sent_id, passage.line))
        parts = [without_record(without_marks(without_scores(part))) for part in named.split()]
        sentences = [part.with_identity("") for part in parts if len(part)]
        for sentence in sentences if words else ():
            sentence.comments.append(f"# translation = {' '.join(words or ())}")
        yield passage.surface_text(), sentences, is_raw and passage.line not in hinted
