"""Giving trees to the sources that come without them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.coverage import POOR_COVERAGE, known_share, word_counts
from xparse.pipeline.run_data import RunData, Text
from xparse.pipeline.settings import RunSettings
from xparse.pipeline.steps.helper_parsers import (
    cached_parser,
    helper_network,
    helper_optim,
    settings_key,
)
from xparse.pipeline.steps.treebank_sample import TreebankSample
from xparse.pretrained.vectors import FrozenEncoder, corpus_pieces
from xparse.project.sources import join_analyses
from xparse.support.cache import Pieces, digest, file_digest
from xparse.support.errors import InputError
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet

log = logging.getLogger(__name__)

# Treebanks that know this share of what the best one knows of a source are of its language.
_SAME_LANGUAGE = 0.75
_MULTILINGUAL_EPOCHS = 6
_WITNESS_STEPS = 400


def parser_key(path: str | None) -> str | None:
    """Stands for an export: its manifest has a checksum of every file."""
    if path is not None and not (Path(path) / "model.json").is_file():
        raise InputError("data.source_parser is not an exported parser", path)
    return path and file_digest(Path(path) / "model.json")


class SourceParsing:
    """`frozen` is the `encoder`, if that is pretrained; `aligns` says whether it aligns too."""

    def __init__(
        self,
        run: RunSettings,
        data: RunData,
        runtime: Runtime,
        encoder: EncoderSettings,
        frozen: FrozenEncoder | None,
        aligns: bool,
    ) -> None:
        self.data, self.transfer, self.runtime = data, run.transfer, runtime
        self.frozen, self.aligns = frozen, aligns
        # One fixed seed, so that a sweep over seeds parses nothing again.
        epochs = _MULTILINGUAL_EPOCHS if frozen else OptimSettings.epochs
        optim = helper_optim(run, epochs=epochs, max_steps=run.transfer.source_steps, checks=3)
        self.settings = ParserSettings(encoder, helper_network(run), optim)

    @cached_property
    def sample(self) -> TreebankSample:
        return TreebankSample(self.data.treebanks, self.data.as_first_released)

    @cached_property
    def trains_for_all(self) -> bool:
        """Whether one parser on a multilingual encoder is needed for the sources."""
        is_needed = not self.data.settings.source_parser and self.settings.encoder.is_frozen
        return is_needed and not all(source.has_trees for source in self.data.sources)

    @property
    def encoded_words(self) -> int:
        """The size of the sample that the multilingual parser learns from. Unless the sources need
        that parser, it is the transfer parser's, so that nothing more is encoded."""
        steps = self.transfer.source_steps if self.trains_for_all else self.transfer.steps
        return steps * self.settings.optim.words_a_step

    @property
    def _multilingual_settings(self) -> ParserSettings:
        if self.trains_for_all:
            return self.settings
        optim = replace(self.settings.optim, max_steps=min(self.transfer.steps, _WITNESS_STEPS))
        return replace(self.settings, optim=optim)

    @property
    def multilingual_key(self) -> str:
        inputs = self._inputs(self.sample, self.encoded_words)
        return digest([inputs, settings_key(self._multilingual_settings)])

    @cached_property
    def multilingual(self) -> Parser:
        """The parser of all treebanks. Where no source needs it, it trains only briefly."""
        limit = "transfer.source_steps" if self.trains_for_all else "transfer.steps"
        return self._trained(self.sample, self._multilingual_settings, self.encoded_words, limit)

    def _inputs(self, sample: TreebankSample, most_words: int) -> str:
        return digest([sample.key, most_words, self.frozen and self.frozen.key])

    def _trained(
        self, sample: TreebankSample, settings: ParserSettings, most_words: int, limit: str
    ) -> Parser:
        return cached_parser(
            f"source-{digest(text.key for text in sample.treebanks)[:8]}",
            self._inputs(sample, most_words),
            lambda: TrainingSet.join(sample.sets(most_words, limit, self.frozen)),
            settings,
            self.runtime,
        )

    @cached_property
    def _known_words(self) -> list[set[str]]:
        return [set(word_counts(text.sentences)) for text in self.data.treebanks]

    @cached_property
    def _given_parser(self) -> Parser:
        return Parser.load(self.data.settings.source_parser or "", self.runtime.device)

    @cached_property
    def _raw_sources(self) -> dict[int, tuple[str, TreebankSample | None]]:
        """By a source's number, the key of its parses and what its parser learns from."""
        given, found = parser_key(self.data.settings.source_parser), {}
        for number, source in enumerate(self.data.sources):
            if not source.has_trees:
                sample = None if given else self._treebanks_for(source)
                inputs = sample and [self._inputs(sample, 0), settings_key(self.settings)]
                found[number] = digest([source.key, given or inputs]), sample
        return found

    @property
    def key(self) -> str:
        """Stands for the trees that the raw sources get."""
        return digest(key for key, _ in self._raw_sources.values())

    def analyses(self) -> list[Sequence[Supervision]]:
        """For each source and passage: the file's own trees, or a parser's marginals."""
        sources, raw = self.data.sources, self._raw_sources
        plans = {key: partial(self._plan, sources[n], sample) for n, (key, sample) in raw.items()}
        entries = self.runtime.cached_in_pieces("parses", plans, "Parsing the sources")
        return [
            SupervisionStore(entries[raw[number][0]]) if number in raw else source.analyses
            for number, source in enumerate(sources)
        ]

    def coverage(self, sentences: Sequence[Sentence]) -> dict[str, float]:
        """For each treebank, and a given parser, the share of the text's words that it knows."""
        words = word_counts(sentences)
        known = [
            (text.name, each)
            for text, each in zip(self.data.treebanks, self._known_words, strict=True)
        ]
        if self.data.settings.source_parser:
            known.append(("data.source_parser", self._given_parser.vocabulary.words))
        shares = sorted((known_share(words, each), name) for name, each in known)
        return {name: share for share, name in shares}

    def _treebanks_for(self, source: Text) -> TreebankSample:
        """All for a multilingual encoder; else those whose words the source shares."""
        treebanks = self.data.treebanks
        if not treebanks:
            raise InputError(
                f"the source {source.name} has no trees; give data.treebanks to train a parser for"
                " it, or an exported one as data.source_parser"
            )
        if self.settings.encoder.is_frozen:
            return self.sample
        words = word_counts(source.sentences)
        coverage = [known_share(words, known) for known in self._known_words]
        if max(coverage) < POOR_COVERAGE:
            log.warning(
                "%s: no treebank has more than %.0f%% of its words; add one of its language",
                source.name,
                100 * max(coverage),
            )
        least = _SAME_LANGUAGE * max(coverage)
        alike = [text for text, share in zip(treebanks, coverage, strict=True) if share >= least]
        return TreebankSample(alike, self.data.as_first_released)

    def _parser_from(self, sample: TreebankSample | None) -> Parser:
        if sample is None:
            return self._given_parser
        if self.frozen:
            return self.multilingual
        most_words = self.transfer.source_steps * self.settings.optim.words_a_step
        return self._trained(sample, self.settings, most_words, "transfer.source_steps")

    def _plan(self, source: Text, sample: TreebankSample | None, key: str) -> Pieces:
        frozen = self.frozen if sample else None
        if sample:
            names = "all treebanks" if frozen else ", ".join(t.name for t in sample.treebanks)
            log.info("Parsing %s from %s", source.name, names)
        parser, spans = self._parser_from(sample), corpus_pieces(source.sentences)
        vectors_of = frozen and frozen.passing_vectors(source.sentences, self.aligns)

        def build(number: int, folder: Path) -> None:
            passages, vectors = source.sentences[spans[number]], None
            if vectors_of:
                pairs = zip(passages, vectors_of(number), strict=True)
                vectors = (rows[a:b] for passage, rows in pairs for a, b in passage.spans())
            analyses = parser.analyse((s for passage in passages for s in passage.split()), vectors)
            parsed = (_as_passage(p, list(islice(analyses, len(p.breaks) + 1))) for p in passages)
            SupervisionStore.write(parsed, folder)

        return Pieces("parses", key, len(spans), build)


def _as_passage(passage: Sentence, parts: list[Supervision]) -> Supervision:
    joined = join_analyses(parts)
    analysis = joined.sentence
    sentence = passage.annotated(analysis.tags, analysis.heads, analysis.labels)
    return Supervision(sentence, joined.heads, joined.labels, joined.tags, joined.weights)
