"""`xparse align`: write word links in the Pharaoh format."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.align.symmetrize import METHODS, best_method, symmetrize
from xparse.cli import options
from xparse.corpus.parallel import match_side
from xparse.corpus.pharaoh import format_links
from xparse.corpus.reader import read_bitext, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import open_output
from xparse.support.spool import Computed, Spool


def main(arguments: list[str]) -> None:
    parser = options.command_parser("align")
    parser.add_argument("source", metavar="SOURCE", help="or alone, lines of `source ||| target`")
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

    from xparse.align.corpus import align_corpus

    # Links count the words between spaces, as every reader of the format expects.
    reading = replace(options.read_options(chosen), prefer_tokenized=True)
    if chosen.target is None:
        pairs = Spool(read_bitext(chosen.source, reading))
        source: Sequence[Sentence] = Computed(len(pairs), lambda index: pairs[index][0])
        target = Computed(len(pairs), lambda index: pairs[index][1])
    else:
        target = Spool(read_sentences(chosen.target, reading, trees=False))
        source = match_side(target, Spool(read_sentences(chosen.source, reading)))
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
