"""Reading sentences from an input of any supported format."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.formats.passage import Passage, first_passages
from xparse.corpus.inputs.document import Prose, Text, Treebank, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.sentence import PART_OF, POSITION, Sentence
from xparse.corpus.tokenize.habits import Habits
from xparse.corpus.tokenize.layout import given_words, looks_raw, unescaped
from xparse.corpus.tokenize.scripts import require_segmented
from xparse.corpus.tokenize.tokenizer import Tokenizer, Translations
from xparse.corpus.tokenize.unspaced.clusters import has_word_spaces, is_unspaced_script
from xparse.support.spool import Spool

log = logging.getLogger(__name__)

PASSAGE_FACTOR = 10  # a line of several sentences may have this many times the words of one
_DETECTION_PASSAGES = 200
_HABITS_PASSAGES = 1_000
_LEARNING_PASSAGES = 50_000
_LEARNING_SENTENCES = 5_000


def read_sentences(
    path: str | Path | Text,
    options: ReadOptions | None = None,
    trees: bool = True,
    tokenizer: Tokenizer | None = None,
) -> Iterator[Sentence]:
    """Stream the sentences at `path`; `-` is stdin. With `trees` off, no heads or labels are read.

    A line or verse of raw text is one passage, which `Sentence.split` divides. With no `tokenizer`,
    one is learned from the text. An empty line of text, like a skipped sentence, is a sentence of
    no words, so that positions in a parallel corpus do not shift.
    """
    options = options or ReadOptions()
    text = path if isinstance(path, Text) else open_text(path, for_tokenizer(options, tokenizer))
    if isinstance(text, Treebank):
        return _within_limit(text.sentences(trees), text.name, options)
    passages, is_raw = read_passages(text, options, tokenizer)
    if is_raw and tokenizer is None:
        first = Spool(islice(passages, _LEARNING_PASSAGES))
        tokenizer = Tokenizer.learn(passage.text for passage in first)
        passages = chain(first, passages)
    chosen = tokenizer.with_letters(options.letters) if is_raw and tokenizer else None
    start = first_passages(passages, _HABITS_PASSAGES if chosen else 0)
    if chosen and not chosen.lexicon:
        _require_segmented(start, text)
    habits = Habits.of_text([passage.text for passage in start if passage.text])
    sentences = (_sentence(each, text.name, chosen, habits) for each in chain(start, passages))
    return _within_limit(sentences, text.name, options)


def for_tokenizer(options: ReadOptions, tokenizer: Tokenizer | None) -> ReadOptions:
    """With those of its letters that a reader would take for markup, such as USFM's `~`."""
    known = set(tokenizer.letters.inside) & set("~°*†") if tokenizer else ()
    return replace(options, letters=options.letters + "".join(sorted(known)))


def read_passages(
    text: Prose, options: ReadOptions, tokenizer: Tokenizer | None = None
) -> tuple[Iterator[Passage], bool]:
    """The passages, and whether they are running text and not tokenized."""
    passages = text.passages()
    if options.format != "raw":
        passages = (passage._replace(text=unescaped(passage.text)) for passage in passages)
    start = first_passages(passages, _DETECTION_PASSAGES)
    texts, is_raw = [p.text for p in start if p.text.strip()], options.format == "raw"
    if texts and options.format != "tokenized":
        if not (is_raw or options.prefer_tokenized):
            is_raw = _lacks_spaces(texts) or looks_raw(texts, tokenizer)
        if not is_raw:
            _require_segmented(start, text)
    return chain(start, passages), is_raw


def _lacks_spaces(texts: Sequence[str]) -> bool:
    return is_unspaced_script(texts) and not has_word_spaces(" ".join(texts))


def _require_segmented(start: Sequence[Passage], text: Prose) -> None:
    if filled := [passage for passage in start if passage.text.strip()][:_DETECTION_PASSAGES]:
        first = filled[0]
        require_segmented([passage.text for passage in filled], first.path or text.name, first.line)


def plain_lines(text: Text) -> Iterator[str]:
    """The first passages or sentences, as they are written."""
    if isinstance(text, Treebank):
        return (s.surface_text() for s in islice(text.sentences(False), _LEARNING_SENTENCES))
    return (passage.text for passage in islice(text.passages(), _LEARNING_PASSAGES))


def learn_tokenizer(
    text: Text,
    options: ReadOptions,
    is_generic: bool = False,
    more: Iterable[str] = (),
    translations: Translations = tuple,
) -> Tokenizer:
    """From running text, or from the words of a treebank or a tokenized text.

    `more` and `translations` are as for `Tokenizer.learn`.
    """
    if isinstance(text, Treebank):
        sentences = islice(text.sentences(False), _LEARNING_SENTENCES)
        learned = Tokenizer.from_words(sentence.words for sentence in sentences)
    else:
        passages, is_raw = read_passages(text, options)
        texts = (passage.text for passage in islice(passages, _LEARNING_PASSAGES))
        if is_raw:
            learned = Tokenizer.learn(texts, is_generic, more, translations)
        else:
            learned = Tokenizer.from_words(map(given_words, texts))
    return learned.with_letters(options.letters)


def translated_words(text: Prose, sources: Iterable[Sequence[Sentence]]) -> list[set[str]]:
    """For each passage that a tokenizer learns from, its words in the first source that fits."""
    passages = islice(text.passages(), _LEARNING_PASSAGES)
    keys = [passage.sent_id or place for place, passage in enumerate(passages)]
    for source in sources:
        words: dict[str | int, set[str]] = {key: set() for key in keys}
        for place, sentence in enumerate(source):
            key = sentence.metadata(PART_OF) or sentence.sent_id
            words.get(key if key in words else place, set()).update(map(str.lower, sentence.forms))
        if 2 * sum(map(bool, words.values())) > len(words):
            return [words[key] for key in keys]
    return []


def _sentence(passage: Passage, name: str, tokenizer: Tokenizer | None, habits: Habits) -> Sentence:
    """Without a tokenizer, the passage is one sentence whose words stand between spaces."""
    place = passage.sent_id, passage.path or name, passage.line
    if tokenizer:
        sentence = tokenizer.passage(passage.text, *place, habits)
    else:
        sentence = Sentence.from_words(given_words(passage.text), *place)
    sentence.comments += passage.comments
    if passage.places > 1:
        last = passage.line + passage.places - 1
        sentence.comments.append(f"# {POSITION} = {passage.line}-{last}")
    return sentence


def _within_limit(
    sentences: Iterable[Sentence], name: str, options: ReadOptions
) -> Iterator[Sentence]:
    limit, skipped = options.max_words, 0
    for sentence in sentences:
        if not (excess := _excess(sentence, limit)):
            yield sentence
        elif options.skip_long:
            skipped += 1
            yield Sentence.from_words([], sentence.sent_id, sentence.path, sentence.line)
        else:
            raise sentence.error(
                f"{excess}; split it, or skip such sentences with --skip-long "
                "(data.skip_long=true for train)"
            )
    if skipped:
        log.warning("%s: skipped %d sentences of over %d words", name, skipped, limit)


def _excess(sentence: Sentence, limit: int) -> str | None:
    if len(sentence) <= limit:
        return None
    longest = max(end - start for start, end in sentence.spans())
    if longest > limit:
        return f"the sentence has {longest:,} words and the limit is {limit:,}"
    if len(sentence) > PASSAGE_FACTOR * limit:
        return f"the line has {len(sentence):,} words and the limit is {PASSAGE_FACTOR * limit:,}"
    return None
