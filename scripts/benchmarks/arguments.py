"""The arguments that several benchmarks take."""

import argparse
import sys
from pathlib import Path


def _encoder_name(given: str) -> str:
    """Exports remember it, and may be loaded from another directory."""
    return str(Path(given).resolve()) if given and Path(given).exists() else given


def add_encoder(parser: argparse.ArgumentParser, required: bool = True) -> None:
    parser.add_argument(
        "--encoder", type=_encoder_name, required=required, help="a Hugging Face folder or hub id"
    )


def add_peers(parser: argparse.ArgumentParser, needed: str) -> None:
    parser.add_argument("--peers", default=sys.executable, help=f"a Python with {needed}")
