"""What the benchmarks read: each file's origin, recipe and checksum."""

import gzip
import hashlib
import zlib
from dataclasses import dataclass, fields
from pathlib import Path

from xparse.corpus.bibles.catalog import testaments
from xparse.corpus.files.lines import read_lines
from xparse.corpus.treebanks.catalog import collections
from xparse.support.errors import InputError

MANIFEST = Path(__file__).with_name("manifest.tsv")
# The files, less `.tsv`, that hold the translations of `bible:NAME`.
_BIBLES = {
    "bible/cs": "cs_kralice", "bible/de": "de_luther", "bible/en": "en_web", "bible/es": "es_rv",
    "bible/fr": "fr_segond", "bible/ru": "ru_synodal", "bible/wo": "wo_nt",
    "bible-more/ar": "ar_svd", "bible-more/en": "en_bsb", "bible-more/es": "es_pddpt",
    "bible-more/fi": "fi_1938", "bible-more/hi": "hi_irv", "bible-more/ko": "ko_krv",
    "bible-more/pt": "pt_livre", "bible-more/sv": "sv_1917",
    "low-resource/br/text": "br_gospels", "low-resource/eu/text": "eu_leizarraga",
    "low-resource/gv/text": "gv_1773", "low-resource/quc/text": "quc_pioneer",
    "low-resource/ta/text": "ta_irv", "low-resource/tl/text": "tl_adb",
    "low-resource/tr/text": "tr_ttt", "low-resource/wo/text": "wo_nt", "unspaced/zh/text": "zh_feb",
}  # fmt: skip


@dataclass(frozen=True)
class Entry:
    file: str  # below OUT/data
    repository: str
    commit: str
    path: str  # in the repository; for a Bible, a pattern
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


def published() -> list[Entry]:
    """The manifest's files, and those that xparse's own catalogs describe."""
    entries, bibles = read_manifest(), {bible.name: bible for bible in testaments()}
    for file, name in _BIBLES.items():
        values = {field.name: getattr(bibles[name], field.name) for field in fields(Entry)[1:]}
        entries.append(Entry(f"{file}.tsv", **values))
    for each in collections()["world"]:
        if each.is_sampled:
            file, credit = (
                f"ud-world/{each.treebank}.conllu.gz",
                f"the contributors to {each.title}",
            )
            origin = each.repository, each.commit, each.name
            entries.append(Entry(file, *origin, "sample", each.licence, credit, each.world))
    return sorted(entries, key=lambda entry: entry.file)
