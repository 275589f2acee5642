"""The files of a run, each read when it is first needed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from xparse.corpus.download import resolve_data
from xparse.corpus.own_text import read_own_text
from xparse.corpus.reader import is_bitext, learn_tokenizer, read_bitext, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import decode_supervision
from xparse.corpus.tables.tag_map import map_tags, read_tag_map
from xparse.corpus.tables.word_list import WordList, read_word_list
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.pipeline.settings import ROLES, DataSettings
from xparse.support.cache import digest, file_digest
from xparse.support.errors import InputError
from xparse.support.spool import Computed, Spool


@dataclass(frozen=True)
class Text:
    """One file's sentences, or passages if it is raw."""

    name: str
    key: str
    sentences: Sequence[Sentence]

    @cached_property
    def has_trees(self) -> bool:
        return any(sentence.has_tree for sentence in self.sentences)

    @property
    def analyses(self) -> Sequence[Supervision]:
        return Computed(len(self.sentences), lambda i: decode_supervision(self.sentences[i]))


def _specs(value: Any) -> list[str]:
    if isinstance(value, list | tuple):
        return list(map(str, value))
    return [] if value is None else [str(value)]


def _resolved(role: str, value: Any) -> list[Path]:
    paths: list[Path] = []
    for spec in _specs(value):
        if role == "alignments" and Path(spec).is_dir():
            paths += sorted(file for file in Path(spec).iterdir() if not file.name.startswith("."))
        else:
            paths += resolve_data(spec)
    for path in paths:
        if not path.is_file():
            raise InputError(f"data.{role} must be a regular file, as it is read twice", path)
    return paths


class RunData:
    def __init__(self, settings: DataSettings) -> None:
        self.settings, self.reading = settings, settings.reading
        self.paths = {role: _resolved(role, getattr(settings, role)) for role in ROLES}
        # A folder of translations often holds the target too, and its trees must not leak.
        own = {
            p.resolve()
            for role in ("target", "dev", "test", "text", "gold")
            for p in self.paths[role]
        }
        for role in ("sources", "treebanks"):
            named = set(map(Path, _specs(getattr(settings, role))))
            self.paths[role] = [p for p in self.paths[role] if p in named or p.resolve() not in own]
        if settings.words:
            own_list = Path(settings.words).expanduser().resolve()
            for role in ("sources", "text"):
                self.paths[role] = [p for p in self.paths[role] if p.resolve() != own_list]
        self._texts: dict[Path, Text] = {}
        self._digests: dict[Path, str] = {}

    def read_small_files(self) -> None:
        """A fault in the files that are used last must not wait for hours of training."""
        _ = self.words, self.own_text, self.annotated("gold")

    def digests(self, role: str) -> list[str]:
        return [self._digest(path) for path in self.paths[role]]

    def _digest(self, path: Path) -> str:
        if path not in self._digests:
            self._digests[path] = file_digest(path)
        return self._digests[path]

    def key(self, *roles: str) -> str:
        """Stands for the content of these files, and for how they are read."""
        return digest([self._reading_key, *map(self.digests, roles)])

    @cached_property
    def _reading_key(self) -> str:
        return digest([self.reading, self._tag_map])

    @cached_property
    def _tag_map(self) -> dict[str, str] | None:
        path = self.settings.tag_map
        return read_tag_map(path, self.settings.encoding) if path else None

    @cached_property
    def target_path(self) -> Path:
        if len(self.paths["target"]) != 1:
            raise InputError("data.target must be one file, except under regime=supervised")
        return self.paths["target"][0]

    @cached_property
    def tokenizer(self) -> Tokenizer:
        paths = self.paths["target"]
        learned = learn_tokenizer(paths[0], self.reading) if paths else Tokenizer()
        trees = [sentence for text in self.annotated("gold") for sentence in text.sentences]
        return learned.with_trees(trees) if trees else learned

    @cached_property
    def words(self) -> WordList:
        path = self.settings.words
        return (
            read_word_list(Path(path).expanduser(), self.settings.encoding) if path else WordList()
        )

    @cached_property
    def own_text(self) -> list[Sentence]:
        """The sentences of `data.text`, with nothing but their words."""
        reading = replace(self.reading, prefer_tokenized=False)
        return read_own_text(self.paths["text"], reading, self.tokenizer)

    @cached_property
    def _bitext(self) -> Sequence[tuple[Sentence, Sentence]] | None:
        if not self.paths["target"] or not is_bitext(self.paths["target"][0], self.reading):
            return None
        return Spool(read_bitext(self.target_path, self.reading, self.tokenizer))

    def read_target(self, keep_tags: bool) -> Sequence[Sentence]:
        """The target's passages. Its trees are never read."""
        if self._bitext is not None:
            return Spool(target for _, target in self._bitext)
        passages = read_sentences(self.target_path, self.reading, False, self.tokenizer)
        if keep_tags:
            passages = map(self._mapped, passages)
        target = Spool(passage.unannotated(keep_tags) for passage in passages)
        if not any(map(len, target)):
            raise InputError("has no sentences", self.target_path)
        return target

    @cached_property
    def has_sources(self) -> bool:
        return bool(self.paths["sources"]) or self._bitext is not None

    @cached_property
    def sources(self) -> list[Text]:
        texts = [self._text(path) for path in self.paths["sources"]]
        if self._bitext is not None:
            key = digest([self.key("target"), "source side"])
            texts.insert(0, Text("source", key, Spool(source for source, _ in self._bitext)))
        uses = Counter(text.name for text in texts)
        return [
            text if uses[text.name] == 1 else replace(text, name=f"{text.name} ({number})")
            for number, text in enumerate(texts, 1)
        ]

    @cached_property
    def treebanks(self) -> list[Text]:
        if self.settings.treebanks:
            return self.annotated("treebanks")
        return [text for text in self.sources if text.has_trees]

    def annotated(self, role: str) -> list[Text]:
        """The role's files, which must have trees."""
        texts = []
        for path in self.paths[role]:
            texts.append(
                self._text(path, "auto" if self.reading.format in ("raw", "tokenized") else None)
            )
            if not texts[-1].has_trees:
                raise InputError(f"has no trees, which data.{role} needs here", path)
        return texts

    def supervision(self, role: str) -> Sequence[Supervision]:
        return Spool(
            example for text in self.annotated(role) for example in text.analyses if len(example)
        )

    def _text(self, path: Path, kind: str | None = None) -> Text:
        if path not in self._texts:
            # `data.format=raw` speaks of the text files, not of a treebank beside them.
            is_treebank = ".conll" in path.name.lower() and not self.reading.format.startswith(
                "conll"
            )
            reading = replace(
                self.reading, format=kind or ("auto" if is_treebank else self.reading.format)
            )
            sentences = read_sentences(path, reading, tokenizer=learn_tokenizer(path, reading))
            name = Path(path.name.removesuffix(".gz")).stem
            key = digest([self._reading_key, self._digest(path)])
            self._texts[path] = Text(name, key, Spool(map(self._mapped, sentences)))
        return self._texts[path]

    def _mapped(self, sentence: Sentence) -> Sentence:
        return map_tags(sentence, self._tag_map) if self._tag_map else sentence
