"""The gold links of XL-WA, and the error against them."""

from collections.abc import Sequence
from pathlib import Path

LANGUAGES = ("es", "bg", "da", "hu")
Links = set[tuple[int, int]]


def parse_links(line: str) -> Links:
    return {(int(s), int(t)) for s, t in (link.split("-") for link in line.split())}


def write_xlwa(language: str, shared: Path, folder: Path) -> tuple[Path, Path, list[Links]]:
    """All three splits as text, the test set first, and its gold links."""
    parts = [
        shared / "data" / "xl-wa" / f"{language}.{part}.tsv" for part in ("test", "dev", "train")
    ]
    rows = [
        [line.split("\t") for line in part.read_text(encoding="utf-8").splitlines()]
        for part in parts
    ]
    paths = folder / f"{language}.source.txt", folder / f"{language}.target.txt"
    for column, path in enumerate(paths):
        path.write_text(
            "".join(f"{row[column]}\n" for part in rows for row in part), encoding="utf-8"
        )
    return *paths, [parse_links(row[2]) for row in rows[0]]


def error_rate(found: Sequence[Links], gold: Sequence[Links]) -> float:
    found = found[: len(gold)]
    shared = sum(len(a & b) for a, b in zip(found, gold, strict=True))
    return 100 * (1 - 2 * shared / (sum(map(len, found)) + sum(map(len, gold))))
