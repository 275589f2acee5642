"""`xparse brackets`: convert, parse and score phrase-structure trees."""

import argparse
import json
from typing import Any

from xparse.bilingual.brackets.penn import as_written, format_penn, read_trees
from xparse.cli import options
from xparse.cli.parse import add_bilingual
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

_METHODS = ("pcfg", "joint", "sitg", "left", "right")
_TREES = "Penn brackets or CoNLL-U"
# The joint chart's time grows with the seventh power of the length.
_JOINT_WORDS = 40


def _argument_parser() -> argparse.ArgumentParser:
    parser = options.command_parser("brackets")
    actions = parser.add_subparsers(dest="action", required=True)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        added = actions.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument("--encoding", help="for files in a legacy code page, such as cp1252")
        options.add_output(added)
        return added

    convert = action("convert", "write trees as Penn brackets, one on each line")
    convert.add_argument("input", metavar="TREES", nargs="?", default="-", help=_TREES)

    evaluate = action("evaluate", "score brackets against gold trees")
    evaluate.add_argument("gold", metavar="GOLD", help=_TREES)
    evaluate.add_argument("system", metavar="SYSTEM", help="a parse of the same words; - is stdin")
    evaluate.add_argument("--compare", metavar="OTHER", help="test the difference to this parse")
    evaluate.add_argument("--json", action="store_true", help="write the scores as one object")

    parse = action("parse", "find the phrases of tagged sentences")
    add = parse.add_argument
    add("input", metavar="INPUT", nargs="?", default="-", help=f"{_TREES}; its trees are ignored")
    add("--train", metavar="TREES", action="append", help="the grammar's trees; may be repeated")
    add("--method", choices=_METHODS, help="default: joint with --translation, and else pcfg")
    add("--head-spans", action="store_true", help="joint: only phrases that the translation has")
    add("--flatten", action="store_true", help="sitg: only brackets at a change of order")
    add("--bound", action="store_true", help="sitg: respect the translation's brackets")
    add(
        "--max-pair-words",
        type=int,
        default=_JOINT_WORDS,
        metavar="N",
        help="a pair with more words gets a monolingual parse (default: %(default)s)",
    )
    options.add_device(parse)
    add_bilingual(parse)
    parse.set_defaults(keep=False)
    return parser


def main(arguments: list[str]) -> None:
    chosen = _argument_parser().parse_args(arguments)
    if chosen.action == "parse":
        from xparse.cli.brackets_parse import parse

        parse(chosen)
    elif chosen.action == "evaluate":
        _evaluate(chosen)
    else:
        options.protect(chosen.output, chosen.input)
        with open_output(chosen.output) as stream:
            for tree in read_trees(chosen.input, chosen.encoding):
                stream.write(f"{format_penn(tree)}\n")


def _evaluate(chosen: argparse.Namespace) -> None:
    from xparse.evaluate.phrases import compare_phrases, score_phrases

    paths = [chosen.gold, chosen.system, *([chosen.compare] if chosen.compare else [])]
    options.protect(chosen.output, paths)
    if paths.count("-") > 1:
        raise InputError("only one of the files can be stdin")
    sides = [map(as_written, read_trees(path, chosen.encoding)) for path in paths]
    scores = compare_phrases(*sides) if chosen.compare else score_phrases(*sides)
    with open_output(chosen.output) as stream:
        stream.write(f"{json.dumps(scores, indent=2) if chosen.json else _as_text(scores)}\n")


def _as_text(scores: dict[str, Any]) -> str:
    comparison, lines = scores.pop("comparison", {}), []
    for name, value in scores.items():
        cell = "-" if value is None else f"{value:.2f}" if isinstance(value, float) else value
        lines.append(f"{name:<20}{cell:>8}")
        if test := comparison.get(name):
            lines[-1] += f"   other {test['other']:6.2f}   p = {test['p']:.4f}"
    return "\n".join(lines)
