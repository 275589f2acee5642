"""The texts of a run, each read when it is first needed."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.inputs import document
from xparse.corpus.inputs.document import Document, Prose, open_document, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import split_side
from xparse.corpus.own_text import read_own_text, with_word_list
from xparse.corpus.parallel.origins import as_passages, numbered
from xparse.corpus.reader import learn_tokenizer, plain_lines, read_sentences, translated_words
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import decode_supervision
from xparse.corpus.tables.tag_map import map_tags
from xparse.corpus.tables.word_list import WordList, read_word_list
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.pipeline.coverage import POOR_COVERAGE, known_share, word_counts
from xparse.pipeline.run_files import RunFiles
from xparse.pipeline.settings import DataSettings
from xparse.support.cache import digest
from xparse.support.errors import InputError
from xparse.support.spool import Computed, Spool

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Text:
    """One file's or one side's sentences, or passages if it is raw."""

    name: str
    key: str
    sentences: Sequence[Sentence]

    @cached_property
    def has_trees(self) -> bool:
        return any(sentence.has_tree for sentence in self.sentences)

    @cached_property
    def word_counts(self) -> Counter[str]:
        return word_counts(self.sentences)

    @property
    def analyses(self) -> Sequence[Supervision]:
        return Computed(len(self.sentences), lambda i: decode_supervision(self.sentences[i]))


@dataclass(frozen=True)
class Target:
    """The text in the language to be parsed. Its trees are never read."""

    key: str
    passages: Sequence[Sentence]
    sentences: Sequence[Sentence]
    has_tags: bool


def _as_read(sentences: Sequence[Sentence]) -> str:
    """A key that follows every change in how the words are found."""
    return digest((s.comments, s.forms, s.misc, s.breaks) for s in sentences)


class RunData(RunFiles):
    """`keeps_tags` says whether the target's own tags may be used."""

    def __init__(self, settings: DataSettings, keeps_tags: bool = False) -> None:
        super().__init__(settings)
        self.keeps_tags, self._is_generic = keeps_tags, settings.orthography == "generic"
        self._treebanks: dict[Path, Text] = {}

    def read_small_files(self) -> None:
        """A fault in the files that are used last must not wait for hours of training."""
        _ = self.words, self.own_text, self.annotated("gold")

    @cached_property
    def target_path(self) -> Path:
        if len(self.paths["target"]) != 1:
            raise InputError("data.target must be one file, except under regime=supervised")
        return self.paths["target"][0]

    @cached_property
    def _document(self) -> tuple[Document, document.Text]:
        """The first target's document, and its side in the target language."""
        path, side = split_side(self.paths["target"][0])
        side = side or self.settings.side
        whole = open_document(path, replace(self.reading, side=side))
        if side and "" in whole.texts:
            log.warning("%s has one text, so data.side does not choose in it", path)
        return whole, whole.text(side or ("target" if whole.is_bitext else None))

    @cached_property
    def tokenizer(self) -> Tokenizer:
        learned = Tokenizer().with_letters(self.settings.letters)
        if self.paths["target"]:
            reading = self.reading
            texts = (open_text(path, reading.of_file(path)) for path in self.paths["text"])
            more = chain.from_iterable(map(plain_lines, texts))
            learned = learn_tokenizer(
                self._document[1], reading, self._is_generic, more, self._translated_words
            )
            listed = self.settings.words or None
            learned = with_word_list(learned, listed, reading.encoding, [self._document[1]])
        trees = [sentence for text in self.annotated("gold") for sentence in text.sentences]
        return learned.with_trees(trees) if trees else learned

    def _translated_words(self) -> list[set[str]]:
        text = self._document[1]
        if not (isinstance(text, Prose) and self.has_sources):
            return []
        return translated_words(text, [source.sentences for source in self.sources])

    @cached_property
    def words(self) -> WordList:
        names = self.settings.words, self.settings.word_classes
        path, classes = (Path(name).expanduser() if name else None for name in names)
        if path is None:
            if classes:
                raise InputError("data.word_classes needs data.words, whose classes it maps")
            return WordList()
        text = self.own_text.sentences or (self.target.sentences if self.has_sources else ())
        return read_word_list(path, self.settings.encoding, classes, text)

    @cached_property
    def own_text(self) -> Text:
        """The sentences of `data.text`, with nothing but their words."""
        reading = replace(self.reading, prefer_tokenized=False)
        sentences = read_own_text(self.paths["text"], reading, self.tokenizer)
        return Text("text", _as_read(sentences), sentences)

    @cached_property
    def target(self) -> Target:
        name, keep_tags = self.target_path, self.keeps_tags
        passages = numbered(read_sentences(self._document[1], self.reading, False, self.tokenizer))
        if keep_tags:
            passages = map(self._mapped, passages)
        if not self.paths["alignments"]:  # whose lines follow the sentences as they are
            passages = as_passages(passages)
        target = Spool(passage.unannotated(keep_tags) for passage in passages)
        if not any(map(len, target)):
            raise InputError("has no sentences", name)
        sentences = Spool(part for passage in target if len(passage) for part in passage.split())
        has_tags = keep_tags and any(any(sentence.tags) for sentence in sentences)
        key = digest([self.key("target"), _as_read(target), keep_tags])
        return Target(key, target, sentences, has_tags)

    @cached_property
    def _other_sides(self) -> dict[str, document.Text]:
        """Of the target's own file, unless `data.sources` says which of them to use."""
        if not self.paths["target"]:
            return {}
        whole, own = self._document
        place = split_side(self.paths["target"][0])[0].resolve()
        if any(split_side(path)[0].resolve() == place for path in self.paths["sources"]):
            return {}
        named = self.own | {path.resolve() for path in self.paths["sources"]}
        others = whole.others(own).items()
        return {
            n: text for n, text in others if whole.units or Path(text.name).resolve() not in named
        }

    @cached_property
    def has_sources(self) -> bool:
        return bool(self.paths["sources"] or self._other_sides)

    @cached_property
    def sources(self) -> list[Text]:
        texts = self._sides(self._other_sides, self.paths["target"][0]) if self._other_sides else []
        texts += chain.from_iterable(map(self._sources_in, self.paths["sources"]))
        uses = Counter(text.name for text in texts)
        return [
            text if uses[text.name] == 1 else replace(text, name=f"{text.name} ({number})")
            for number, text in enumerate(texts, 1)
        ]

    def _sources_in(self, given: Path) -> list[Text]:
        path, side = split_side(given)
        reading = self.reading.of_sources.of_file(path)
        if side:
            return [self._read(side, open_text(given, reading), given, reading)]
        whole = open_document(path, reading)
        if len(whole.sides) <= 1:
            return [self._read(_stem(path), whole.text(), given, reading)]
        wanted = self.settings.side or split_side(self.target_path)[1]
        own = whole.find(wanted) if wanted else None
        if path.resolve() == split_side(self.target_path)[0].resolve():
            own = own or whole.text("target" if whole.is_bitext else None)
        return self._sides(whole.others(own), given)

    def _sides(self, sides: dict[str, document.Text], path: Path) -> list[Text]:
        """Among many languages, those that no treebank is of would only add noise."""
        reading = self.reading.of_sources
        texts = [self._read(name, text, path, reading) for name, text in sides.items()]
        if len(texts) < 2 or not self.settings.treebanks or self.paths["alignments"]:
            return texts
        known = [treebank.word_counts for treebank in self.treebanks]

        def is_known(text: Text) -> bool:
            words = text.word_counts
            return text.has_trees or any(known_share(words, k) >= POOR_COVERAGE for k in known)

        kept = list(filter(is_known, texts)) or texts
        if left := [text.name for text in texts if text not in kept]:
            log.warning(
                "%s: no treebank is of the language of %s, so they are no sources; to use one,"
                " name it in data.sources as FILE#SIDE",
                *(path, ", ".join(left)),
            )
        return kept

    @cached_property
    def treebanks(self) -> list[Text]:
        if not self.settings.treebanks:
            return [text for text in self.sources if text.has_trees]
        texts = []
        for text in self.annotated("treebanks"):
            # UD ships some treebanks without their words, for the licence's sake.
            is_blank = all(set(sentence.forms) == {"_"} for sentence in islice(text.sentences, 20))
            if is_blank and len(self.paths["treebanks"]) > 1:
                log.warning("%s has _ for every word, and is left out", text.name)
            else:
                texts.append(text)
        return texts or self.annotated("treebanks")

    def annotated(self, role: str) -> list[Text]:
        """The role's files, which must have trees."""
        for path in self.paths[role]:
            if path not in self._treebanks:
                reading = self.reading.of_sources.of_trees()
                self._treebanks[path] = self._read(
                    _stem(path), open_text(path, reading), path, reading
                )
            if not self._treebanks[path].has_trees:
                raise InputError(f"has no trees, which data.{role} needs here", path)
        return [self._treebanks[path] for path in self.paths[role]]

    def supervision(self, role: str) -> Sequence[Supervision]:
        return Spool(
            example for text in self.annotated(role) for example in text.analyses if len(example)
        )

    def _read(self, name: str, text: document.Text, path: Path, reading: ReadOptions) -> Text:
        is_prose = isinstance(text, Prose)
        tokenizer = learn_tokenizer(text, reading, self._is_generic) if is_prose else None
        passages: Iterator[Sentence] = read_sentences(text, reading, tokenizer=tokenizer)
        sentences = Spool(map(self._mapped, passages))
        if is_prose:
            return Text(name, _as_read(sentences), sentences)
        member = [] if text.name == str(path) else [name]
        return Text(name, digest([self.reading_key, self.content(path), *member]), sentences)

    def _mapped(self, sentence: Sentence) -> Sentence:
        return map_tags(sentence, self.tag_map) if self.tag_map else sentence


def _stem(path: Path) -> str:
    return Path(path.absolute().name.removesuffix(".gz")).stem
