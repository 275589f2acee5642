"""Giving trees to the sources that come without them."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.coverage import POOR_COVERAGE, known_share, word_counts
from xparse.pipeline.run_data import RunData, Text
from xparse.pipeline.settings import TransferSettings
from xparse.pipeline.steps.helper_parsers import cached_parser, treebank_sets
from xparse.project.sources import join_analyses
from xparse.support.cache import digest, file_digest
from xparse.support.errors import InputError
from xparse.support.progress import track
from xparse.training.building import frozen_encoder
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
    def __init__(
        self, data: RunData, encoder: EncoderSettings, transfer: TransferSettings, runtime: Runtime
    ) -> None:
        self.data, self.transfer, self.runtime = data, transfer, runtime
        # One fixed seed, so that a sweep over seeds parses nothing again.
        epochs = _MULTILINGUAL_EPOCHS if encoder.is_frozen else OptimSettings.epochs
        optim = OptimSettings(epochs=epochs, max_steps=transfer.source_steps, checks=3)
        self.settings = ParserSettings(encoder, optim=optim)

    @cached_property
    def trains_for_all(self) -> bool:
        """Whether one parser on a multilingual encoder is needed for the sources."""
        is_needed = not self.data.settings.source_parser and self.settings.encoder.is_frozen
        return is_needed and not all(source.has_trees for source in self.data.sources)

    @cached_property
    def multilingual(self) -> Parser:
        """The parser of all treebanks. Where no source needs it, it trains only briefly."""
        if self.trains_for_all:
            return self._trained(self.data.treebanks, self.settings, self.transfer.source_steps)
        optim = replace(self.settings.optim, max_steps=min(self.transfer.steps, _WITNESS_STEPS))
        # On the sample of the transfer parser, so that nothing more is encoded.
        return self._trained(
            self.data.treebanks, replace(self.settings, optim=optim), self.transfer.steps
        )

    def _trained(self, treebanks: list[Text], settings: ParserSettings, batches: int) -> Parser:
        """On a sample of the treebanks that fills so many batches."""
        inputs, most_words = (
            digest(text.key for text in treebanks),
            batches * settings.optim.batch_words,
        )

        def train() -> TrainingSet:
            frozen = frozen_encoder(settings, self.runtime)
            return TrainingSet.join(treebank_sets(treebanks, frozen, most_words))

        return cached_parser(
            f"source-{inputs[:8]}", digest([inputs, batches]), train, settings, self.runtime
        )

    @cached_property
    def _known_words(self) -> list[set[str]]:
        return [set(word_counts(text.sentences)) for text in self.data.treebanks]

    @cached_property
    def _given_parser(self) -> Parser:
        return Parser.load(self.data.settings.source_parser or "", self.runtime.device)

    def analyses(self, source: Text) -> Sequence[Supervision]:
        """One for each passage: the file's own trees, or a parser's marginals."""
        if source.has_trees:
            return source.analyses
        given = parser_key(self.data.settings.source_parser)
        treebanks = [] if given else self._treebanks_for(source)
        inputs = given or digest(text.key for text in treebanks)
        entry = self.runtime.cached_with_training(
            "parses",
            digest([source.key, inputs, None if given else self.settings]),
            lambda: self._parse(source, treebanks),
            SupervisionStore.write,
        )
        return SupervisionStore(entry)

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

    def _treebanks_for(self, source: Text) -> list[Text]:
        """All for a multilingual encoder; else those whose words the source shares."""
        treebanks = self.data.treebanks
        if not treebanks:
            raise InputError(
                f"the source {source.name} has no trees; give data.treebanks to train a parser for"
                " it, or an exported one as data.source_parser"
            )
        if self.settings.encoder.is_frozen:
            return treebanks
        words = word_counts(source.sentences)
        coverage = [known_share(words, known) for known in self._known_words]
        if max(coverage) < POOR_COVERAGE:
            log.warning(
                "%s: no treebank has more than %.0f%% of its words; add one of its language",
                source.name,
                100 * max(coverage),
            )
        least = _SAME_LANGUAGE * max(coverage)
        return [text for text, share in zip(treebanks, coverage, strict=True) if share >= least]

    def _parse(self, source: Text, treebanks: list[Text]) -> Iterator[Supervision]:
        """Trains at once, as all ranks must, but parses only when the result is read."""
        frozen = frozen_encoder(self.settings, self.runtime) if treebanks else None
        if treebanks:
            names = "all treebanks" if frozen else ", ".join(text.name for text in treebanks)
            log.info("Parsing %s from %s", source.name, names)
            parser = (
                self.multilingual
                if frozen
                else self._trained(treebanks, self.settings, self.transfer.source_steps)
            )
        else:
            parser = self._given_parser
        passages = source.sentences

        def parsed() -> Iterator[Supervision]:
            vectors = None
            if frozen:
                pairs = zip(passages, frozen.vectors(passages), strict=True)
                vectors = (rows[a:b] for passage, rows in pairs for a, b in passage.spans())
            analyses = parser.analyse((s for passage in passages for s in passage.split()), vectors)
            for passage in track(passages, f"Parsing {source.name}"):
                yield _as_passage(passage, list(islice(analyses, len(passage.breaks) + 1)))

        return parsed()


def _as_passage(passage: Sentence, parts: list[Supervision]) -> Supervision:
    joined = join_analyses(parts)
    analysis = joined.sentence
    sentence = passage.annotated(analysis.tags, analysis.heads, analysis.labels)
    return Supervision(sentence, joined.heads, joined.labels, joined.tags, joined.weights)
