"""The recipe for a dictionary: from Wiktionary's entries to a row for each part of speech."""

import gzip
import html
import re
import struct
import tarfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.files.lines import read_lines
from xparse.support.errors import InputError

Article = tuple[list[str], str]  # the headword and its forms, and the senses in HTML

_LONGEST_GLOSS = 80
_FIRST_SENSE = re.compile(r"<i>([^<]*)</i><br><ol><li>(.*?)</li>", re.S)


def _tab_file(path: Path) -> Iterator[Article]:
    for _, line in read_lines(path):
        words, _, senses = line.partition("\t")
        yield words.split("|"), senses


def _stardict(path: Path) -> list[Article]:
    """Its index has a word's place in the data, and its synonyms have their word's number."""
    with tarfile.open(path) as archive:
        members = ((Path(member.name).suffix, archive.extractfile(member)) for member in archive)
        parts = {suffix: stream.read() for suffix, stream in members if stream}
    senses, articles = gzip.decompress(parts[".dz"]), []
    for word, place in re.findall(rb"([^\0]*)\0(.{8})", parts[".idx"], re.S):
        start, size = struct.unpack(">II", place)
        articles.append(([word.decode()], senses[start : start + size].decode()))
    for form, number in re.findall(rb"([^\0]*)\0(.{4})", parts[".syn"], re.S):
        articles[int.from_bytes(number)][0].append(form.decode())
    return articles


def _gloss(sense: str) -> str:
    plain = re.sub(r'\([^()]*\)|"', "", html.unescape(re.sub("<[^>]*>", "", sense)))
    return " ".join(plain.partition(";")[0].split())[:_LONGEST_GLOSS]


def dictionary(entry: Entry, upstream: Upstream) -> str:
    path = upstream.file(entry, entry.path)
    rows = []
    for (headword, *others), senses in (_stardict if path.suffix == ".gz" else _tab_file)(path):
        forms = " ".join(sorted({form for form in others if not re.search(r"[ {}\\]", form)}))
        for part, sense in _FIRST_SENSE.findall(senses):
            rows.append(f"{headword}\t{part}\t{_gloss(sense)}\t{forms}\n")
    if not rows:
        raise InputError("has no entry of a dictionary", path)
    return "".join(["headword\tpart of speech\tgloss\tforms\n", *rows])
