"""Matching the sides of a parallel text, by sentence id or by position."""

import logging
import re
from collections.abc import Sequence
from itertools import accumulate

from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.support.spool import Computed

log = logging.getLogger(__name__)

_MERGED_ID = re.compile(r"(.*\D)?(\d{1,4})-(\d{1,4})")
_MOST_MERGED = 20


class MatchedSide(Computed[Sentence]):
    """For each target sentence its translation, or a sentence of no words if there is none."""

    def __init__(self, whole: Sequence[Sentence], partners: list[tuple[int, ...]]) -> None:
        super().__init__(len(partners), lambda i: join_sentences([whole[j] for j in partners[i]]))
        self.whole, self.partners = whole, partners


def match_side(target: Sequence[Sentence], source: Sequence[Sentence]) -> MatchedSide:
    return MatchedSide(source, match_indices(target, source))


def match_indices(target: Sequence[Sentence], source: Sequence[Sentence]) -> list[tuple[int, ...]]:
    """For each target sentence the indices of its translation: several where verses are merged."""
    target_ids, source_ids = _ids(target), _ids(source)
    if target_ids and source_ids:
        partners = _match_ids(target_ids, source_ids, len(target))
        if any(partners):
            if missing := sum(not partners[index] for index in target_ids.values()):
                log.info("%s: %d target ids are missing", source[0].path, missing)
            return partners
    target_count, source_count = _count(target), _count(source)
    if max(target_count, source_count) > min(len(target), len(source)):
        raise InputError(
            f"has {source_count} sentences, but {_name(target)} has {target_count}, and they share"
            " no sentence ids by which to match them",
            _name(source),
        )
    if target_ids and source_ids:
        log.warning("%s: no id is in %s; matching by position", _name(source), _name(target))
    return [(index,) if index < len(source) else () for index in range(len(target))]


def _name(side: Sequence[Sentence]) -> str:
    return side[0].path if len(side) else "an empty file"


def _count(side: Sequence[Sentence]) -> int:
    """The length without blank lines at the end."""
    return next((index + 1 for index in reversed(range(len(side))) if len(side[index])), 0)


def _ids(side: Sequence[Sentence]) -> dict[str, int]:
    """The index of each id, or nothing unless every sentence has one."""
    ids: dict[str, int] = {}
    repeated = None
    for index, sentence in enumerate(side):
        sent_id = sentence.sent_id
        if sent_id is None and len(sentence):
            return {}
        if sent_id is not None and ids.setdefault(sent_id, index) != index and repeated is None:
            first = side[ids[sent_id]].line
            repeated = sentence.error(f"the id {sent_id!r} is already used at line {first}")
    if repeated is not None:
        raise repeated
    return ids


def _covered_ids(sent_id: str) -> list[str]:
    """`MAT.1.2-4` covers `MAT.1.2`, `MAT.1.3` and `MAT.1.4`."""
    merged = _MERGED_ID.fullmatch(sent_id)
    if not merged or not 0 < int(merged[3]) - int(merged[2]) < _MOST_MERGED:
        return [sent_id]
    numbers = range(int(merged[2]), int(merged[3]) + 1)
    return [f"{merged[1] or ''}{number:0{len(merged[2])}}" for number in numbers]


def _match_ids(
    target: dict[str, int], source: dict[str, int], length: int
) -> list[tuple[int, ...]]:
    # An id like `doc-1-3` only looks merged: it is expanded only if the other side lacks it.
    holders = {
        covered: index
        for sent_id, index in source.items()
        if sent_id not in target
        for covered in _covered_ids(sent_id)
        if covered == sent_id or covered not in source
    }
    partners: list[tuple[int, ...]] = [()] * length
    for sent_id, index in target.items():
        if sent_id in source:
            partners[index] = (source[sent_id],)
        else:
            found = (holders[covered] for covered in _covered_ids(sent_id) if covered in holders)
            partners[index] = tuple(dict.fromkeys(found))
    return partners


def join_sentences(parts: Sequence[Sentence]) -> Sentence:
    """One passage with the words and trees of all parts."""
    if len(parts) == 1:
        return parts[0]
    joined = Sentence.from_words(form for part in parts for form in part.forms)
    starts = list(accumulate(map(len, parts), initial=0))
    placed = list(zip(starts, parts, strict=False))
    inner = {start + cut for start, part in placed for cut in (0, *part.breaks)}
    joined.breaks = tuple(sorted(inner - {0, len(joined)}))
    return joined.annotated(
        (tag for part in parts for tag in part.tags),
        (head and head + start for start, part in placed for head in part.heads),
        (label for part in parts for label in part.labels),
    )
