"""Learning from other languages' treebanks, and fusing what is learned with the projection."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.parser import Parser, SentenceScores
from xparse.model.settings import EncoderSettings, NetworkSettings
from xparse.project.compounds import productive_endings, with_compounds
from xparse.project.fusion import fuse_corpus
from xparse.project.grammar import Grammar
from xparse.project.word_order import Order, observed_order, permuted, reordering
from xparse.select.perplexity import SelectionSettings, sentence_weights
from xparse.select.tag_model import Tags
from xparse.support.cache import digest
from xparse.support.progress import track
from xparse.support.spool import Computed, Spool
from xparse.training.fit import TrainingSet
from xparse.training.helper_parsers import cached_parser, treebank_sets
from xparse.training.projecting import Projection
from xparse.training.run_data import Text
from xparse.training.settings import OptimSettings, ParserSettings

_ORDER_SHARPNESS = 1.5
_SAMPLE_SENTENCES = 3000


def reordered(treebank: TrainingSet, order: Order, seed: int) -> TrainingSet:
    """Each word keeps the vector that it has in its own sentence."""
    own, random = observed_order(treebank.examples), np.random.default_rng(seed)
    orders = [reordering(example.sentence, own, order, random) for example in treebank.examples]
    examples = Spool(map(permuted, treebank.examples, orders))
    vectors = treebank.vectors
    return TrainingSet(examples, vectors and Computed(len(orders), lambda i: vectors[i][orders[i]]))


def selected(
    corpus: TrainingSet, target: Sequence[Tags], settings: SelectionSettings, seed: int
) -> TrainingSet:
    tags = [example.sentence.tags for example in corpus.examples]
    weights = sentence_weights(target, tags, settings, seed)
    weighted = Computed(len(corpus), lambda index: corpus.examples[index].scaled(weights[index]))
    return TrainingSet(weighted, corpus.vectors).subset(np.flatnonzero(weights).tolist())


def tag_blur(target: Sequence[Distribution], seed: int) -> Callable[[Supervision], Distribution]:
    """Replaces each gold tag by the uncertain tags of a target word that may well have it, so
    that a delexicalized parser learns how far to trust what it will be given."""
    sample = list(islice(target, _SAMPLE_SENTENCES))
    names = tuple(sorted({name for tags in sample for name in tags.names}))
    rows = np.concatenate([tags.over(names) for tags in sample])
    random = np.random.default_rng(seed)
    odds = rows.T.astype(np.float64) + 1e-12
    pools = rows[
        [random.choice(len(rows), 500, p=row / row.sum()) for row in odds]
    ]  # [tags, 500, tags]

    def blur(example: Supervision) -> Distribution:
        if not names:
            return example.tags
        gold = example.tags.over(names)
        drawn = pools[gold.argmax(1), random.integers(500, size=len(gold))]
        return Distribution(names, drawn * gold.any(1, keepdims=True))

    return blur


def _tags_of(trees: Sequence[Supervision]) -> Sequence[Distribution]:
    return Computed(len(trees), lambda index: trees[index].tags)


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
        if self.grammar is None or self._has_own_tags:
            return _tags_of(trees)
        sharpened = (Distribution(t.tags.names, t.tags.probabilities**1.5) for t in trees)
        return self.grammar.refine_tags(trees.sentences, sharpened)

    @cached_property
    def _has_own_tags(self) -> bool:
        return self.projection.keeps_tags and any(any(s.tags) for s in self.projection.sentences)

    def source_trees(
        self, target: Sequence[Supervision], tags: Sequence[Distribution] | None = None
    ) -> TrainingSet:
        """The source sentences that look most like the target, in the target's word order."""
        parts, seed = self._treebanks, self.settings.seed
        if self.settings.transfer.reorder:
            order = observed_order(islice(target, _SAMPLE_SENTENCES), _ORDER_SHARPNESS)
            parts = [reordered(part, order, seed + number) for number, part in enumerate(parts)]
        best = [each.best() for each in tags or _tags_of(target)]
        return selected(TrainingSet.join(parts), best, self.settings.selection, seed)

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
        if self.projection.frozen:
            tags, blur = _tags_of(trees), None
        else:
            tags, blur = self.tags, tag_blur(self.tags, settings.seed)
        train = partial(self.source_trees, trees, tags)
        return cached_parser("transfer", self._parser_key, train, settings, self.runtime, blur)

    @cached_property
    def fused(self) -> SupervisionStore:
        fusing = replace(self.settings.transfer, rehearse=True)
        key = digest([self._parser_key, self.parser_settings, fusing])
        return SupervisionStore(
            self.runtime.cached_with_training("fused", key, self._fuse, SupervisionStore.write)
        )

    def _fuse(self) -> Iterator[Supervision]:
        trees, parser, frozen = self.projection.trees, self.parser, self.projection.frozen

        def opinions() -> Iterator[SentenceScores]:
            sentences = track(trees.sentences, "Fusing")
            if frozen:
                return parser.score(sentences, vectors=frozen.vectors(trees.sentences))
            return parser.score(sentences, tags=self.tags)

        # A delexicalized parser adds nothing to the tags that it reads, and knows the grammar.
        tags = self.tags if self._has_own_tags or not frozen else None
        grammar, chosen = self.grammar if frozen else None, self.settings.transfer
        fused = fuse_corpus(trees, opinions, grammar, chosen.votes, tags, chosen.projective)
        if not chosen.compounds:
            return fused
        endings = productive_endings(trees.sentences[:_SAMPLE_SENTENCES])
        return (with_compounds(example, endings) for example in fused)
