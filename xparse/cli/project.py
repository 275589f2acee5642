"""`xparse project`: carry trees over to a target text."""

import argparse
import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xparse.cli import options
from xparse.cli.parallel_text import add_parallel_text, aligned_text, protect_parallel_text
from xparse.corpus.inputs.paths import expand_paths
from xparse.support.errors import InputError
from xparse.support.progress import track

if TYPE_CHECKING:
    from xparse.corpus.aligned import AlignedSentence
    from xparse.project.methods import ProjectionSettings

log = logging.getLogger(__name__)


def _argument_parser() -> argparse.ArgumentParser:
    parser = options.command_parser("project")
    add_parallel_text(parser)
    parser.add_argument("--method", help="soft (the default), direct, joint or quirk")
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
        "unknown_tags=0, paper_zh (all six, the last two at 0.1 and 0.2)",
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
    if chosen.empty_nodes and (count := len(expand_paths(chosen.sources))) > 1:
        raise InputError(f"--empty-nodes needs a single source; found {count}")
    examples = aligned_text(chosen, chosen.keep_tags)
    yield from track(examples, "Projecting", len(examples))


def main(arguments: list[str]) -> None:
    chosen = _argument_parser().parse_args(arguments)
    protect_parallel_text(chosen, chosen.rules, chosen.corrections)

    from xparse.corpus.formats.conll import write_conllu
    from xparse.corpus.supervision_file import write_supervision
    from xparse.project.methods import ProjectionCounts, project_corpus
    from xparse.project.quirk.corrections import Corrections
    from xparse.project.quirk.projection import with_projected_features

    settings, counts = _settings(chosen), ProjectionCounts()
    if chosen.features:
        corrections = None if chosen.corrections is None else Corrections.load(chosen.corrections)
        featured = (with_projected_features(example, corrections) for example in _examples(chosen))
        write_conllu(featured, chosen.output)
        return
    projected = project_corpus(_examples(chosen), settings, counts)
    write_supervision((result for result in projected if result is not None), chosen.output)
    log.info("%s", counts.summary())
