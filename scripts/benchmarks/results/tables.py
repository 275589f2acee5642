"""Markdown tables, and writing them into the pages of docs/results."""

import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

from filelock import FileLock

from scripts.benchmarks.results.cache import Cache, Scores
from xparse.support.atomic import open_output

MISSING = "not measured"  # a cell with no current result; it keeps its table from being published
MEANS = ("mean", "mean UAS", "mean UPOS")


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Floats get one decimal."""
    lines = [header, ["---"] * len(header), *rows]
    cells = [[f"{c:.1f}" if isinstance(c, float) else str(c) for c in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def mean_row(label: str, values: Sequence[float]) -> list[object]:
    return [label, *values, mean(values)]


def las_row(label: str, scores: Sequence[Scores | None], absent: str = MISSING) -> list[object]:
    """Each language's LAS and, if none is absent, the `MEANS`."""
    found = [each for each in scores if each]
    means = (
        mean(each[metric] for each in found) if len(found) == len(scores) else ""
        for metric in ("LAS", "UAS", "UPOS")
    )
    return [label, *(each["LAS"] if each else absent for each in scores), *means]


@dataclass(frozen=True)
class Tables:
    docs: Path
    cache: Cache
    withheld: str = ""  # why nothing is to be published

    def may_publish(self, name: str, is_whole: bool = True) -> bool:
        """If not, it says why."""
        self.cache.require_same_code()
        why = self.withheld or ("" if is_whole else "it is not all measured with this code")
        if why:
            print(f"NOT PUBLISHED: {name}, as {why}.", file=sys.stderr, flush=True)
        return not why

    def publish(self, marker: str, markdown: str, is_whole: bool = True) -> None:
        """Print it, and put it between `<!-- marker -->` and `<!-- /marker -->` on its page."""
        print(markdown, end="\n\n", flush=True)
        if self.may_publish(marker, is_whole and MISSING not in markdown):
            self.cache.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(self.cache.folder / "pages.lock"):  # benchmarks share pages
                self._replace(marker, markdown)

    def _replace(self, marker: str, markdown: str) -> None:
        block = f"<!-- {marker} -->\n{markdown}\n<!-- /{marker} -->"
        pattern = re.compile(rf"<!-- {re.escape(marker)} -->.*?<!-- /{re.escape(marker)} -->", re.S)
        for path in self.docs.glob("results/*.md"):
            page, replaced = pattern.subn(lambda _: block, path.read_text(encoding="utf-8"))
            if replaced:
                with open_output(path) as stream:
                    stream.write(page)
                return
        sys.exit(f"No page in {self.docs / 'results'} has the marker <!-- {marker} -->")
