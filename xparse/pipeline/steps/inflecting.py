"""Guessing the target's features from its translations, and giving a parser what was guessed."""

import json
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.model.growing import with_morphology
from xparse.model.parser import Parser
from xparse.parsing.inflections import Inflections
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.training import Trained
from xparse.pipeline.steps.treebank_sample import Treebanks
from xparse.transfer.features import FeatureVotes, Templates, count_templates

_COUNTED_SENTENCES, _VOTING_SENTENCES = 300, 2500


@step("Count the treebanks' features", cached=True)
def count_features(job: Job, treebanks: Treebanks) -> Templates:
    def write(path: Path) -> None:
        languages = (
            chain(*(treebanks.texts[number].sentences[:_COUNTED_SENTENCES] for number in own))
            for own in treebanks.by_language
        )
        path.write_text(json.dumps(count_templates(languages)))

    return json.loads(job.runtime.cache.entry("features", job.key, write).read_text())


@step("Guess the target's features", cached=True)
def guess_features(
    job: Job,
    projection: Projection,
    trees: Sequence[Supervision],
    templates: Templates,
    transfer: Parser | None,
    vectors: Sequence[np.ndarray] | None,
) -> Inflections:
    """The `transfer` parser votes too, if it reads the `vectors` and predicts features."""

    def write(path: Path) -> None:
        chosen, votes = range(0, len(trees), len(trees) // _VOTING_SENTENCES + 1), FeatureVotes()
        tagged, parsed = [sentences_of(trees)[index] for index in chosen], None
        if transfer and vectors and transfer.inflections and transfer.encoder.is_pretrained:
            bare, own = (each.without_morphology() for each in tagged), projection.by_tree(vectors)
            parsed = [each.sentence for each in transfer.analyse(bare, (own[i] for i in chosen))]
        for index, sentence, base in zip(chosen, tagged, parsed or repeat(None), strict=False):
            votes.add(sentence, projection.aligned.sentences[projection.kept[index]], base)
        path.write_text(json.dumps(votes.bundles(templates)))

    counts = json.loads(job.runtime.cache.entry("features", job.key, write).read_text())
    return Inflections(counts, is_guessed=True, reads_scores=False)


@step("Add the lemmas and features", shared=False)
def add_morphology(
    _: Job,
    trained: Trained,
    lemmatizer: Lemmatizer,
    inflections: Inflections | None,
    annotated: Sequence[Supervision],
) -> Trained:
    """`annotated` are the target's trees, if the user lets the run learn their own columns."""
    parser = replace(
        trained.parser, lemmatizer=lemmatizer, inflections=inflections or Inflections()
    )
    return replace(trained, parser=with_morphology(parser, sentences_of(annotated)))
