"""`xparse export`: from a full export to a compact parser."""

import argparse
import logging
from pathlib import Path
from typing import TYPE_CHECKING

from xparse.cli import options
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import open_output, refuse_overwriting
from xparse.support.errors import InputError

if TYPE_CHECKING:
    from xparse.model.parser import Parser

log = logging.getLogger(__name__)

_ENOUGH_TO_DISTIL = 50_000  # words


def _arguments(arguments: list[str]) -> argparse.Namespace:
    parser = options.command_parser("export")
    add = parser.add_argument
    add("model", metavar="MODEL", help="a full export, such as RUN/model; it is left as it is")
    add("-o", "--output", metavar="DIR", type=Path, required=True, help="the compact parser")
    add(
        "--text",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="text in the language, to keep its pieces and report the agreement; may be repeated",
    )
    add(
        "--distil",
        "--distill",
        action="store_true",
        help="teach a `chars` parser the transformer's trees of --text, and write that",
    )
    add("--float32", action="store_true", help="do not quantize: exact, but larger and slower")
    options.add_device(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    if chosen.distil and not chosen.text:
        parser.error("--distil needs --text, and as much of it as there is")
    return chosen


def main(arguments: list[str]) -> None:
    chosen = _arguments(arguments)
    inputs = [chosen.model, *chosen.text]
    refuse_overwriting(chosen.output, inputs, makes_folder=True)
    options.protect(str(chosen.output), inputs)

    from xparse.compacting.agreement import held_out
    from xparse.compacting.distilling import distilled
    from xparse.compacting.writing import write_compact
    from xparse.model.export import load_parser

    _require_no_full_export(chosen.output)
    parser = load_parser(chosen.model, chosen.device)
    if chosen.distil and not parser.transformer:
        raise InputError("has no transformer to distil; leave out --distil", chosen.model)
    text, unseen = held_out(_text(chosen, parser))
    expected = parser.parse(unseen)
    if chosen.distil:
        if not text:
            raise InputError("--text has only one sentence, which is too little to distil from")
        if (words := sum(map(len, text))) < _ENOUGH_TO_DISTIL:
            log.warning("With only %s words to learn from, much will be lost", f"{words:,}")
        parser = distilled(parser, text)
    known = {word for sentence in text for word in sentence.words}
    found = write_compact(_on_cpu(parser), chosen.output, known, expected, not chosen.float32)
    with open_output(None) as stream:
        stream.writelines(f"{line}\n" for line in (found.lines() if found else ()))
    size = sum(file.stat().st_size for file in chosen.output.rglob("*") if file.is_file())
    log.info("The compact parser is in %s (%.1f MB)", chosen.output, size / 1e6)


def _require_no_full_export(output: Path) -> None:
    from xparse.parsing.manifest import require_replaceable

    require_replaceable(output)
    if (output / "model.safetensors").exists():
        cause = "is a full export, which a compact parser cannot stand in for; name another output"
        raise InputError(cause, output)


def _text(chosen: argparse.Namespace, parser: "Parser") -> list[Sentence]:
    """Without any annotation that the parser does not need."""
    reading, paths = options.read_options(chosen), expand_paths(chosen.text)
    passages = (p for path in paths for p in read_sentences(path, reading, False, parser.tokenizer))
    parts = (part for passage in passages for part in passage.split() if len(part))
    text = [part.unannotated(parser.needs_tags).without_morphology() for part in parts]
    if chosen.text and not text:
        raise InputError("has no text", chosen.text[0])
    return text


def _on_cpu(parser: "Parser") -> "Parser":
    """It is moved, as no other parser shares its weights."""
    for module in filter(None, (parser.network, parser.transformer)):
        module.cpu()
    for inner in filter(None, (parser.tagger, parser.partner)):
        _on_cpu(inner)
    return parser
