"""`xparse project`: carry trees over to a target text."""

from pathlib import Path

from xparse.cli import options
from xparse.corpus.reader import expand_paths, read_sentences
from xparse.support.errors import InputError


def main(arguments: list[str]) -> None:
    parser = options.command_parser("project")
    parser.add_argument("target", metavar="TARGET", help="the text to give trees to")
    parser.add_argument("sources", metavar="SOURCE", nargs="+", help="translations with trees")
    parser.add_argument("--method", default="soft")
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

    from xparse.corpus.supervision_file import read_supervision, write_supervision
    from xparse.project.methods import ProjectionSettings, project_corpus
    from xparse.project.sources import aligned_sentences, link_source
    from xparse.support.spool import Spool

    reading = options.read_options(chosen)
    paths = expand_paths(chosen.sources)
    if chosen.alignment and len(chosen.alignment) != len(paths):
        raise InputError(f"{len(chosen.alignment)} --alignment files for {len(paths)} sources")
    # Another aligner's links count words between spaces.
    target_reading = replace(reading, prefer_tokenized=bool(chosen.alignment))
    target = Spool(read_sentences(chosen.target, target_reading, trees=False))
    encoder = options.frozen_encoder(chosen)
    sources = []
    for path, links in zip(paths, chosen.alignment or [None] * len(paths), strict=True):
        analyses = Spool(read_supervision(path, replace(reading, format="auto"), keep_empty=True))
        if not any(analysis.sentence.has_tree for analysis in analyses):
            raise InputError("has no trees to project; run `xparse parse --scores` on it", path)
        sources.append(link_source(Path(path).name, target, analyses, links, encoder))
    projected = project_corpus(
        aligned_sentences(target, sources), ProjectionSettings(chosen.method)
    )
    write_supervision((result for result in projected if result is not None), chosen.output)
