"""A document as lines, as if it had been saved as text, and as the rows of its tables."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from xparse.corpus.files.archives import MAX_UNPACKED_BYTES, Member, is_zip, member_names
from xparse.corpus.files.office import docx, odf
from xparse.corpus.files.office.blocks import Blocks, TableRow
from xparse.corpus.files.skipped import AS_LINES, HEADINGS, Piece, Reason, Skipped, letter_count
from xparse.corpus.tokenize.sentence_breaks import is_running_text
from xparse.support.errors import InputError
from xparse.support.spool import Spool

SUFFIXES = (".docx", ".docm", ".odt", ".ods")
_TABLES = Reason("tables", f"read them with --format sheet, or {AS_LINES}")
_PARAGRAPHS = Reason("paragraphs outside the tables", AS_LINES)


def is_document(path: str | Path) -> bool:
    members = member_names(path) if is_zip(path) else []
    if odf.BODY in members and "mimetype" in members:
        kind = next(Member(Path(path), "mimetype", str(path)).pieces(), (0, ""))[1]
        return ".opendocument.text" in kind or ".opendocument.spreadsheet" in kind
    return any(map(docx.BODY.fullmatch, members))


class OfficeDocument:
    """A line is a paragraph, a part of one up to a line break, or a table's row."""

    def __init__(self, path: Path, name: str) -> None:
        read = odf.read_odf if odf.BODY in member_names(path) else docx.read_docx
        self._letters: Counter[int] = Counter()  # by table; 0 is the paragraphs
        self._with_columns: set[int] = set()  # a table of one column is only a frame
        self._blocks = Spool(self._measured(read(path, name), name))

    def _measured(self, blocks: Blocks, name: str) -> Blocks:
        size = 0
        for block in blocks:
            if isinstance(block, str):
                self._letters[0] += letter_count(block)
            elif isinstance(block, TableRow):
                filled = list(filter(None, block.cells))
                self._letters[block.table] += sum(map(letter_count, set(filled)))
                self._with_columns.update([block.table] * (len(filled) > 1))
                if (size := size + sum(map(len, filled))) > MAX_UNPACKED_BYTES:
                    raise InputError("its repeated cells make it too large; split it", name)
            if not isinstance(block, Piece) or block.text.strip():
                yield block

    @property
    def has_tables(self) -> bool:
        return bool(self._with_columns)

    @property
    def is_mostly_tables(self) -> bool:
        return 2 * sum(self._letters[table] for table in self._with_columns) > self._letters.total()

    def has_column(self, name: str) -> bool:
        """By its number or its heading."""
        rows = (block.cells for block in self._blocks if isinstance(block, TableRow))
        cells = (cell.strip().casefold() for row in rows for cell in row if cell)
        return name.isdecimal() or name.casefold() in cells

    def _numbered(self, skipped: Skipped) -> Iterator[tuple[int, str | TableRow]]:
        number = 0
        for block in self._blocks:
            if isinstance(block, Piece):
                skipped.add(block.reason, block.text, max(number, 1))
            elif isinstance(block, TableRow) and block.table in self._with_columns:
                yield (number := number + 1), block
            else:
                text = block if isinstance(block, str) else "\n".join(filter(None, block.cells))
                for line in text.split("\n"):
                    yield (number := number + 1), line

    def lines(self, skipped: Skipped, with_tables: bool) -> Iterator[tuple[int, str]]:
        for number, block in self._numbered(skipped):
            if isinstance(block, str):
                yield number, block
            elif with_tables:
                cells = filter(None, block.cells)
                yield from ((number, line) for cell in cells for line in cell.split("\n"))
            else:
                skipped.add(_TABLES, " ".join(filter(None, block.cells)), number)

    def rows(self, skipped: Skipped) -> Iterator[tuple[int, list[str], str]]:
        """Each row's line, its cells with merged ones filled down, and its table's name."""
        above: dict[int, str] = {}
        follows_text = False
        for number, block in self._numbered(skipped):
            if isinstance(block, TableRow):
                cells = [above.get(i, "") if c is None else c for i, c in enumerate(block.cells)]
                above, follows_text = dict(enumerate(cells)), False
                yield number, cells if any(block.cells) else [], f"table {block.table}"
            elif block.strip():
                is_text = follows_text or is_running_text(block)
                skipped.add(_PARAGRAPHS if is_text else HEADINGS, block, number)
                follows_text = True
