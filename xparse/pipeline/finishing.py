"""What follows the regime's training, in one process: the user's text, word list and trees."""

import logging
from dataclasses import replace

from xparse.adapt.adapting import encoded
from xparse.adapt.material import Material
from xparse.model.parser import Parser, SentenceScores
from xparse.pipeline.context import RunContext, Trained
from xparse.training.training_set import TrainingSet
from xparse.training.tuning import Tuning, tuned, with_words
from xparse.transfer.labelling import joined_opinion
from xparse.transfer.listed import listed_tags
from xparse.transfer.names import Names

log = logging.getLogger(__name__)

_LEXICON_SENTENCES = 4000
_MOST_PASSES = 15


def finished(trained: Trained, run: RunContext) -> Parser:
    parser, data, settings = trained.parser, run.data, run.settings
    if settings.regime == "supervised":
        trees = [sentence for text in data.annotated("target") for sentence in text.sentences]
        parser.tokenizer = parser.tokenizer.with_trees(trees)
    if data.words:
        parser = with_words(parser, data.words)
    if settings.model.projected_features and settings.regime != "supervised":
        return parser
    text = data.own_text if settings.transfer.text_steps else []
    gold = list(run.annotated("gold"))
    if text and trained.taught and settings.regime == "both" and not parser.encoder.reads_tags:
        parser = _self_trained(parser, trained.taught, run)
        text = text if gold else []
    if not gold and not text:
        return parser
    files = [path.name for role in ("gold", "text") for path in data.paths[role]]
    return Material(gold, text, data.words, parser.tokenizer, files).adapted(parser, settings.seed)


def _self_trained(parser: Parser, fused: TrainingSet, run: RunContext) -> Parser:
    """Train on the user's own text as the run's parsers see it together, among earlier data."""
    text, transfer, seed = run.data.own_text, run.transfer, run.settings.seed
    words = sum(map(len, text))
    log.info("Self-training on %d words of data.text", words)
    steps = max(
        1, min(run.settings.transfer.text_steps, _MOST_PASSES * words // Tuning.batch_words)
    )
    tuning = Tuning(steps, lr=1.5e-3, dropout=0.25, seed=seed)
    own, seen = transfer.labelled(_opinions(parser, run)), steps * tuning.batch_words
    if run.frozen:
        shares = [
            (TrainingSet(own, run.witness.own_vectors), 0.5),
            (fused, 0.15),
        ]
        shares += [(transfer.rehearsal[0], 0.35)] if run.settings.transfer.rehearse else []
    elif parser.encoder.is_pretrained:  # tuned, so the cached vectors are no longer its own
        shares = [(encoded(parser, own), 0.5)]
        sample = TrainingSet.blend([(fused, 1)], min(words, seen // 2), seed)
        shares.append((encoded(parser, sample.examples), 0.5))
    else:
        shares = [(TrainingSet(own), 0.35), (fused, 0.25)]
        if run.settings.transfer.refill:
            sample = fused.subset(range(0, len(fused), 1 + len(fused) // _LEXICON_SENTENCES))
            shares.append(
                (transfer.refilled([*sample.examples, *own * 3], seen // 2, seed + 1), 0.4)
            )
    return tuned(parser, TrainingSet.blend(shares, seen, seed), tuning)


def _opinions(parser: Parser, run: RunContext) -> list[SentenceScores]:
    text, transfer, witness = run.data.own_text, run.transfer, run.witness
    own = list(parser.score(text, witness.own_vectors if run.frozen else None))
    if parser.encoder.is_pretrained:
        return own
    if transfer.frozen:
        pairs = zip(own, transfer.parser.score(text, witness.own_vectors), strict=True)
        return [joined_opinion(pair, (0.3, 0.9)) for pair in pairs]
    if witness.fit:  # even an encoder that hardly knows the language knows names and punctuation
        others = run.projection.source_parsing.multilingual.score(text, witness.own_vectors)
        own = [joined_opinion(pair, (1, 0.2)) for pair in zip(own, others, strict=True)]
    # The delexicalized parser adds what the treebanks know of sentences with such tags.
    tags = [each.tags for each in map(Names(text).applied, text, own)]
    tags = list(transfer.grammar.refine_tags(text, tags)) if transfer.grammar else tags
    tags = [listed_tags(s.words, each, transfer.listed) for s, each in zip(text, tags, strict=True)]
    pairs = zip(own, transfer.parser.score(text, tags=tags), strict=True)
    exponents = (0.5, 0.6) if transfer.listed else (0.8, 0.3)  # it is as good as its tags
    return [replace(joined_opinion(pair, exponents), tags=pair[0].tags) for pair in pairs]
