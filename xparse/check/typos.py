"""The name that a mistyped one most likely stands for."""

from collections.abc import Iterable

MOST_TYPOS = 3  # a name that is written more often than this is meant


def likely(typed: str, names: Iterable[str]) -> list[str]:
    """The nearest names, if they differ only in case or by a slip or two.

    >>> likely("NUON", ["NOUN", "NUM", "PRON"]), likely("IDEO", ["NOUN", "DET"])
    (['NOUN'], [])
    """
    most = 0 if len(typed) < 3 else 1 if len(typed) < 7 else 2
    near = {
        name: slips(typed.lower(), name.lower())
        for name in names
        if abs(len(name) - len(typed)) <= most
    }
    least = min([most, *near.values()])
    return sorted(name for name, count in near.items() if count == least)


def slips(one: str, other: str) -> int:
    """How many letters must be added, dropped, changed or swapped with their neighbour."""
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one, 1):
        row = [i]
        for j, wanted in enumerate(other, 1):
            row.append(min(row[-1] + 1, rows[-1][j] + 1, rows[-1][j - 1] + (letter != wanted)))
            if i > 1 and j > 1 and (one[i - 2], letter) == (wanted, other[j - 2]):
                row[j] = min(row[j], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]
