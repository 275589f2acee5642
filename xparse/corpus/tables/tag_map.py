"""Mapping a treebank's own tags to UPOS, from a file of `TAG UPOS` lines."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.rows import split_cells
from xparse.corpus.ud import UPOS
from xparse.support.errors import InputError

# The published maps of Petrov, Das and McDonald (2012) use these older names.
_OLDER_NAMES = {".": "PUNCT", "CONJ": "CCONJ", "PRT": "PART"}


def read_tag_map(path: str | Path, encoding: str | None = None) -> dict[str, str]:
    mapping: dict[str, str] = {}
    for number, line in read_lines(path, encoding):
        # A spreadsheet may quote its cells, and have a column of remarks.
        fields = [c[1:-1] if len(c) > 2 and c[0] == c[-1] == '"' else c for c in split_cells(line)]
        upos = _OLDER_NAMES.get(fields[1].upper(), fields[1].upper()) if len(fields) > 1 else None
        # `#` is also a Penn Treebank tag, so only a line that is no entry is a comment.
        if not fields or (fields[0].startswith("#") and upos not in UPOS):
            continue
        if upos is None:
            raise InputError("expected a tag and its UPOS, with a tab between them", path, number)
        if upos not in UPOS:
            raise InputError(f"{upos[:20]!r} is not one of {', '.join(UPOS)}", path, number)
        if mapping.setdefault(fields[0], upos) != upos:
            raise InputError(
                f"{fields[0]!r} is already mapped to {mapping[fields[0]]}", path, number
            )
    if not mapping:
        raise InputError("the tag map has no entries", path, 1)
    return mapping


def map_tags(sentence: Sentence, mapping: Mapping[str, str]) -> Sentence:
    """Tags that are not UPOS are looked up by the fine tag column first, then by the coarse one."""
    tags = []
    for index, (tag, fine) in enumerate(zip(sentence.tags, sentence.xpos, strict=True)):
        mapped = tag if tag in UPOS else mapping.get(fine) or mapping.get(tag or "_")
        if mapped is None and (tag or fine != "_"):
            raise sentence.error(f"the tag {tag or fine!r} is not in the tag map", index)
        tags.append(mapped)
    return replace(sentence, tags=tags)
