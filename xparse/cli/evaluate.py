"""`xparse evaluate`: score a parse against gold trees."""

import json
from collections.abc import Iterator
from typing import Any

from xparse.cli import options
from xparse.corpus.files.lines import display_name
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.morphology import MORPHOLOGY_SCORES
from xparse.evaluate.scores import evaluate
from xparse.evaluate.significance import compare
from xparse.support.atomic import open_output
from xparse.support.errors import InputError


def main(arguments: list[str]) -> None:
    parser = options.command_parser("evaluate")
    parser.add_argument("gold", metavar="GOLD")
    parser.add_argument("system", metavar="SYSTEM", help="a parse of the same words; - is stdin")
    parser.add_argument("--json", action="store_true", help="write the scores as one object")
    parser.add_argument("--no-punct", action="store_true", help="leave punctuation out")
    parser.add_argument(
        "--max-length", type=int, metavar="N", help="only sentences of up to N scored words"
    )
    parser.add_argument(
        "--compare", metavar="OTHER", help="test whether SYSTEM and this parse differ by chance"
    )
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)

    paths = [chosen.gold, chosen.system, *([chosen.compare] if chosen.compare else [])]
    options.protect(chosen.output, paths)
    if paths.count("-") > 1:
        raise InputError("only one of the files can be stdin")
    gold, system, *other = (_read(path, options.read_options(chosen)) for path in paths)
    scope = not chosen.no_punct, chosen.max_length
    scores = compare(gold, system, other[0], *scope) if other else evaluate(gold, system, *scope)
    if not scores["words"]:
        raise InputError("--max-length or --no-punct leaves no word to score", chosen.gold)
    if all(scores[name] is None for name in ("UAS", "UPOS", *MORPHOLOGY_SCORES)):
        raise InputError("has no heads or tags to score against", display_name(chosen.gold))
    with open_output(chosen.output) as stream:
        stream.write(f"{json.dumps(scores, indent=2) if chosen.json else _as_text(scores)}\n")


def _read(path: str, reading: ReadOptions) -> Iterator[Sentence]:
    is_empty = True
    for sentence in read_sentences(path, reading):
        is_empty = is_empty and not len(sentence)
        yield sentence
    if is_empty:
        raise InputError("has no sentences", display_name(path))


def _as_text(scores: dict[str, Any]) -> str:
    brackets = dict(scores["brackets"])
    crossing = brackets.pop("crossing")
    parts = [
        "\n".join(
            _row(name, [scores[name]])
            for name in ("UAS", "LAS", "UPOS", "CLAS", "sentences", "words")
        ),
        "\n".join(
            _row(name, [scores[name]]) for name in MORPHOLOGY_SCORES if scores[name] is not None
        ),
        _table("unlabelled", {"arcs": scores["arcs"], "brackets": brackets})
        + f"\ncrossing brackets per sentence: {_cell(crossing)}",
        _table("arc length", scores["lengths"]),
        _table("relation", scores["relations"]),
        _table("comparison", scores.get("comparison", {})),
    ]
    return "\n\n".join(filter(None, parts))


def _table(title: str, rows: dict[str, dict[str, Any]]) -> str:
    if not rows:
        return ""
    lines = [_row(title, list(next(iter(rows.values()))))]
    for name, row in rows.items():
        lines.append(_row(name, [f"{row[key]:.4f}" if key == "p" else row[key] for key in row]))
    return "\n".join(lines)


def _row(name: str, values: list[Any]) -> str:
    return f"{name:<12}" + "".join(f"{_cell(value):>11}" for value in values)


def _cell(value: Any) -> str:
    return "-" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)
