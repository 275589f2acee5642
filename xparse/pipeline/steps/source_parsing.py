"""Giving trees to the sources that come without them."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.export import load_parser
from xparse.model.parser import Parser
from xparse.pipeline.coverage import POOR_COVERAGE, known_share
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.helper_parsers import cached_parser
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.pretrained.vectors import FrozenEncoder, corpus_shards
from xparse.project.sources import join_analyses
from xparse.support.cache import Shards, digest
from xparse.support.errors import InputError
from xparse.support.stored_files import file_digest
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet

log = logging.getLogger(__name__)

# Treebanks that know this share of what the best one knows of a source are of its language.
_SAME_LANGUAGE = 0.75


@dataclass(frozen=True)
class SourceParser:
    key: str
    parser: Parser
    encoder: FrozenEncoder | None = None  # whose vectors it reads


def _trained(
    job: Job, treebanks: Treebanks, trees: TrainingSet, settings: ParserSettings
) -> Parser:
    stage = f"source-{digest(text.key for text in treebanks.texts)[:8]}"
    return cached_parser(job, stage, lambda: trees, settings)


@step("Train a multilingual parser", cached=True)
def train_multilingual_parser(
    job: Job,
    treebanks: Treebanks,
    sample: TrainingSet,
    encoder: FrozenEncoder,
    settings: ParserSettings,
) -> SourceParser:
    return SourceParser(job.key, _trained(job, treebanks, sample, settings), encoder)


@step("Find a parser for each source", cached=True)
def find_source_parsers(
    job: Job,
    sources: Sequence[Text],
    manifest: Path | None,
    multilingual: SourceParser | None,
    treebanks: Treebanks | None,
    budget: Budget,
    settings: ParserSettings,
) -> list[SourceParser | None]:
    """The user's export, the multilingual parser, or one of the treebanks in the same language."""
    common = multilingual
    if manifest:
        common = SourceParser(
            file_digest(manifest), load_parser(manifest.parent, job.runtime.device)
        )

    def parser_for(source: Text) -> SourceParser:
        if treebanks is None:
            raise InputError(
                f"the source {source.name} has no trees; give data.treebanks to train a parser for"
                " it, or an exported one as data.source_parser"
            )
        alike = _same_language(source, treebanks)
        log.info("%s is parsed from %s", source.name, ", ".join(text.name for text in alike.texts))
        own = replace(job, key=digest([alike.key, budget, settings]))
        trees = TrainingSet.join(alike.sets(budget, None))
        return SourceParser(own.key, _trained(own, alike, trees, settings))

    return [None if source.has_trees else common or parser_for(source) for source in sources]


def _same_language(source: Text, treebanks: Treebanks) -> Treebanks:
    coverage = [known_share(source.word_counts, text.word_counts) for text in treebanks.texts]
    if (best := max(coverage)) < POOR_COVERAGE:
        message = "%s: no treebank has more than %.0f%% of its words; add one of its language"
        log.warning(message, source.name, 100 * best)
    pairs = zip(treebanks.texts, coverage, strict=True)
    return replace(treebanks, texts=[t for t, share in pairs if share >= _SAME_LANGUAGE * best])


@step("Parse the sources", cached=True)
def parse_sources(
    job: Job,
    sources: Sequence[Text],
    parsers: Sequence[SourceParser | None],
    aligner: FrozenEncoder | None,
) -> list[Sequence[Supervision]]:
    """For each source and passage: the file's own trees, or a parser's marginals.

    Each source has an entry of its own, which runs with other sources share.
    """
    pairs = list(zip(sources, parsers, strict=True))
    keys = [digest([source.key, parser.key]) if parser else "" for source, parser in pairs]
    plans = {
        key: partial(_parsing, source, parser, aligner)
        for key, (source, parser) in zip(keys, pairs, strict=True)
        if parser
    }
    entries = job.runtime.cached_in_shards("parses", plans, "Parsing")
    return [
        SupervisionStore(entries[key]) if key else source.analyses
        for key, source in zip(keys, sources, strict=True)
    ]


def _parsing(source: Text, found: SourceParser, aligner: FrozenEncoder | None, key: str) -> Shards:
    spans, encoder = corpus_shards(source.sentences), found.encoder
    vectors_of = encoder and encoder.passing_vectors(
        source.sentences, bool(aligner and aligner.key == encoder.key)
    )

    def build(number: int, folder: Path) -> None:
        passages, vectors = source.sentences[spans[number]], None
        if vectors_of:
            pairs = zip(passages, vectors_of(number), strict=True)
            vectors = (rows[a:b] for passage, rows in pairs for a, b in passage.spans())
        analyses = found.parser.analyse((s for each in passages for s in each.split()), vectors)
        parsed = (_as_passage(p, list(islice(analyses, len(p.breaks) + 1))) for p in passages)
        SupervisionStore.write(parsed, folder)

    return Shards("parses", key, len(spans), build)


def _as_passage(passage: Sentence, parts: list[Supervision]) -> Supervision:
    joined = join_analyses(parts)
    analysis = joined.sentence
    sentence = passage.annotated(analysis.tags, analysis.heads, analysis.labels)
    return replace(joined, sentence=replace(sentence, feats=analysis.feats))
