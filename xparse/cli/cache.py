"""`xparse cache`: what the stage cache holds, and pruning it."""

import argparse
import json
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from xparse.cli import options
from xparse.corpus.fetching.download import FOLDERS
from xparse.corpus.fetching.needs import SIZE_UNITS, readable_size
from xparse.support.cache import STAGES, StageCache
from xparse.support.errors import InputError
from xparse.support.pruning import Stored, contents, prune, to_prune
from xparse.support.text_table import text_table


def _bytes(text: str) -> float:
    found = re.fullmatch(r"(\d+\.?\d*) ?([kMGT]?)B?", text, re.IGNORECASE)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is no size, such as 500MB or 20GB")
    return float(found[1]) * SIZE_UNITS[found[2].upper().replace("K", "k")]


def _days(text: str) -> float:
    if not re.fullmatch(r"\d+\.?\d*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is no number of days")
    return float(text)


def _arguments(arguments: list[str]) -> argparse.Namespace:
    parser = options.command_parser("cache")
    add = parser.add_argument
    add("--dir", metavar="FOLDER", help="a run's cache_dir; default: the usual cache")
    add("--stage", action="append", choices=STAGES, help="only this stage; may be repeated")
    add("--json", action="store_true")
    add = parser.add_argument_group("pruning, which spares what live jobs use").add_argument
    add("--prune", action="store_true", help="remove what killed jobs left, and the following")
    add("--older-than", type=_days, metavar="DAYS", help="entries unused for so long")
    add(
        "--max-size", type=_bytes, metavar="SIZE", help="the least recently used, down to 20GB, say"
    )
    add("--all", action="store_true", help="all entries")
    add("--dry-run", action="store_true", help="only show what would go")
    chosen = parser.parse_args(arguments)
    has_limit = chosen.older_than is not None or chosen.max_size is not None
    if not chosen.prune and (has_limit or chosen.all or chosen.dry_run):
        parser.error("--older-than, --max-size, --all and --dry-run go with --prune")
    return chosen


def _summary(stage: str, stored: Sequence[Stored]) -> dict[str, Any]:
    last_used = datetime.fromtimestamp(max(each.last_used for each in stored))
    return {
        "stage": stage,
        "entries": sum(each.kind == "entry" for each in stored),
        "unfinished": sum(each.kind == "pieces" for each in stored),
        "in use": len({each.key for each in stored if each.is_in_use}),
        "size": sum(each.size for each in stored),
        "left over": sum(each.size for each in stored if each.is_leftover and not each.is_in_use),
        "last used": f"{last_used:%Y-%m-%d %H:%M}",
    }


def main(arguments: list[str]) -> None:
    chosen = _arguments(arguments)
    root, stages = StageCache(chosen.dir).root, chosen.stage or STAGES
    if chosen.dir and not root.is_dir():
        raise InputError("is not a folder", root)
    shown, verb = contents(root), "Holds"
    if chosen.prune:
        shown = to_prune(shown, stages, 0 if chosen.all else chosen.older_than, chosen.max_size)
        shown, verb = (shown, "Would remove") if chosen.dry_run else (prune(root, shown), "Removed")
    by_stage = {stage: [each for each in shown if each.stage == stage] for stage in stages}
    rows = [_summary(stage, stored) for stage, stored in by_stage.items() if stored]
    total = sum(row["size"] for row in rows)
    fetched = (file for folder in FOLDERS for file in (root / folder).rglob("[!.]*"))
    downloads = sum(file.stat().st_size for file in fetched if file.is_file())
    if chosen.json:
        found = {"folder": str(root), "size": total, "stages": rows, "downloads": downloads}
        print(json.dumps(found, indent=1))
        return
    if rows:
        print(
            text_table([r | {k: readable_size(r[k]) for k in ("size", "left over")} for r in rows])
        )
    print(f"{verb} {readable_size(total)}: {root}")
    if downloads:
        print(f"Treebanks and translations, which are never pruned: {readable_size(downloads)}")
