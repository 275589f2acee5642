"""The arguments `TARGET SOURCE...` and how they are linked, for `project` and `learn`."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from xparse.cli import options
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.parallel.origins import as_passages, numbered
from xparse.corpus.reader import read_sentences
from xparse.support.errors import InputError

if TYPE_CHECKING:
    from xparse.corpus.aligned import AlignedSentence


def add_parallel_text(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", help="the text to give trees to")
    parser.add_argument("sources", metavar="SOURCE", nargs="+", help="translations with trees")
    parser.add_argument(
        "--alignment",
        metavar="FILE",
        action="append",
        help="Pharaoh links, once for each source and in their order; default: align here",
    )
    options.add_aligner(parser)


def protect_parallel_text(chosen: argparse.Namespace, *others: str | None) -> None:
    named = chosen.target, chosen.sources, chosen.alignment, chosen.morphemes, chosen.encoder
    options.protect(chosen.output, *named, *others)


def aligned_text(
    chosen: argparse.Namespace, keep_tags: bool = False
) -> Sequence["AlignedSentence"]:
    from xparse.corpus.supervision_file import read_supervision
    from xparse.project.sources import aligned_sentences, link_source
    from xparse.support.spool import Spool

    reading, paths = options.read_options(chosen), expand_paths(chosen.sources)
    if chosen.alignment and len(chosen.alignment) != len(paths):
        raise InputError(f"{len(chosen.alignment)} --alignment files for {len(paths)} sources")
    if chosen.alignment and chosen.morphemes:
        raise InputError("--morphemes is for aligning here, so it does not go with --alignment")
    # Another aligner's links count words between spaces.
    target_reading = replace(reading, prefer_tokenized=bool(chosen.alignment))
    passages = numbered(read_sentences(chosen.target, target_reading, trees=False))
    # Their lines follow the sentences as they are.
    target = Spool(passages if chosen.alignment else as_passages(passages))
    if not any(map(len, target)):
        raise InputError("has no sentences", chosen.target)
    encoder = options.frozen_encoder(chosen)
    stems = options.stems(chosen, target)
    sources = []
    for path, links in zip(paths, chosen.alignment or [None] * len(paths), strict=True):
        analyses = Spool(
            read_supervision(path, replace(reading.of_sources, format="auto"), keep_empty=True)
        )
        if not any(analysis.sentence.has_tree for analysis in analyses):
            advice = "run `xparse parse --scores` on it, or give `xparse igt` a --parser"
            raise InputError(f"has no trees to project; {advice}", path)
        sources.append(link_source(path.name, target, analyses, links, encoder, stems=stems))
    return aligned_sentences(target, sources, keep_tags)
