"""What the benchmarks read: each file's origin, recipe and checksum."""

import gzip
import hashlib
import zlib
from dataclasses import dataclass, fields
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.support.errors import InputError

MANIFEST = Path(__file__).with_name("manifest.tsv")


@dataclass(frozen=True)
class Entry:
    file: str  # below OUT/data
    repository: str
    commit: str
    path: str  # in the repository; its last part may be a pattern
    recipe: str  # a name and its arguments, between spaces
    licence: str
    credit: str
    sha256: str  # of the file that the published figures used, unpacked

    @property
    def kind(self) -> str:
        return self.recipe.partition(" ")[0]

    @property
    def arguments(self) -> list[str]:
        return self.recipe.split()[1:]

    def matches(self, path: Path) -> bool:
        """Compressed bytes depend on the release of zlib, so it is the content that counts."""
        if not path.is_file():
            return False
        opener = gzip.open if self.file.endswith(".gz") else open
        try:
            with opener(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest() == self.sha256
        except (gzip.BadGzipFile, EOFError, zlib.error):
            return False


def read_manifest(path: Path = MANIFEST) -> list[Entry]:
    columns, entries = [field.name for field in fields(Entry)], []
    for number, line in read_lines(path):
        cells = line.split("\t")
        if len(cells) != len(columns):
            raise InputError(f"expected the columns {', '.join(columns)}", path, number)
        if cells != columns:
            entries.append(Entry(*cells))
    return entries
