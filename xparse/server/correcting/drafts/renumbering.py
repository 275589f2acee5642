"""Adding and removing words, with all that refers to a word by its number."""

from collections.abc import Callable

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.drafts.enhanced import arcs_of, deps_of
from xparse.server.correcting.drafts.fixing import COLUMNS, with_room_for_a_root

Moved = Callable[[int], int | None]  # None for what is left out


def resized(draft: Sentence, word: int, old: int, new: int, giver: int, heir: int) -> Sentence:
    """With `new` words in place of `old` ones. One of those gives its columns to one of these.

    The heir also takes the dependents of all the old words.
    """

    def moved(number: int) -> int:
        if number <= word:
            return number
        return word + heir + 1 if number <= word + old else number + new - old

    def moved_end(number: int) -> int:
        return number if number <= word else max(number + new - old, word + 1)

    result = Sentence.from_words(["_"] * (len(draft) + new - old))
    for name in COLUMNS:
        values, middle = getattr(draft, name), getattr(result, name)[:new]
        middle[heir] = values[word + giver]
        setattr(result, name, [*values[:word], *middle, *values[word + old :]])
    result.comments = draft.comments
    _renumber(result, draft, moved, moved_end)
    return with_room_for_a_root(result, word)


def stretch(draft: Sentence, start: int, end: int, shift: int) -> Sentence:
    """The words `start:end`, numbered `shift` later. Arcs that come from other words go."""

    def moved(number: int) -> int | None:
        return number + shift if start < number <= end else None if number else 0

    def moved_end(number: int) -> int | None:
        return number + shift if start <= number <= end else None

    result = Sentence(*(getattr(draft, name)[start:end] for name in COLUMNS))
    whole = Sentence.from_words([])
    whole.extra_lines = [
        (before, line)
        for before, line in draft.extra_lines
        if (
            start <= before < end
            if _is_range(line)
            else start < before <= end or before == start == 0
        )
    ]
    _renumber(result, whole, moved, moved_end, start + shift)
    return result


def _is_range(line: str) -> bool:
    return "-" in line.partition("\t")[0]


def _renumber(
    result: Sentence, source: Sentence, moved: Moved, moved_end: Moved, skipped: int = 0
) -> None:
    """Mend the heads and DEPS of `result`, and give it the ranges and empty nodes of `source`."""
    for word, head in enumerate(result.heads):
        if head is not None:
            result.heads[word] = moved(head)
            result.labels[word] = None if result.heads[word] is None else result.labels[word]

    # An empty node is numbered after the word that it follows.
    nodes: dict[str, str] = {}
    for before, line in source.extra_lines:
        if not _is_range(line):
            rank = sum(each.startswith(f"{moved_end(before)}.") for each in nodes.values())
            nodes[line.partition("\t")[0]] = f"{moved_end(before)}.{rank + 1}"

    def renumbered(deps: str, own: str) -> str:
        arcs = [(nodes.get(h) if "." in h else moved(int(h)), label) for h, label in arcs_of(deps)]
        return deps_of((str(h), label) for h, label in arcs if h is not None and str(h) != own)

    result.deps = [renumbered(deps, str(n)) for n, deps in enumerate(result.deps, skipped + 1)]
    for before, line in source.extra_lines:
        columns, place = line.split("\t"), moved_end(before) or 0
        if _is_range(line):
            columns[0] = f"{place + 1}-{moved_end(int(columns[0].partition('-')[2]))}"
        else:
            columns[0] = nodes[columns[0]]
            columns[8] = renumbered(columns[8], columns[0])
            columns[8] = f"{max(place, 1)}:dep" if columns[8] == "_" else columns[8]
        result.extra_lines.append((place, "\t".join(columns)))
