"""`xparse align`: write word links in the Pharaoh format."""

from dataclasses import replace

from xparse.align.symmetrize import METHODS, best_method, symmetrize
from xparse.cli import options
from xparse.corpus.inputs.document import Text, open_document, open_text
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.parallel.pharaoh import format_links
from xparse.corpus.reader import read_sentences
from xparse.support.atomic import open_output
from xparse.support.errors import InputError
from xparse.support.spool import Spool


def main(arguments: list[str]) -> None:
    parser = options.command_parser("align")
    parser.add_argument("source", metavar="SOURCE", help="or alone, a file that has both languages")
    parser.add_argument("target", metavar="TARGET", nargs="?")
    options.add_aligner(parser)
    parser.add_argument(
        "--symmetrize",
        choices=METHODS,
        help=f"default: {best_method(False)}, or {best_method(True)} with --encoder",
    )
    parser.add_argument("--posteriors", action="store_true", help="write all links as 0-1:0.934")
    options.add_device(parser)
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    options.protect(chosen.output, chosen.source, chosen.target, chosen.morphemes, chosen.encoder)

    from xparse.align.corpus import align_corpus

    # Links count the words between spaces, as every reader of the format expects.
    reading = replace(options.read_options(chosen), prefer_tokenized=True)
    if chosen.target is None:
        source_text, target_text = _two_sides(chosen.source, reading)
    else:
        source_text = open_text(chosen.source, reading.of_sources)
        target_text = open_text(chosen.target, reading)
    target = Spool(read_sentences(target_text, reading, trees=False))
    source = match_side(target, Spool(read_sentences(source_text, reading.of_sources)))
    encoder = options.frozen_encoder(chosen)
    aligned = align_corpus(source, target, encoder, stems=options.stems(chosen, target))
    method = chosen.symmetrize or best_method(bool(chosen.encoder))
    with open_output(chosen.output) as stream:
        for pair in aligned:
            if chosen.posteriors:
                line = format_links(zip(*(pair.links >= 0.02).nonzero(), strict=True), pair.links)
            else:
                line = format_links(symmetrize(pair.forward, pair.backward, method))
            stream.write(line + "\n")


def _two_sides(path: str, reading: ReadOptions) -> tuple[Text, Text]:
    document = open_document(path, reading)
    target = document.text(reading.side or ("target" if document.is_bitext else None))
    if len(others := document.others(target)) != 1:
        has = f"the sides {', '.join(document.sides)}" if others else "one language"
        advice = "give SOURCE and TARGET, each a file or FILE#SIDE"
        raise InputError(
            f"has {has}, and not two as source ||| target has; {advice}", document.name
        )
    return next(iter(others.values())), target
