"""Fusing the transfer parser with the projection, in a pass for tags and one for trees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Distribution
from xparse.corpus.supervision_store import SupervisionStore
from xparse.corpus.tables.word_list import WordList
from xparse.model.growing import with_words
from xparse.model.parser import Parser, SentenceScores
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.tagging import read_tags, write_tags
from xparse.pipeline.steps.target_like import SAMPLE_SENTENCES
from xparse.support.batches import counted_spans
from xparse.support.cache import Shards
from xparse.support.spool import Spool
from xparse.transfer.compounds import compound_rule
from xparse.transfer.fusion import fuse_corpus, voted_tags
from xparse.transfer.grammar import Grammar
from xparse.transfer.labelling import TreeRules
from xparse.transfer.listed import listed_tags

_SENTENCES_A_SHARD = 1000


@dataclass(frozen=True)
class FusionSettings:
    votes: float
    projective: bool
    compounds: bool
    words: WordList


@dataclass(frozen=True)
class Fusion:
    trees: SupervisionStore
    parser: Parser  # the transfer parser, under the word list
    rules: TreeRules


@step("Fuse the transfer parser with the projection", cached=True)
def fuse(
    job: Job,
    projection: Projection,
    transfer: Parser,
    guessed: Sequence[Distribution],
    target: Sequence[np.ndarray] | None,
    grammar: Grammar | None,
    settings: FusionSettings,
) -> Fusion:
    """The word list only constrains the parser, so that editing the list trains nothing again."""
    sentences, exponent = projection.trees.sentences, settings.votes
    words = settings.words.fitted(islice(projection.trees, SAMPLE_SENTENCES))
    parser = with_words(transfer, words) if words else transfer
    compounds = compound_rule(projection.trees[:SAMPLE_SENTENCES]) if settings.compounds else None
    rules = TreeRules(grammar, words, settings.projective, compounds)
    vectors = projection.by_tree(target) if target and parser.encoder.is_pretrained else None
    spans = counted_spans(len(sentences), _SENTENCES_A_SHARD)

    def plan(key: str) -> Shards:
        votes, tags = projection.listed(words), guessed

        def opinions(span: range) -> Iterator[SentenceScores]:
            if vectors is not None:
                return parser.score((sentences[i] for i in span), (vectors[i] for i in span))
            return parser.score((sentences[i] for i in span), tags=(tags[i] for i in span))

        def build_tags(number: int, folder: Path) -> None:
            pairs = zip(spans[number], opinions(spans[number]), strict=True)
            write_tags([voted_tags(votes[i], opinion, exponent) for i, opinion in pairs], folder)

        def build(number: int, folder: Path) -> None:
            span = spans[number]
            # A delexicalized parser knows the grammar, and adds nothing to the tags that it reads.
            given = [votes[i] for i in span], partial(opinions, span), grammar if vectors else None
            fused = fuse_corpus(*given, exponent, (tags[i] for i in span), rules.projective, words)
            SupervisionStore.write(map(compounds, fused) if compounds else fused, folder)

        if vectors is not None and not projection.aligned.target.has_tags:
            shards = Shards("tags", key, len(spans), build_tags)
            tags = read_tags(*job.runtime.cache.entries([shards], "Tagging"))
            tags = grammar.refine_tags(sentences, tags) if grammar else tags
        elif words:
            pairs = zip(sentences, tags, strict=True)
            tags = Spool(listed_tags(sentence.words, each, words) for sentence, each in pairs)
        return Shards("fused", key, len(spans), build)

    return Fusion(SupervisionStore(job.entry("fused", plan, "Fusing")), parser, rules)
