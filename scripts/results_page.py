"""Lets benchmarks write their tables into the pages of docs/results."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from xparse.support.atomic import open_output

PAGES = Path(__file__).resolve().parent.parent / "docs" / "results"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. Floats get one decimal."""
    lines = [header, ["---"] * len(header), *rows]
    cells = [[f"{c:.1f}" if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def publish(marker: str, markdown: str) -> None:
    """Print the text, and put it between `<!-- marker -->` and `<!-- /marker -->` on its page."""
    print(markdown, end="\n\n", flush=True)
    block = f"<!-- {marker} -->\n{markdown}\n<!-- /{marker} -->"
    pattern = re.compile(rf"<!-- {re.escape(marker)} -->.*?<!-- /{re.escape(marker)} -->", re.S)
    for path in PAGES.glob("*.md"):
        page, replaced = pattern.subn(lambda _: block, path.read_text(encoding="utf-8"))
        if replaced:
            with open_output(path) as stream:
                stream.write(page)
            return
    sys.exit(f"No page in {PAGES} has the marker <!-- {marker} -->")
