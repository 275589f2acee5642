"""`xparse parse`: tag and parse with an exported parser."""

import argparse
from pathlib import Path

from xparse.cli import options
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.formats.table import WORD_FORMATS
from xparse.corpus.igt.beside_text import read_analysed
from xparse.corpus.inputs.document import Prose, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.parallel.origins import numbered
from xparse.support.errors import InputError

_ALIGNER_FLAGS = ("parallel", "encoder", "morphemes")
_BILINGUAL_FLAGS = (
    *_ALIGNER_FLAGS, "translation_model", "alignment", "symmetrize", "translation_weight",
    "translation_output", "alignment_output",
)  # fmt: skip
_GREATEST_WEIGHT = 10


def main(arguments: list[str]) -> None:
    parser = options.command_parser("parse")
    parser.add_argument("model", metavar="MODEL", help="an exported folder, such as RUN/model")
    parser.add_argument("input", metavar="INPUT", nargs="?", default="-", help="default: stdin")
    parser.add_argument("--scores", action="store_true", help="add probabilities in MISC")
    parser.add_argument(
        "--keep", action="store_true", help="keep the input's tags, heads and labels; add the rest"
    )
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="predict lemmas and features that the input has too",
    )
    parser.add_argument("--valid", action="store_true", help="obey UD's universal rules of syntax")
    options.add_device(parser)
    options.add_output(parser)
    add_bilingual(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    check_bilingual(chosen)
    _protect_inputs(chosen)
    if chosen.translation:
        from xparse.cli.parse_translation import parse_with_translation

        parse_with_translation(chosen)
        return

    from xparse.api import Parser
    from xparse.corpus.supervision_file import write_supervision
    from xparse.parsing.constraints import require_consistent

    model = Parser.load(chosen.model, chosen.device)
    passages = read_analysed(
        chosen.input, options.read_options(chosen), chosen.keep, model.tokenizer
    )
    if chosen.keep:  # before comments are added, which would shift the lines in a message
        passages = map(require_consistent, passages)
    parts = (part for passage in numbered(passages) for part in passage.split() if len(part))
    sentences = (part.with_identity("") for part in parts)
    if chosen.overwrite:
        sentences = (sentence.without_morphology() for sentence in sentences)
    if chosen.scores:
        write_supervision(
            model.analyse(sentences, keep=chosen.keep, valid=chosen.valid), chosen.output
        )
    else:
        write_conllu(model.parse_stream(sentences, chosen.keep, chosen.valid), chosen.output)


def _protect_inputs(chosen: argparse.Namespace) -> None:
    others = [chosen.model, chosen.translation, chosen.translation_model, chosen.encoder]
    others += [chosen.alignment, chosen.morphemes, *(chosen.parallel or ())]
    for output in (chosen.translation_output, chosen.alignment_output):
        options.protect(output, chosen.input, *others)
    options.protect(chosen.output, *others, None if _may_be_replaced(chosen) else chosen.input)


def _may_be_replaced(chosen: argparse.Namespace) -> bool:
    """Whether the output is the input, and will hold all that the input has."""
    paths = [Path(path) for path in (chosen.input, chosen.output or "-")]
    is_lossy = chosen.skip_long or chosen.join_lines or chosen.overwrite
    if is_lossy or not all(map(Path.is_file, paths)) or not paths[0].samefile(paths[1]):
        return False
    # Not as `--format` says: `raw` takes even a treebank for plain text.
    text = open_text(chosen.input, ReadOptions(encoding=chosen.encoding, side=chosen.side))
    if isinstance(text, Prose):
        return text.is_plain and text.name == str(paths[0])
    is_read_whole = text.name == str(paths[0]) and chosen.format not in WORD_FORMATS
    return is_read_whole and all(
        set(sentence.deps) == {"_"}
        and sentence.extra_lines == sentence.range_lines()
        and (chosen.keep or not (sentence.has_tree or any(sentence.tags) or any(sentence.labels)))
        for sentence in text.sentences(True)
    )


def add_bilingual(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("bilingual parsing")
    add = group.add_argument
    add("--translation", metavar="FILE", help="parse jointly with this translation of INPUT")
    add("--translation-model", metavar="MODEL", help="its parser; default: the trees that it has")
    add(
        "--alignment",
        metavar="FILE",
        action="append",
        help="Pharaoh links, translation-input; may be repeated; default: align here",
    )
    add(
        "--parallel",
        metavar=("SOURCE", "TARGET"),
        nargs=2,
        action="append",
        help="more text for the aligner, in the languages of the translation and of INPUT",
    )
    options.add_aligner(group, "INPUT")
    add(
        "--symmetrize",
        choices=("union", "intersection"),
        help="the links that words may be matched by; default: union",
    )
    add(
        "--translation-weight",
        type=float,
        metavar="W",
        help=f"how much the translation counts, from 0 to {_GREATEST_WEIGHT}; default: 1",
    )
    add("--translation-output", metavar="FILE", help="write the translation's trees here")
    add("--alignment-output", metavar="FILE", help="write the matching here, as Pharaoh links")


def check_bilingual(chosen: argparse.Namespace) -> None:
    given = [name for name in _BILINGUAL_FLAGS if getattr(chosen, name) is not None]
    if given and not chosen.translation:
        raise InputError(f"--{given[0].replace('_', '-')} needs --translation")
    for flag in ("keep", "valid"):
        if vars(chosen).get(flag) and chosen.translation:
            raise InputError(f"--{flag} does not go with --translation")
    if chosen.alignment and given[0] in _ALIGNER_FLAGS:
        raise InputError(f"--{given[0]} is for the aligner, which --alignment replaces")
    if chosen.translation_output and not chosen.translation_model:
        raise InputError("--translation-output needs --translation-model")
    if not 0 <= (chosen.translation_weight or 0) <= _GREATEST_WEIGHT:
        raise InputError(f"--translation-weight must be from 0 to {_GREATEST_WEIGHT}")
    if chosen.translation == chosen.input == "-":
        raise InputError("INPUT and --translation cannot both be stdin")
    outputs = [chosen.output or "-", chosen.translation_output, chosen.alignment_output]
    places = [Path(path).resolve() for path in outputs if path]
    if len(set(places)) < len(places):
        raise InputError("two of the outputs would go to the same place")
