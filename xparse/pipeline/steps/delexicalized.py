"""A parser from selected source sentences alone (Søgaard 2011)."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.encoders.table import EncoderSettings
from xparse.pipeline.plan import Job, step
from xparse.pipeline.results.held_out import split_indices
from xparse.pipeline.steps.choosing import Choice
from xparse.pipeline.steps.encoding import centre_of, with_vectors
from xparse.pipeline.steps.target_like import selected
from xparse.pipeline.steps.training import Trained
from xparse.select.perplexity import SelectionSettings
from xparse.support.errors import InputError
from xparse.support.spool import Spool
from xparse.training.building import with_frozen_encoder
from xparse.training.fit import fit
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet


@step("Tag the target")
def tag_target(
    _: Job, sentences: Sequence[Sentence], guessed: Sequence[Distribution] | None
) -> Sequence[Supervision]:
    """With the guessed tags, or else with its own."""

    def tagged(sentence: Sentence, tags: Distribution) -> Supervision:
        bare = Supervision.from_tree(
            replace(sentence.unannotated().without_morphology(), tags=tags.best())
        )
        return replace(bare, tags=tags)

    return Spool(
        map(tagged, sentences, guessed) if guessed else map(Supervision.from_tree, sentences)
    )


@step("Train the parser on the selected sentences")
def train_on_selected(
    job: Job,
    sample: Sequence[TrainingSet],
    tagged: Sequence[Supervision],
    dev: Sequence[Supervision],
    selection: SelectionSettings,
    choice: Choice,
    target: Sequence[Sentence],
    is_projected: bool,
) -> Trained:
    sources, settings, frozen = TrainingSet.join(sample), choice.parser, choice.frozen
    if settings.encoder.reads_tags and not any(any(e.sentence.tags) for e in sources.examples):
        raise InputError("the treebanks have no UPOS tags; if they have others, give data.tag_map")
    centre = centre_of(target or sentences_of(dev), frozen)
    train, held_out = map(sources.subset, split_indices(sentences_of(sources.examples)))
    stop_on, tags = with_vectors(dev, frozen, centre) or held_out, [e.sentence.tags for e in tagged]
    stages = {keep: f"keep-{keep}" for keep in selection.candidates or ()}
    parsers, curves = {}, {}
    for keep, stage in (stages or {selection.keep: "parser"}).items():
        chosen = selected(train, tags, replace(selection, keep=keep), settings.seed)
        parsers[keep], curves[stage] = fit(
            chosen, stop_on, settings, job.runtime, stage, start=choice.base
        )
    scores = {keep: max(v for _, v in curves[stage]["dev_UAS"]) for keep, stage in stages.items()}
    best = max(scores, key=lambda keep: (scores[keep], keep), default=selection.keep)
    parser = with_frozen_encoder(parsers[best], frozen, centre)
    notes: dict[str, object] = {"kept_fraction": best} if stages else {}
    return Trained(parser, curves, held_out.examples, is_projected, notes=notes)


@step("Train a tagger")
def train_tagger(
    job: Job, trained: Trained, tagged: Sequence[Supervision], settings: ParserSettings
) -> Trained:
    optim = replace(settings.optim, epochs=max(1, settings.optim.epochs // 3), loss="head")
    network = replace(settings.network, layers=1, projected_features=False)
    own = ParserSettings(EncoderSettings(), network, optim, settings.seed)
    tagger, curves = fit(TrainingSet(tagged), TrainingSet([]), own, job.runtime, "tagger")
    parser = replace(trained.parser, tagger=tagger)
    return replace(trained, parser=parser, curves=trained.curves | {"tagger": curves})
