"""Arguments that several commands share."""

import argparse
from collections.abc import Iterable, Sequence
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING

from xparse.cli.main import COMMANDS
from xparse.corpus.inputs.options import ReadOptions, format_names
from xparse.corpus.inputs.paths import files_behind
from xparse.corpus.sentence import MAX_WORDS, Sentence
from xparse.support.atomic import refuse_overwriting

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder


def command_parser(name: str) -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a new flag shares their prefix.
    return argparse.ArgumentParser(f"xparse {name}", description=COMMANDS[name], allow_abbrev=False)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="default: stdout")


def add_device(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--device", default="auto", help="cpu, cuda, cuda:1, ...; default: a GPU if there is one"
    )


def add_aligner(group: "argparse._ActionsContainer", target: str = "the target") -> None:
    group.add_argument("--encoder", metavar="NAME", help="a Hugging Face encoder to align with")
    group.add_argument(
        "--morphemes",
        metavar="FILE",
        action="append",
        help=f"align on {target}'s head morphemes, learned from this treebank or word list",
    )


def add_letters(group: "argparse._ActionsContainer") -> None:
    group.add_argument(
        "--letters",
        metavar="MARKS",
        default="",
        help='marks that are letters in the language, as in --letters="\':"',
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--format",
        choices=format_names(),
        default="auto",
        metavar="NAME",
        help=f"one of {', '.join(format_names()[1:])}; default: detected",
    )
    group.add_argument(
        "--side", metavar="NAME", help="the language, column or tier, in a file with several"
    )
    add_letters(group)
    group.add_argument(
        "--join-lines", action="store_true", help="join hard-wrapped lines, as from a PDF"
    )
    group.add_argument("--encoding", help="for files in a legacy code page, such as cp1252")
    group.add_argument(
        "--max-words",
        type=int,
        default=MAX_WORDS,
        metavar="N",
        help="the longest sentence accepted (default: %(default)s)",
    )
    group.add_argument("--skip-long", action="store_true", help="skip and count longer sentences")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    limits = arguments.max_words, arguments.skip_long
    return ReadOptions(
        arguments.format,
        arguments.encoding,
        *limits,
        side=arguments.side,
        letters=arguments.letters,
        join_lines=arguments.join_lines,
    )


def protect(output: str | None, *inputs: str | Path | Iterable[str | Path] | None) -> None:
    """Refuse an output that would replace a file behind any of these arguments."""
    named = [[each] if isinstance(each, str | Path) else each for each in inputs if each]
    paths = [str(path) for each in named for path in each]
    matches = [found for path in paths for found in (path, *glob(path, recursive=True))]  # noqa: PTH207
    if output and Path(output).exists():
        refuse_overwriting(output, [*matches, *(f for path in matches for f in files_behind(path))])


def frozen_encoder(arguments: argparse.Namespace) -> "FrozenEncoder | None":
    """The encoder of `--encoder`, on `--device`."""
    if not arguments.encoder:
        return None
    from xparse.pretrained.vectors import FrozenEncoder

    return FrozenEncoder(arguments.encoder, device=arguments.device)


def stems(arguments: argparse.Namespace, target: Sequence[Sentence]) -> Sequence[Sentence] | None:
    """The target's head morphemes, under `--morphemes`."""
    if not arguments.morphemes:
        return None
    from xparse.align.morphemes import head_morphemes

    return head_morphemes(target, arguments.morphemes, encoding=arguments.encoding)
