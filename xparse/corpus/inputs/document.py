"""An input as the texts that it holds, be it a file, a folder or an archive."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from xparse.corpus.files.folders import Folder, is_ignored, members, unpacked
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Passage, Sides, Unit, with_distinct_ids
from xparse.corpus.formats.plaintext import BITEXT_SIDES
from xparse.corpus.formats.table import TreebankFormat, format_of
from xparse.corpus.igt.readers.cldf import dataset_file
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import books_in, split_side, texts_in
from xparse.corpus.scripture.usfm import in_project_encoding
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.support.spool import Spool


@dataclass(frozen=True)
class Prose:
    """A text whose words are still to be found."""

    name: str
    passages: Callable[[], Iterator[Passage]]
    is_plain: bool = False  # all that its file holds is these lines


@dataclass(frozen=True)
class Treebank:
    name: str
    sentences: Callable[[bool], Iterator[Sentence]]  # the argument: whether to read trees


Text = Prose | Treebank


@dataclass(frozen=True)
class Document:
    """With one text it has no `sides`, and that text goes by the empty name."""

    name: str
    texts: Mapping[str, Text]  # by every name that a side has
    sides: Sequence[str] = ()  # the languages
    default: str | None = None
    units: Sides | None = field(default=None, repr=False)  # if the sides come from one table

    @property
    def is_bitext(self) -> bool:
        return tuple(self.sides) == BITEXT_SIDES

    def text(self, side: str | None = None) -> Text:
        """An input of one text has it under any name."""
        if "" in self.texts:
            return self.texts[""]
        if side is None and (only := self.default or (len(self.sides) == 1 and self.sides[0])):
            return self.texts[only]
        if side is not None and (found := self.find(side)):
            return found
        listed = ", ".join(self.sides or self.texts)
        if not listed:
            raise InputError("has no text", self.name)
        problem = (
            "expected one language, but it has" if side is None else f"no side is {side!r}; it has"
        )
        advice = "name one with --side (data.side for train), or as FILE#SIDE"
        raise InputError(f"{problem} the sides {listed}; {advice}", self.name)

    def find(self, side: str) -> Text | None:
        """In any case, and `pt` for `pt-BR` if there is only one such."""
        key = _folded(side)
        for fits in (
            lambda name: name == side,
            lambda name: _folded(name) == key,
            lambda name: _folded(name).partition("-")[0] == key,
        ):
            if found := {id(text): text for name, text in self.texts.items() if fits(name)}:
                return next(iter(found.values())) if len(found) == 1 else None
        return None

    def others(self, text: Text | None) -> dict[str, Text]:
        return {side: self.texts[side] for side in self.sides if self.texts[side] is not text}


def _folded(name: str) -> str:
    return "-".join(name.casefold().replace("_", " ").split())


def open_text(path: str | Path, options: ReadOptions) -> Text:
    file, side = split_side(path)
    document = open_document(file, options)
    if side is not None and "" in document.texts:
        raise InputError(f"has one text, and no side {side!r}", document.name)
    return document.text(side or options.side)


def open_document(path: str | Path, options: ReadOptions) -> Document:
    if folder := unpacked(path):
        return _of_folder(folder, folder.path, options)
    return _of_file(OpenFile(path, options.encoding, is_strict=options.format == "auto"), options)


def _of_file(file: OpenFile, options: ReadOptions) -> Document:
    file = in_project_encoding(file)
    kind = format_of(file, options.format)
    if isinstance(kind, TreebankFormat):
        return Document(file.name, {"": Treebank(file.name, partial(kind.sentences, file))})
    content = kind.read(file)
    if isinstance(content, Sides):
        return _of_sides(file.name, content)
    unread = [content]  # stdin has only this one

    def passages() -> Iterator[Passage]:
        found = unread.pop() if unread else kind.read(file)
        assert not isinstance(found, Sides)
        yield from found

    return Document(file.name, {"": Prose(file.name, passages, ".txt" in kind.suffixes)})


def _of_sides(name: str, sides: Sides) -> Document:
    known = {**sides.aliases, **{side: side for side in sides.names}}
    texts = {side: Prose(name, partial(sides.passages, side)) for side in set(known.values())}
    by_alias = {alias: texts[side] for alias, side in known.items()}
    return Document(name, by_alias, sides.names, sides.default, sides)


def _of_folder(folder: Folder, place: Path, options: ReadOptions) -> Document:
    name = str(Path(folder.name) / place.relative_to(folder.path))

    def opened(path: Path) -> Document:
        if path.is_dir():
            return _of_folder(folder, path, options)
        file = folder.open(path, options.encoding, options.format == "auto")
        if path.suffix.lower() != ".zip":
            return _of_file(file, options)
        if folder.is_archive:  # its size would escape the limit
            raise InputError("is an archive in an archive; unpack the outer one", file.name)
        return open_document(path, options)

    if books := books_in(place):
        return Document(name, {"": _joined(name, [opened(book).text() for book in books])})
    dataset = dataset_file(place)
    paths = [dataset] if dataset and dataset.suffix == ".json" else _contents(place)
    documents = {path: opened(path) for path in paths}
    if not documents:
        raise InputError("holds no file of a format that xparse reads", name)
    if len(documents) == 1:
        return next(iter(documents.values()))
    if all(document.units for document in documents.values()):
        return _of_sides(name, _merged(documents))
    texts: dict[str, Text] = {}
    for label, document in zip(_labels(paths), documents.values(), strict=True):
        several = {f"{label}.{side}": text for side, text in document.others(None).items()}
        texts |= several if len(several) > 1 else {label: document.text()}
    return Document(name, texts, list(texts))


def _contents(place: Path) -> list[Path]:
    """An archive often has all in one folder, and OPUS names its files as in `news.en-ln.en`."""
    files = members(place, ("",))
    by_pair = [
        path for path in files if re.search(rf"[.-]{re.escape(path.suffix[1:])}[.-]", path.name)
    ]
    stems = Counter(path.stem for path in files)
    by_code = [p for p in files if stems[p.stem] > 1 and re.fullmatch(r"\.[a-z]{2,3}", p.suffix)]
    folders = [path for path in sorted(place.iterdir()) if path.is_dir() and not is_ignored(path)]
    paired = by_pair if len(by_pair) > 1 else []
    inside = [folder for folder in folders if members(folder, ("",), recursive=True)]
    return paired or texts_in(place) or by_code or inside or files * (len(files) == 1)


def _labels(paths: Sequence[Path]) -> list[str]:
    """The part in which the names differ."""
    plain = [Path(path.name.removesuffix(".gz")) for path in paths]
    for part in (lambda p: p.stem, lambda p: p.suffix[1:]):
        if len(set(labels := list(map(part, plain)))) == len(paths):
            return labels
    return [path.name for path in paths]


def _joined(name: str, books: Sequence[Text]) -> Prose:
    def passages() -> Iterator[Passage]:
        for book in books:
            if isinstance(book, Prose):
                yield from (passage._replace(path=book.name) for passage in book.passages())

    return Prose(name, passages)


def _merged(documents: Mapping[Path, Document]) -> Sides:
    """Several files of one corpus, one after another. Each file's name goes before its ids."""
    tables = {path: document.units for path, document in documents.items() if document.units}
    first = next(iter(tables.values()))

    def units() -> Iterator[Unit]:
        for path, table in tables.items():
            for number, unit in enumerate(table.units, 1):
                texts = dict(unit.texts)
                if first.default and table.default:  # tiers are named anew in each recording
                    texts[first.default] = texts.get(table.default, "")
                sent_id = unit.sent_id or str(number)
                is_verse = re.fullmatch(r"\w{3}\.\d+\.\d.*", sent_id)
                sent_id = sent_id if is_verse else f"{path.stem}-{sent_id}"
                yield Unit(unit.line, sent_id, texts, documents[path].name)

    names = {n: None for t in tables.values() for n in t.names if n != t.default or t is first}
    aliases = {alias: side for table in tables.values() for alias, side in table.aliases.items()}
    spooled = Spool(with_distinct_ids(units()))
    return replace(first, units=spooled, names=list(names), aliases=aliases | dict(first.aliases))
