"""Learning from other languages' treebanks, and fusing what is learned with the projection."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser, SentenceScores
from xparse.model.settings import NetworkSettings
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.helper_parsers import cached_parser, treebank_sets
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.target_like import reordered, selected, tag_blur
from xparse.support.cache import digest
from xparse.support.progress import track
from xparse.support.spool import ArrayFolder, Computed, Spool
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet
from xparse.transfer.compounds import productive_endings, with_compounds
from xparse.transfer.fusion import fuse_corpus
from xparse.transfer.grammar import Grammar
from xparse.transfer.word_order import observed_order

_ORDER_SHARPNESS = 1.5
_SAMPLE_SENTENCES = 3000


def _tags_of(trees: Sequence[Supervision]) -> Sequence[Distribution]:
    return Computed(len(trees), lambda index: trees[index].tags)


def _origins(number: int, treebank: TrainingSet) -> Sequence[np.ndarray]:
    def rows(index: int) -> np.ndarray:
        words = range(len(treebank.examples[index]))
        return np.array([(number, index, word) for word in words], np.int32)

    return Computed(len(treebank), rows)


class Transfer:
    def __init__(self, projection: Projection) -> None:
        self.projection, self.runtime = projection, projection.runtime
        self.settings = projection.settings

    @cached_property
    def _texts(self) -> list[Text]:
        """The treebanks, or failing any, the sources as the given parser sees them."""
        projection = self.projection
        if projection.data.treebanks:
            return projection.data.treebanks
        return [
            Text(source.name, source.key, Spool(example.sentence for example in analyses))
            for source, analyses in zip(projection.data.sources, projection.analyses, strict=True)
        ]

    @cached_property
    def _treebanks(self) -> list[TrainingSet]:
        most_words = self.settings.transfer.steps * OptimSettings.batch_words
        return treebank_sets(self._texts, self.projection.frozen, most_words)

    @cached_property
    def grammar(self) -> Grammar | None:
        if not self.settings.transfer.grammar:
            return None
        return Grammar.learn(text.sentences[:_SAMPLE_SENTENCES] for text in self._texts)

    @cached_property
    def tags(self) -> Sequence[Distribution]:
        """For each projected tree, the best guess at its tags before any parser is trained."""
        trees = self.projection.trees
        if self.grammar is None or self.projection.has_own_tags:
            return _tags_of(trees)
        sharpened = (Distribution(t.tags.names, t.tags.probabilities**1.5) for t in trees)
        return self.grammar.refine_tags(trees.sentences, sharpened)

    def _like_target(
        self, parts: list[TrainingSet], target: Sequence[Supervision], tags: Sequence[Distribution]
    ) -> TrainingSet:
        """The source sentences that look most like the target, in the target's word order."""
        seed = self.settings.seed
        if self.settings.transfer.reorder:
            order = observed_order(islice(target, _SAMPLE_SENTENCES), _ORDER_SHARPNESS)
            parts = [reordered(part, order, seed + number) for number, part in enumerate(parts)]
        best = [each.best() for each in tags]
        return selected(TrainingSet.join(parts), best, self.settings.selection, seed)

    def rehearsal(self) -> tuple[TrainingSet, int]:
        """Source trees made like the fused ones, and their number of words.

        The cache holds the trees, and each vector as its (treebank, sentence, word).
        """
        parts, fused = self._treebanks, self.fused

        def build(folder: Path) -> None:
            marked = [
                TrainingSet(part.examples, _origins(number, part))
                for number, part in enumerate(parts)
            ]
            chosen = self._like_target(marked, fused, _tags_of(fused))
            SupervisionStore.write(chosen.examples, folder)
            ArrayFolder.write(folder / "origins", chosen.vectors or ())

        entry = self.runtime.cache.entry("rehearsals", self._fused_key, build)
        origins = ArrayFolder(entry / "origins")

        def vectors(index: int) -> np.ndarray:
            places = origins[index]
            return (parts[places[0, 0]].vectors or [])[places[0, 1]][places[:, 2]]

        return TrainingSet(SupervisionStore(entry), Computed(len(origins), vectors)), origins.rows

    @cached_property
    def _parser_key(self) -> str:
        chosen = self.settings.transfer
        grammar = chosen.grammar and not self.projection.frozen
        return digest([self.projection.key, self.settings.selection, chosen.reorder, grammar])

    @cached_property
    def parser_settings(self) -> ParserSettings:
        """It has the final parser's sizes where that starts from its weights."""
        optim = OptimSettings(max_steps=self.settings.transfer.steps, checks=5)
        if multilingual := self.projection.multilingual:
            network = replace(
                self.settings.model, dropout=None, word_dropout=0.0, projected_features=False
            )
            return ParserSettings(multilingual, network, optim, self.settings.seed)
        optim = replace(optim, max_steps=max(1, optim.max_steps // 2))  # tags are soon learned
        network = NetworkSettings(hidden=96, dropout=0.1)
        return ParserSettings(EncoderSettings("tags"), network, optim, self.settings.seed)

    @cached_property
    def parser(self) -> Parser:
        trees, settings = self.projection.trees, self.parser_settings
        reads_tags = not self.projection.frozen

        def train() -> TrainingSet:
            tags = self.tags if reads_tags else _tags_of(trees)
            return self._like_target(self._treebanks, trees, tags)

        # Built on first use, so that a parser found in the cache costs no pass over the tags.
        blur = cache(lambda: tag_blur(self.tags, settings.seed))
        given_tags = (lambda example: blur()(example)) if reads_tags else None
        return cached_parser(
            "transfer", self._parser_key, train, settings, self.runtime, given_tags
        )

    @cached_property
    def _fused_key(self) -> str:
        fusing = replace(self.settings.transfer, rehearse=True)
        return digest([self._parser_key, self.parser_settings, fusing])

    @cached_property
    def fused(self) -> SupervisionStore:
        write = SupervisionStore.write
        return SupervisionStore(
            self.runtime.cached_with_training("fused", self._fused_key, self._fuse, write)
        )

    def _fuse(self) -> Iterator[Supervision]:
        trees, parser, frozen = self.projection.trees, self.parser, self.projection.frozen

        def opinions() -> Iterator[SentenceScores]:
            sentences = track(trees.sentences, "Fusing")
            if frozen:
                return parser.score(sentences, vectors=frozen.vectors(trees.sentences))
            return parser.score(sentences, tags=self.tags)

        # A delexicalized parser adds nothing to the tags that it reads, and knows the grammar.
        tags = self.tags if self.projection.has_own_tags or not frozen else None
        grammar, chosen = self.grammar if frozen else None, self.settings.transfer
        fused = fuse_corpus(trees, opinions, grammar, chosen.votes, tags, chosen.projective)
        if not chosen.compounds:
            return fused
        endings = productive_endings(trees.sentences[:_SAMPLE_SENTENCES])
        return (with_compounds(example, endings) for example in fused)
