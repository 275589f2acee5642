"""`xparse runs`: rank finished and unfinished runs by their objective."""

import json
from pathlib import Path

from xparse.cli import options
from xparse.pipeline.results.ranking import rank_runs
from xparse.support.errors import InputError
from xparse.support.text_table import text_table


def main(arguments: list[str]) -> None:
    parser = options.command_parser("runs")
    parser.add_argument("folders", metavar="FOLDER", nargs="+", type=Path, help="searched for runs")
    parser.add_argument("--json", action="store_true")
    chosen = parser.parse_args(arguments)
    rows = rank_runs(chosen.folders)
    if not rows:
        raise InputError("has no run in it", chosen.folders[0])
    print(json.dumps(rows, indent=1) if chosen.json else text_table(rows))
