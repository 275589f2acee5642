"""Time and memory of reading each format, at the size of a New Testament and at ten times that."""

import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.processes import (
    XPARSE,
    measured,
)

UNITS = 8000
TEXT = "Ella come y bebe, pero el perro de la casa duerme todo el día en el jardín."
# The file's name, and its opening, the unit of a number, and its closing.
FORMATS: dict[str, tuple[str, str, Callable[[int], str], str]] = {
    "USFM": (
        "a.usfm",
        "\\id MRK\n",
        lambda n: f"\\c {n // 500 + 1}\n\\v {n % 500 + 1} {TEXT}\\f + a\\f*\n",
        "",
    ),
    "USX": (
        "a.usx",
        '<usx><book code="MRK"/>',
        lambda n: (
            f'<chapter number="{n // 500 + 1}"/>'
            f'<para style="p"><verse number="{n % 500 + 1}"/>{TEXT}</para>\n'
        ),
        "</usx>",
    ),
    "OSIS, on one line": (
        "a.xml",
        "<osis>",
        lambda n: f'<verse osisID="Mark.{n // 500 + 1}.{n % 500 + 1}">{TEXT}</verse>',
        "</osis>",
    ),
    "TMX": (
        "a.tmx",
        "<tmx>",
        lambda n: f'<tu><tuv lang="es"><seg>{TEXT}</seg></tuv></tu>\n',
        "</tmx>",
    ),
    "XLIFF": (
        "a.xlf",
        '<xliff><file source-language="es">',
        lambda n: f'<trans-unit id="{n}"><source>{TEXT}</source></trans-unit>\n',
        "</file></xliff>",
    ),
    "CSV": ("a.csv", "id,es,en\n", lambda n: f'{n},"{TEXT}","{TEXT} {n}"\n', ""),
    "ELAN": (
        "a.eaf",
        '<ANNOTATION_DOCUMENT><TIER TIER_ID="es">',
        lambda n: (
            f'<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a{n}"><ANNOTATION_VALUE>{TEXT}'
            "</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION>\n"
        ),
        "</TIER></ANNOTATION_DOCUMENT>",
    ),
    "LaTeX": (
        "a.tex",
        "",
        lambda n: f"\\ea\\gll {TEXT}\\\\\n{TEXT}\\\\\n\\glt `{TEXT}'\n\\z\n",
        "",
    ),
}


def cost(path: Path) -> list[float]:
    """CPU seconds and peak megabytes of `xparse convert`."""
    side = ["--side", "es"] * (path.suffix in (".csv", ".xlf"))
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    found = measured([*XPARSE, "convert", path, *side], **quiet)
    return [found["cpu_seconds"], round(found["peak_mb"])]


def measure() -> list[list[object]]:
    rows = []
    with TemporaryDirectory() as folder:
        for title, (name, opening, unit, closing) in FORMATS.items():
            path, costs = Path(folder, name), []
            for count in (UNITS, 10 * UNITS):
                with path.open("w", encoding="utf-8") as stream:
                    stream.write(opening)
                    stream.writelines(map(unit, range(count)))
                    stream.write(closing)
                costs += cost(path)
            rows.append([title, *costs])
    return rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none of its own."""


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    rows = cache.results(__name__).timing("reading", measure)
    header = ["Format", "8,000 units: seconds", "MB", "80,000 units: seconds", "MB"]
    tables.publish("reading", table(header, rows))
