"""Where the benchmarks find their data."""

import argparse
from pathlib import Path

FETCHED = Path("outputs/benchmark-data")
_BESIDE_CHECKOUT = Path("../shared")


def default_root() -> Path:
    return _BESIDE_CHECKOUT if (_BESIDE_CHECKOUT / "data").is_dir() else FETCHED


def existing_root(given: str) -> Path:
    if not Path(given, "data").is_dir():
        raise argparse.ArgumentTypeError(
            f"{given} has no folder `data`; name the folder that scripts/fetch_data.py writes"
        )
    return Path(given)


def add_data_root(parser: argparse.ArgumentParser, *other_flags: str) -> None:
    parser.add_argument(
        "--data-root",
        "--shared",
        *other_flags,
        dest="shared",
        metavar="FOLDER",
        type=existing_root,
        default=str(default_root()),  # argparse checks only a default that is text
        help="the folder that fetch_data.py writes; default: %(default)s",
    )
