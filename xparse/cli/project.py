"""`xparse project`: carry trees over to a target text."""

import argparse
import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from xparse.cli import options
from xparse.corpus.reader import expand_paths, read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.support.progress import track

if TYPE_CHECKING:
    from xparse.corpus.aligned import AlignedSentence
    from xparse.project.methods import ProjectionSettings

log = logging.getLogger(__name__)


def _argument_parser() -> argparse.ArgumentParser:
    parser = options.command_parser("project")
    parser.add_argument("target", metavar="TARGET", help="the text to give trees to")
    parser.add_argument("sources", metavar="SOURCE", nargs="+", help="translations with trees")
    parser.add_argument("--method", help="soft (the default), direct, joint or quirk")
    parser.add_argument(
        "--alignment",
        metavar="FILE",
        action="append",
        help="Pharaoh links, once for each source and in their order; default: align here",
    )
    parser.add_argument("--encoder", metavar="NAME", help="a Hugging Face encoder to align with")
    parser.add_argument(
        "--morphemes",
        metavar="FILE",
        action="append",
        help="align on the target's head morphemes, learned from this treebank or word list",
    )
    parser.add_argument(
        "--keep-tags", action="store_true", help="keep the tags that TARGET already has"
    )
    parser.add_argument(
        "--rules", metavar="NAME", help="rules to mend the trees with: es, zh or a YAML file"
    )
    parser.add_argument(
        "--filter",
        metavar="NAME[=MOST]",
        action="append",
        default=[],
        help="drop doubtful sentences; may be repeated: unaligned_source=0.2, "
        "unaligned_target=0.3, fan_out=4, paper (those three), crossing, unattached=0, "
        "unknown_tags=0",
    )
    options.add_device(parser)
    options.add_output(parser)
    group = parser.add_argument_group("for one method")
    group.add_argument(
        "--empty-nodes",
        action="store_true",
        help="direct, from one source: also write the raw tree, as empty nodes and DEPS",
    )
    group.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="joint: the solver's time for one sentence (default: 10)",
    )
    group.add_argument("--corrections", metavar="FILE", help="quirk: a file from `xparse learn`")
    group.add_argument(
        "--features",
        action="store_true",
        help="quirk: write the projection to MISC, as input for a parser that was trained with it",
    )
    options.add_reading(parser)
    return parser


def _settings(chosen: argparse.Namespace) -> "ProjectionSettings":
    from xparse.project.filters import FilterSettings
    from xparse.project.methods import ProjectionSettings

    defaults = ProjectionSettings()
    implied = "direct" if chosen.empty_nodes else defaults.method
    if chosen.corrections is not None or chosen.features:
        implied = "quirk"
    settings = ProjectionSettings(
        method=implied if chosen.method is None else chosen.method,
        rules=chosen.rules,
        filters=FilterSettings.parse(chosen.filter),
        time_limit=defaults.time_limit if chosen.time_limit is None else chosen.time_limit,
        corrections=chosen.corrections,
        empty_nodes=chosen.empty_nodes,
    )
    if chosen.features and settings.method != "quirk":
        raise InputError(f"--features belongs to the method quirk, not to {settings.method}")
    if chosen.features and (chosen.rules or chosen.filter or chosen.keep_tags):
        raise InputError(
            "--features writes no trees, so it takes no --rules, --filter or --keep-tags"
        )
    return settings


def _examples(chosen: argparse.Namespace) -> Iterator["AlignedSentence"]:
    """A generator, so that a faulty rule file is reported before the slow alignment starts."""
    from xparse.corpus.supervision_file import read_supervision
    from xparse.project.sources import aligned_sentences, link_source
    from xparse.support.spool import Spool

    reading = options.read_options(chosen)
    paths = expand_paths(chosen.sources)
    if chosen.alignment and len(chosen.alignment) != len(paths):
        raise InputError(f"{len(chosen.alignment)} --alignment files for {len(paths)} sources")
    if chosen.alignment and chosen.morphemes:
        raise InputError("--morphemes is for aligning here, so it does not go with --alignment")
    if chosen.empty_nodes and len(paths) > 1:
        raise InputError(f"--empty-nodes needs a single source; found {len(paths)}")
    # Another aligner's links count words between spaces.
    target_reading = replace(reading, prefer_tokenized=bool(chosen.alignment))
    target = Spool(read_sentences(chosen.target, target_reading, trees=False))
    if not any(map(len, target)):
        raise InputError("has no sentences", chosen.target)
    encoder = options.frozen_encoder(chosen)
    to_align: Sequence[Sentence] = target
    if chosen.morphemes:
        from xparse.align.morphemes import head_morphemes, on_whole_words

        to_align = head_morphemes(target, chosen.morphemes, encoding=chosen.encoding)
        encoder = on_whole_words(encoder, to_align, target)
    sources = []
    for path, links in zip(paths, chosen.alignment or [None] * len(paths), strict=True):
        analyses = Spool(read_supervision(path, replace(reading, format="auto"), keep_empty=True))
        if not any(analysis.sentence.has_tree for analysis in analyses):
            raise InputError("has no trees to project; run `xparse parse --scores` on it", path)
        sources.append(link_source(Path(path).name, to_align, analyses, links, encoder))
    examples = aligned_sentences(target, sources, chosen.keep_tags)
    yield from track(examples, "Projecting", len(examples))


def main(arguments: list[str]) -> None:
    chosen = _argument_parser().parse_args(arguments)

    from xparse.corpus.conll import write_conllu
    from xparse.corpus.supervision_file import write_supervision
    from xparse.project.corrections import Corrections
    from xparse.project.methods import ProjectionCounts, project_corpus
    from xparse.project.quirk import with_projected_features

    settings, counts = _settings(chosen), ProjectionCounts()
    if chosen.features:
        corrections = None if chosen.corrections is None else Corrections.load(chosen.corrections)
        featured = (with_projected_features(example, corrections) for example in _examples(chosen))
        write_conllu(featured, chosen.output)
        return
    projected = project_corpus(_examples(chosen), settings, counts)
    write_supervision((result for result in projected if result is not None), chosen.output)
    log.info("%s", counts.summary())
