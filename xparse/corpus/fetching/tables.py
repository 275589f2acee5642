"""The tables that are shipped with the package."""

import csv
from importlib.resources import files


def shipped_rows(package: str, name: str) -> list[list[str]]:
    """Without the header."""
    lines = files(package).joinpath(name).read_text("utf-8").splitlines()
    return list(csv.reader(lines[1:], delimiter="\t", quoting=csv.QUOTE_NONE))
