"""Lets benchmarks write their tables into docs/results.md."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from xparse.support.atomic import open_output

PAGE = Path(__file__).resolve().parent.parent / "docs" / "results.md"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. Floats get one decimal."""
    lines = [header, ["---"] * len(header), *rows]
    cells = [[f"{c:.1f}" if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def publish(marker: str, markdown: str) -> None:
    """Print the text, and put it between `<!-- marker -->` and `<!-- /marker -->` on the page."""
    print(markdown, end="\n\n", flush=True)
    page = PAGE.read_text(encoding="utf-8")
    block = f"<!-- {marker} -->\n{markdown}\n<!-- /{marker} -->"
    pattern = re.compile(rf"<!-- {re.escape(marker)} -->.*?<!-- /{re.escape(marker)} -->", re.S)
    page, replaced = pattern.subn(lambda _: block, page)
    with open_output(PAGE) as stream:
        stream.write(page if replaced else f"{page}\n{block}\n")
