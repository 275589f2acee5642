"""`xparse align` on XL-WA."""

import subprocess
from pathlib import Path

from scripts.benchmarks.data.xlwa import error_rate, parse_links, write_xlwa
from scripts.benchmarks.runs.processes import XPARSE


def xparse_error(language: str, shared: Path, folder: Path, *flags: str) -> float:
    source, target, gold = write_xlwa(language, shared, folder)
    done = subprocess.run(
        [*XPARSE, "align", source, target, *flags], check=True, stdout=subprocess.PIPE, text=True
    )
    return error_rate([parse_links(line) for line in done.stdout.splitlines()], gold)
