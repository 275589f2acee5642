"""An input as the texts that it holds, be it a file, a folder or an archive."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from xparse.corpus.files.folders import Folder, is_ignored, members, unpacked
from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES
from xparse.corpus.formats.passage import Passage, Sides, Unit, with_distinct_ids
from xparse.corpus.formats.plaintext import BITEXT_SIDES
from xparse.corpus.formats.table import PLAIN_TEXT, TextFormat, TreebankFormat, format_of
from xparse.corpus.formats.wrapped import joined_lines
from xparse.corpus.igt.readers.cldf import dataset_file
from xparse.corpus.inputs.checks import StartCheck
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import books_in, split_side, texts_in
from xparse.corpus.language_codes import language_of
from xparse.corpus.named import one_file
from xparse.corpus.scripture.glossary import GlossaryMarks
from xparse.corpus.scripture.usfm import project_encoding
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.spacing import bare_name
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
        """In any case, and `pt` for `pt-BR` or `por` if there is only one such."""
        key = _folded(side)
        for fits in (
            lambda name: name == side,
            lambda name: _folded(name) == key,
            lambda name: _folded(name).partition("-")[0] == key,
            lambda name: key.isalpha() and language_of(name) == language_of(key),
        ):
            if found := {id(text): text for name, text in self.texts.items() if fits(name)}:
                return next(iter(found.values())) if len(found) == 1 else None
        return None

    def others(self, text: Text | None) -> dict[str, Text]:
        return {side: self.texts[side] for side in self.sides if self.texts[side] is not text}


def _folded(name: str) -> str:
    return "-".join(bare_name(name).casefold().replace("_", " ").split())


def open_text(path: str | Path, options: ReadOptions) -> Text:
    file, side = split_side(path)
    document = open_document(file, replace(options, side=side or options.side))
    if side is not None and "" in document.texts:
        raise InputError(f"has one text, and no side {side!r}", document.name)
    return document.text(side or options.side)


def open_document(path: str | Path, options: ReadOptions) -> Document:
    if folder := unpacked(path := one_file(path)):
        return _of_folder(folder, folder.path, options)
    return _of_file(_opened(path, options), options)


def _opened(path: str | Path, options: ReadOptions, folder: Folder | None = None) -> OpenFile:
    name, is_strict = folder.name_of(Path(path)) if folder else None, options.format == "auto"
    encoding = options.encoding or project_encoding(Path(path))
    return OpenFile(path, encoding, name, is_strict, folder, options.letters, options.side)


def _of_file(file: OpenFile, options: ReadOptions) -> Document:
    kind = format_of(file, options.format)
    if isinstance(kind, TreebankFormat):
        return Document(file.name, {"": Treebank(file.name, partial(_sentences, kind, file))})
    file.skipped.restart()
    content = kind.read(file)
    if isinstance(content, Sides):
        file.skipped.report()
        return _of_sides(file.name, content, options)
    unread = [content]  # stdin has only this one

    def passages() -> Iterator[Passage]:
        yield from _passages(kind, file, options, unread.pop() if unread else None)
        file.skipped.report()

    advice = f"name its format with --format or its --encoding, or {AS_LINES}"
    check = StartCheck(file.name, advice, kind.has_lines and not options.join_lines)
    is_plain = kind is PLAIN_TEXT and not file.document
    return Document(file.name, {"": _prose(file.name, passages, check, options, is_plain)})


def _sentences(kind: TreebankFormat, file: OpenFile, trees: bool) -> Iterator[Sentence]:
    file.skipped.restart()
    yield from kind.sentences(file, trees)
    file.skipped.report()


def _passages(
    kind: TextFormat, file: OpenFile, options: ReadOptions, begun: Iterator[Passage] | None
) -> Iterator[Passage]:
    file.skipped.restart()
    found = begun or kind.read(file)
    assert not isinstance(found, Sides)
    if not (options.join_lines and kind.has_lines):
        return found
    first = list(islice(found, 1))
    lines = chain(first, found)
    return lines if first and first[0].sent_id else joined_lines(lines, file.letters, file.skipped)


def _prose(
    name: str,
    passages: Callable[[], Iterator[Passage]],
    check: StartCheck,
    options: ReadOptions,
    is_plain: bool = False,
) -> Prose:
    unmarked = iter if options.format == "raw" else GlossaryMarks(name, options.letters)
    return Prose(name, lambda: unmarked(check(passages())), is_plain)


def _of_sides(name: str, sides: Sides, options: ReadOptions) -> Document:
    known = {**sides.aliases, **{side: side for side in sides.names}}
    named = [side for side in dict.fromkeys([*sides.names, *known.values()]) if side]
    advice = f"name one of {', '.join(named[:20])} with --side (data.side for train)"
    texts = {
        side: _prose(name, partial(sides.passages, side), StartCheck(name, advice), options)
        for side in set(known.values())
    }
    by_alias = {alias: texts[side] for alias, side in known.items()}
    return Document(name, by_alias, sides.names, sides.default, sides)


def _of_folder(folder: Folder, place: Path, options: ReadOptions) -> Document:
    name = folder.name_of(place)

    def opened(path: Path) -> Document:
        if path.is_dir():
            return _of_folder(folder, path, options)
        file = _opened(path, options, folder)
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
        return _of_sides(name, _merged(documents), options)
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
                yield unit._replace(sent_id=sent_id, texts=texts, path=documents[path].name)

    names = {n: None for t in tables.values() for n in t.names if n != t.default or t is first}
    aliases = {alias: side for table in tables.values() for alias, side in table.aliases.items()}
    spooled = Spool(with_distinct_ids(units()))
    return replace(first, units=spooled, names=list(names), aliases=aliases | dict(first.aliases))
