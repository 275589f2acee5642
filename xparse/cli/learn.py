"""`xparse learn`: learn from corrected trees how to correct the projection."""

import logging
from dataclasses import replace

from xparse.cli import options
from xparse.cli.parallel_text import add_parallel_text, aligned_text, protect_parallel_text
from xparse.corpus.reader import read_sentences
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("learn")
    parser.add_argument("corrected", metavar="CORRECTED", help="trees for some TARGET sentences")
    add_parallel_text(parser)
    options.add_device(parser)
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    protect_parallel_text(chosen, chosen.corrected)

    from xparse.project.quirk.learning import learn_corrections, pair_corrected
    from xparse.project.quirk.projection import project_quirk

    treebanks = replace(options.read_options(chosen), format="auto")
    trees = [tree for tree in read_sentences(chosen.corrected, treebanks) if tree.has_tree]
    if not trees:
        raise InputError("has no trees to learn from", chosen.corrected)
    pairs = pair_corrected(trees, aligned_text(chosen))
    if not pairs:
        raise InputError(f"none of its sentences is in {chosen.target}", chosen.corrected)
    corrections = learn_corrections(pairs)
    corrections.save(chosen.output)
    known = before = after = 0
    for tree, example in pairs:
        gold = {(word, head) for word, head in enumerate(tree.heads) if head is not None}
        known += len(gold)
        before += len(gold.intersection(enumerate(project_quirk(example).sentence.heads)))
        corrected = project_quirk(example, corrections).sentence
        after += len(gold.intersection(enumerate(corrected.heads)))
    log.info(
        "Learned from %d trees. Of their %d heads, projection found %d, and now finds %d",
        *(len(pairs), known, before, after),
    )
