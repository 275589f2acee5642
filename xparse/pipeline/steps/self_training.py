"""Training on the user's own text as the run's parsers see it together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xparse.adapt.recipes import Recipe
from xparse.adapt.self_training import Replay, self_trained, word_count
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision_store import sentences_of
from xparse.model.growing import with_words
from xparse.model.parser import Parser, SentenceScores
from xparse.pipeline.plan import Job, step
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.encoding import EncodedText
from xparse.pipeline.steps.fusing import Fusion
from xparse.pipeline.steps.rehearsal import Rehearsal
from xparse.pipeline.steps.source_parsing import SourceParser
from xparse.pipeline.steps.training import Trained
from xparse.training.training_set import TrainingSet, encoded
from xparse.training.tuning import Tuning
from xparse.transfer.labelling import joined_opinions
from xparse.transfer.listed import listed_tags
from xparse.transfer.names import with_names

_LEXICON_SENTENCES = 4000


@step("Self-train on the untranslated text")
def self_train(
    _: Job,
    trained: Trained,
    own_text: Text,
    text: EncodedText | None,
    fusion: Fusion,
    rehearsal: Rehearsal | None,
    multilingual: SourceParser | None,
    recipe: Recipe,
    steps: int,
    seed: int,
) -> Trained:
    sentences, fused = own_text.sentences, trained.taught or TrainingSet([])
    words = fusion.rules.listed.taught(sentences_of(fused.examples))
    fusion = replace(fusion, rules=replace(fusion.rules, listed=words))
    parser = with_words(trained.parser, words) if words else trained.parser
    vectors = text.vectors if text else None
    opinions = _opinions(parser, sentences, vectors, fusion, multilingual, recipe)
    own = fusion.rules.labelled(sentences, with_names(sentences, opinions))
    is_tuned = parser.encoder.is_pretrained and not parser.encoder.is_frozen

    def readable(trees: TrainingSet, seen: int) -> TrainingSet:
        """The cached vectors are no longer a tuned encoder's own, so it encodes a sample."""
        if not is_tuned:
            return trees
        sample = TrainingSet.blend([(trees, 1)], min(word_count(own), seen // 2), seed)
        return encoded(parser, sample.examples)

    def sources(seen: int) -> TrainingSet:
        assert rehearsal is not None
        if recipe.source_trees == "rehearsed":
            return readable(rehearsal.trees, seen)
        sample = fused.subset(range(0, len(fused), 1 + len(fused) // _LEXICON_SENTENCES))
        return rehearsal.refilled([*sample.examples, *own * 3], seen // 2, seed + 1)

    guessed = TrainingSet(own, vectors) if parser.encoder.is_frozen else encoded(parser, own)
    has_sources = recipe.source_trees != "none"
    replay = Replay(None, lambda seen: readable(fused, seen), sources if has_sources else None)
    tuning = Tuning(steps, recipe.lr, recipe.dropout, seed=seed)
    parser = self_trained(parser, guessed, replay, recipe, tuning)
    return replace(trained, parser=replace(parser, words=words.taught(sentences)))


def _opinions(
    parser: Parser,
    text: Sequence[Sentence],
    vectors: Sequence[np.ndarray] | None,
    fusion: Fusion,
    multilingual: SourceParser | None,
    recipe: Recipe,
) -> list[SentenceScores]:
    own = list(parser.score(text, vectors if parser.encoder.is_frozen else None))
    if multilingual and recipe.multilingual:  # any encoder knows names and punctuation
        others = multilingual.parser.score(text, vectors)
        own = joined_opinions(own, others, (1, recipe.multilingual))
    teacher, exponents = fusion.parser, (recipe.own, recipe.teacher)
    if exponents == (1, 0):
        return own
    if teacher.encoder.is_pretrained:
        return joined_opinions(own, teacher.score(text, vectors), exponents)
    # The delexicalized parser adds what the treebanks know of sentences with such tags.
    tags, rules = [each.tags for each in with_names(text, own)], fusion.rules
    tags = list(rules.grammar.refine_tags(text, tags)) if rules.grammar else tags
    tags = [listed_tags(s.words, each, rules.listed) for s, each in zip(text, tags, strict=True)]
    joined = joined_opinions(own, teacher.score(text, tags=tags), exponents)
    return [replace(both, tags=mine.tags) for both, mine in zip(joined, own, strict=True)]
