"""The `xparse` command: finds the subcommand, and turns faults into one message."""

import argparse
import gc
import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

from xparse import __version__
from xparse.support.errors import InputError

_OBJECTS_BETWEEN_COLLECTIONS = 100_000

# Each is a module of this package with `main(arguments)`, imported only when it runs.
# It may return an exit status.
COMMANDS = {
    "demo": "train and adapt a parser on a small built-in sample",
    "convert": "show a file's text as xparse reads it, a unit a line",
    "train": "train and export a parser (Hydra overrides; -m sweeps)",
    "parse": "tag and parse text with an exported parser",
    "adapt": "improve an exported parser with corrected trees, text or a word list",
    "serve": "correct trees in a browser while the parser learns; a REST service",
    "check": "list what is wrong or inconsistent in trees",
    "evaluate": "score a parse against gold trees",
    "align": "link the words of a text and its translation",
    "project": "carry trees from translations over to a text",
    "select": "keep the treebank sentences that look most like a language",
    "data": "fetch treebanks, Bible translations, or all that a recipe needs",
    "igt": "read glossed examples and link them to their translations",
    "learn": "learn projection corrections from corrected trees",
    "brackets": "parse into phrases from a few trees and a translation, and score them",
    "review": "write out the sentences most worth correcting",
    "runs": "rank the runs of a sweep",
    "cache": "list or prune the stage cache",
}


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xparse",
        usage="xparse COMMAND [ARGUMENTS]",
        description="Train a Universal Dependencies parser for a language with no treebank.",
        epilog="commands:\n"
        + "".join(f"  {name:<10}{summary}\n" for name, summary in COMMANDS.items())
        + "\n`xparse COMMAND --help` lists a command's arguments.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"xparse {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


@contextmanager
def messages_on_stderr() -> Iterator[None]:
    log = logging.getLogger("xparse")
    before = log.handlers, log.propagate, log.level
    log.handlers, log.propagate = [logging.StreamHandler(sys.stderr)], False
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.handlers, log.propagate, level = before
        log.setLevel(level)


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    command = _argument_parser().parse_args(arguments[:1] or ["--help"]).command
    try:
        with messages_on_stderr():
            status = import_module(f"xparse.cli.{command}").main(list(arguments[1:]))
    except InputError as error:
        print(f"xparse: error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # Python flushes stdout once more on exit, which would fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"xparse: error: {place}{error.strerror or error}", file=sys.stderr)
        return 2
    return status or 0


def main() -> NoReturn:
    # Sentences are many small lists with no cycles. At Python's usual pace, the search for cycles
    # walks through all of torch's objects again and again.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    sys.exit(run(sys.argv[1:]))
