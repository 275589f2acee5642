"""Learning from other languages' treebanks, and fusing what is learned with the projection."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import SupervisionStore, sentences_of
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser, SentenceScores
from xparse.model.settings import NetworkSettings
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.fused_pieces import fused_pieces, settled_tags
from xparse.pipeline.steps.helper_parsers import (
    cached_parser,
    helper_network,
    helper_optim,
    settings_key,
)
from xparse.pipeline.steps.target_like import reordered, selected, tag_blur
from xparse.pipeline.steps.treebank_sample import TreebankSample
from xparse.pipeline.steps.witness import Witness
from xparse.support.array_folder import ArrayFolder
from xparse.support.batches import counted_spans
from xparse.support.cache import Pieces, digest
from xparse.support.forking import forked_items
from xparse.support.spool import Computed, Spool
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet
from xparse.training.tuning import with_words
from xparse.transfer.compounds import (
    has_compounds,
    productive_endings,
    with_compounds,
    without_compounds,
)
from xparse.transfer.fusion import fuse_corpus
from xparse.transfer.grammar import Grammar
from xparse.transfer.labelling import labelled
from xparse.transfer.listed import listed_tags
from xparse.transfer.names import Names
from xparse.transfer.refilling import Lexicon, refilled
from xparse.transfer.word_order import observed_order

_ORDER_SHARPNESS = 1.5
_SAMPLE_SENTENCES, _SENTENCES_A_PIECE = 3000, 1000
_TAGS_WIDTH = 0.75  # of a parser of tags, as a share of model.hidden


def _tags_of(trees: Sequence[Supervision]) -> Sequence[Distribution]:
    return Computed(len(trees), lambda index: trees[index].tags)


def _origins(number: int, treebank: TrainingSet) -> Sequence[np.ndarray]:
    def rows(index: int) -> np.ndarray:
        words = range(len(treebank.examples[index]))
        return np.array([(number, index, word) for word in words], np.int32)

    return Computed(len(treebank), rows)


class Transfer:
    """Its parser reads the encoder's vectors if `through_encoder`, and else the projected tags."""

    def __init__(self, witness: Witness, through_encoder: bool) -> None:
        self.witness, self.projection = witness, witness.projection
        self.settings, self.runtime = self.projection.settings, self.projection.runtime
        self.frozen = self.projection.frozen if through_encoder else None
        self.listed = self.projection.data.words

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

    @property
    def _most_words(self) -> int:
        return self.settings.transfer.steps * helper_optim(self.settings).words_a_step

    @cached_property
    def _treebanks(self) -> list[TrainingSet]:
        parsing, data = self.projection.source_parsing, self.projection.data
        if not data.treebanks:
            sample, encoded = TreebankSample(self._texts, data.as_first_released), 0
        else:  # the first release drew this sample on its own
            sample, encoded = parsing.sample, 0 if data.as_first_released else parsing.encoded_words
        parts = sample.sets(self._most_words, "transfer.steps", self.frozen, encoded)
        return [TrainingSet(Spool(part.examples), part.vectors) for part in parts]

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
            whole, own_tags = reordered(parts, order, seed)
        else:
            whole, own_tags = TrainingSet.join(parts), None
        best = list(forked_items(Computed(len(tags), lambda index: tags[index].best())))
        return selected(whole, best, self.settings.selection, seed, own_tags)

    @cached_property
    def rehearsal(self) -> tuple[TrainingSet, int]:
        """Source trees made like the target's, and their number of words.

        The cache holds the trees, and each vector as its (treebank, sentence, word).
        """
        fused, data = self.fused, self.projection.data
        # A translation follows the order of its original, and the user's own text does not.
        by_own_text = self.frozen is not None and self.witness.has_own_text

        def plan(key: str) -> Pieces:
            marked = [
                TrainingSet(part.examples, _origins(number, part))
                for number, part in enumerate(self._treebanks)
            ]
            target: Sequence[Supervision] = fused
            if by_own_text:
                target = self.labelled(
                    list(self.parser.score(data.own_text, self.witness.own_vectors))
                )
            chosen = self._like_target(marked, target, _tags_of(target))
            spans = counted_spans(len(chosen), _SENTENCES_A_PIECE)

            def build(number: int, folder: Path) -> None:
                piece = chosen.subset(spans[number])
                examples: Iterable[Supervision] = piece.examples
                if self._compound_rule is without_compounds:
                    examples = map(without_compounds, examples)
                SupervisionStore.write(examples, folder)
                ArrayFolder.write(folder / "origins", piece.vectors or ())

            return Pieces("rehearsals", key, len(spans), build, runs_network=False)

        key = digest([self._fused_key, by_own_text and data.key("text")])
        entry = self.runtime.cached_in_pieces("rehearsals", {key: plan}, "Reordering")[key]
        origins = ArrayFolder(entry / "origins")

        def vectors(index: int) -> np.ndarray:
            places = origins[index]
            return (self._treebanks[places[0, 0]].vectors or [])[places[0, 1]][places[:, 2]]

        trees = SupervisionStore(entry)
        return TrainingSet(
            trees, Computed(len(origins), vectors) if self.frozen else None
        ), origins.rows

    def refilled(self, target: Iterable[Supervision], words: int, seed: int) -> TrainingSet:
        """About so many words of source trees, filled with the words of the target's trees."""
        sources, total = self.rehearsal
        random = np.random.default_rng(seed)
        chosen = random.permutation(len(sources))[: math.ceil(len(sources) * words / total)]
        trees = Spool(sentences_of(sources.examples)[index] for index in np.sort(chosen).tolist())
        return TrainingSet(
            Spool(map(Supervision.from_tree, refilled(trees, Lexicon(target), random)))
        )

    def labelled(self, opinions: Sequence[SentenceScores]) -> list[Supervision]:
        """Soft trees for the user's own text, by the rules that the fused trees follow."""
        text = self.projection.data.own_text
        named = list(map(Names(text).applied, text, opinions))
        trees = labelled(text, named, self.grammar, self.listed, self.settings.transfer.projective)
        return list(map(self._compound_rule, trees))

    @cached_property
    def _compound_rule(self) -> Callable[[Supervision], Supervision]:
        trees = self.projection.trees
        if not self.settings.transfer.compounds:
            return lambda example: example
        if not has_compounds(islice(trees, _SAMPLE_SENTENCES)):
            return without_compounds
        endings = productive_endings(trees.sentences[:_SAMPLE_SENTENCES])
        return partial(with_compounds, endings=endings)

    @cached_property
    def _parser_key(self) -> str:
        chosen = self.settings.transfer
        grammar = chosen.grammar and not self.frozen
        parsing = self.projection.source_parsing
        sample = parsing.sample.key, self._most_words, self.frozen and parsing.encoded_words
        return digest(
            [self.projection.key, self.settings.selection, chosen.reorder, grammar, sample]
        )

    @cached_property
    def _starts_trained(self) -> bool:
        """Whether the parser of the raw sources fits as a start."""
        parsing = self.projection.source_parsing
        fits = (
            replace(self._network, word_dropout=NetworkSettings.word_dropout)
            == parsing.settings.network
        )
        return bool(self.frozen) and parsing.trains_for_all and fits

    @property
    def _network(self) -> NetworkSettings:
        return replace(
            self.settings.model, dropout=None, word_dropout=0.0, projected_features=False
        )

    @cached_property
    def parser_settings(self) -> ParserSettings:
        """It has the final parser's sizes where that starts from its weights."""
        optim = helper_optim(self.settings, max_steps=self.settings.transfer.steps, checks=5)
        # Tags are soon learned, and so is a new word order.
        halved = replace(optim, max_steps=max(1, optim.max_steps // 2))
        if self.frozen and (multilingual := self.projection.multilingual):
            optim = replace(halved, lr=optim.lr / 2) if self._starts_trained else optim
            return ParserSettings(multilingual, self._network, optim, self.settings.seed)
        network = helper_network(self.settings)
        network = replace(network, hidden=math.ceil(_TAGS_WIDTH * network.hidden), dropout=0.1)
        return ParserSettings(EncoderSettings("tags"), network, halved, self.settings.seed)

    @cached_property
    def parser(self) -> Parser:
        """The word list only constrains it, so that editing the list trains nothing again."""
        trees, settings, reads_tags = self.projection.trees, self.parser_settings, not self.frozen

        def train() -> TrainingSet:
            tags = self.tags if reads_tags else _tags_of(trees)
            return self._like_target(self._treebanks, trees, tags)

        # Built on first use, so that a parser found in the cache costs no pass over the tags.
        blur = cache(lambda: tag_blur(self.tags, settings.seed))
        given_tags = (lambda example: blur()(example)) if reads_tags else None
        start = self.projection.source_parsing.multilingual if self._starts_trained else None
        # Earlier releases had a parser of tags here for `chars`, and its checkpoint would not fit.
        stage = "teacher" if self.frozen and not self.settings.encoder.name else "transfer"
        parser = cached_parser(
            stage, self._parser_key, train, settings, self.runtime, given_tags, start
        )
        return with_words(parser, self.listed) if self.listed else parser

    @cached_property
    def _fused_key(self) -> str:
        chosen = self.settings.transfer
        fusing = chosen.grammar, chosen.projective, chosen.compounds, chosen.votes
        return digest(
            [self._parser_key, settings_key(self.parser_settings), fusing, self.listed.to_dict()]
        )

    @cached_property
    def fused(self) -> SupervisionStore:
        key = self._fused_key
        return SupervisionStore(
            self.runtime.cached_in_pieces("fused", {key: self._plan_fusion}, "Fusing")[key]
        )

    def _plan_fusion(self, key: str) -> Pieces:
        trees, parser, frozen = self.projection.trees, self.parser, self.frozen
        votes, chosen = self.projection.listed_trees, self.settings.transfer
        grammar = self.grammar if frozen else None
        vectors = self.witness.parallel_vectors if frozen else None

        def opinions(span: range) -> Iterator[SentenceScores]:
            sentences = (trees.sentences[index] for index in span)
            if vectors is not None:
                return parser.score(sentences, vectors=(vectors[index] for index in span))
            return parser.score(sentences, tags=(tags[index] for index in span))

        # A delexicalized parser adds nothing to the tags that it reads, and knows the grammar.
        if self.projection.has_own_tags or not frozen:
            tags = self.tags
            if self.listed:
                pairs = zip(trees.sentences, tags, strict=True)
                tags = Spool(listed_tags(s.words, each, self.listed) for s, each in pairs)
        else:
            tags = settled_tags(key, votes, opinions, chosen.votes, self.runtime.cache)
            tags = grammar.refine_tags(trees.sentences, tags) if grammar else tags

        def fused(span: range) -> Iterator[Supervision]:
            given = [votes[index] for index in span], partial(opinions, span), grammar, chosen.votes
            settled = (tags[index] for index in span)
            return map(
                self._compound_rule, fuse_corpus(*given, settled, chosen.projective, self.listed)
            )

        return fused_pieces(key, len(votes), fused)
