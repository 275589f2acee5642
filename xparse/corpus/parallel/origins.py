"""How a sentence remembers its line or verse, and passages joined from their sentences."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from xparse.corpus.scripture.references import parse_reference
from xparse.corpus.sentence import PART_OF, POSITION, Sentence, moved_range

_PART = re.compile(r"(.+)-s\d{1,4}")
_POSITIONS = re.compile(r"([1-9]\d{0,8})(?:-([1-9]\d{0,8}))?")
_MOST_MERGED = 200


def numbered(passages: Iterable[Sentence]) -> Iterator[Sentence]:
    """Each passage with no id gets its position for one, and a note that says so."""
    for number, passage in enumerate(passages, 1):
        if passage.sent_id is None and len(passage):
            noted = passage.metadata(POSITION)
            note = [] if noted else [f"# {POSITION} = {number}"]
            comments = [*passage.comments, f"# sent_id = {noted or number}", *note]
            passage = replace(passage, comments=comments)
        yield passage


def positions(sentence: Sentence) -> range | None:
    """The lines of its first input that it stands for, counted from 0."""
    if (noted := sentence.metadata(POSITION)) is None:
        return None
    found = _POSITIONS.fullmatch(noted)
    lines = range(int(found[1]) - 1, int(found[2] or found[1])) if found else range(0)
    if not 0 < len(lines) <= _MOST_MERGED:
        raise sentence.error(f"{POSITION} must be a number or a short range, not {noted[:20]!r}")
    return lines


def without_part(sent_id: str) -> str | None:
    found = _PART.fullmatch(sent_id)
    return found[1] if found else None


def passage_id(sentence: Sentence) -> str | None:
    """The passage that it is known to be a part of. A treebank's `doc1-s2` may be no such part."""
    whole = without_part(sentence.sent_id or "")
    if noted := sentence.metadata(PART_OF):
        return noted
    return whole if whole and (parse_reference(whole) or sentence.metadata(POSITION)) else None


def as_passages(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """With the sentences of each passage joined; `Sentence.split` gives them back."""
    for whole, group in groupby(sentences, passage_id):
        sentences_of_group = iter(group)
        parts = list(sentences_of_group) if whole else []
        if not whole or not all(parts):
            yield from parts or sentences_of_group
            continue
        passage = join_sentences(parts)
        noted = parts[0].metadata(POSITION)
        comments = [f"# sent_id = {whole}", *([f"# {POSITION} = {noted}"] if noted else [])]
        yield replace(
            passage,
            comments=comments,
            part_comments=tuple(tuple(part.comments) for part in parts),
            path=parts[0].path,
            line=parts[0].line,
        )


def join_sentences(parts: Sequence[Sentence]) -> Sentence:
    """One passage with the words and trees of all parts."""
    if len(parts) == 1:
        return parts[0]
    joined = Sentence.from_words(form for part in parts for form in part.forms)
    placed = list(zip(accumulate(map(len, parts), initial=0), parts, strict=False))
    for column in ("lemmas", "tags", "xpos", "feats", "labels", "misc"):
        setattr(joined, column, [value for part in parts for value in getattr(part, column)])
    joined.heads = [head and head + start for start, part in placed for head in part.heads]
    joined.extra_lines = [
        moved_range(*entry, start) for start, part in placed for entry in part.range_lines()
    ]
    inner = {start + cut for start, part in placed for cut in (0, *part.breaks)}
    joined.breaks = tuple(sorted(inner - {0, len(joined)}))
    return joined
