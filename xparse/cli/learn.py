"""`xparse learn`: learn from corrected trees how to correct the projection."""

import logging

from xparse.cli import options
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("learn")
    parser.add_argument("corrected", metavar="CORRECTED", help="trees for some TARGET sentences")
    parser.add_argument("target", metavar="TARGET", help="the text, as for `xparse project`")
    parser.add_argument("sources", metavar="SOURCE", nargs="+", help="translations with trees")
    parser.add_argument(
        "--alignment",
        metavar="FILE",
        action="append",
        help="Pharaoh links, once for each source and in their order; default: align here",
    )
    parser.add_argument("--encoder", metavar="NAME", help="a Hugging Face encoder to align with")
    options.add_device(parser)
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)

    from dataclasses import replace

    from xparse.corpus.reader import expand_paths, read_sentences
    from xparse.corpus.supervision_file import read_supervision
    from xparse.project.correction_learning import learn_corrections, pair_corrected
    from xparse.project.quirk import project_quirk
    from xparse.project.sources import aligned_sentences, link_source
    from xparse.support.spool import Spool

    reading = options.read_options(chosen)
    treebanks = replace(reading, format="auto")
    trees = [tree for tree in read_sentences(chosen.corrected, treebanks) if tree.has_tree]
    if not trees:
        raise InputError("has no trees to learn from", chosen.corrected)
    paths = expand_paths(chosen.sources)
    if chosen.alignment and len(chosen.alignment) != len(paths):
        raise InputError(f"{len(chosen.alignment)} --alignment files for {len(paths)} sources")
    target_reading = replace(reading, prefer_tokenized=bool(chosen.alignment))
    target = Spool(read_sentences(chosen.target, target_reading, trees=False))
    encoder = options.frozen_encoder(chosen)
    sources = []
    for path, links in zip(paths, chosen.alignment or [None] * len(paths), strict=True):
        analyses = Spool(read_supervision(path, treebanks, keep_empty=True))
        if not any(analysis.sentence.has_tree for analysis in analyses):
            raise InputError("has no trees; give `xparse igt` a --parser, or parse it", path)
        sources.append(link_source(path.name, target, analyses, links, encoder))
    pairs = pair_corrected(trees, aligned_sentences(target, sources))
    if not pairs:
        raise InputError(f"none of its sentences is in {chosen.target}", chosen.corrected)
    corrections = learn_corrections(pairs)
    corrections.save(chosen.output)
    before, after = (
        sum(
            gold is not None and gold == head
            for tree, example in pairs
            for gold, head in zip(
                tree.heads, project_quirk(example, rules).sentence.heads, strict=True
            )
        )
        for rules in (None, corrections)
    )
    known = sum(head is not None for tree, _ in pairs for head in tree.heads)
    log.info(
        "Learned from %d trees. Of their %d heads, projection found %d, and now finds %d",
        *(len(pairs), known, before, after),
    )
