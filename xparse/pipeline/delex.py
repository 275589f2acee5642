"""`regime=delex`: a parser from selected source sentences alone (Søgaard 2011)."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.encoders.table import EncoderSettings
from xparse.model.parser import Parser
from xparse.pipeline.context import RunContext, Trained
from xparse.pipeline.results.held_out import split_indices
from xparse.pipeline.steps.target_like import selected
from xparse.support.errors import InputError
from xparse.support.spool import Spool
from xparse.training.settings import ParserSettings
from xparse.training.training_set import TrainingSet


def delex(run: RunContext) -> Trained:
    settings, has_target = run.settings, bool(run.data.paths["target"])
    selection, reads_tags = settings.selection, settings.encoder.reads_tags
    sources = _source_trees(run)
    keeps_all = selection.method == "random" or (selection.method, selection.keep) == (
        "perplexity",
        1,
    )
    needs_tags = selection.candidates or not keeps_all or (reads_tags and has_target)
    is_projected = bool(needs_tags) and not run.projection.has_own_tags
    tagged = _tagged_target(run) if needs_tags else []
    gold = run.annotated("dev")
    centre = run.centre_of(run.projection.passages if has_target else sentences_of(gold))
    dev = run.with_vectors(gold, centre)
    train, held_out = map(sources.subset, split_indices(sentences_of(sources.examples)))
    tags = [example.sentence.tags for example in tagged]

    def trained_on(keep: float, stage: str) -> Parser:
        chosen = selected(train, tags, replace(selection, keep=keep), settings.seed)
        return run.fit(stage, chosen, dev or held_out, settings.parser)

    notes: dict[str, object] = {}
    if selection.candidates:
        parsers = {keep: trained_on(keep, f"keep-{keep}") for keep in selection.candidates}
        scores = {
            keep: max(v for _, v in run.curves[f"keep-{keep}"]["dev_UAS"]) for keep in parsers
        }
        best = max(scores, key=lambda keep: (scores[keep], keep))
        parser, notes = parsers[best], {"kept_fraction": best}
    else:
        parser = trained_on(selection.keep, "parser")
    if reads_tags and tagged:
        optim = replace(settings.optim, epochs=max(1, settings.optim.epochs // 3), loss="head")
        network = replace(settings.model, layers=1, projected_features=False)
        tagger = ParserSettings(EncoderSettings(), network, optim, settings.seed)
        parser.tagger = run.fit("tagger", TrainingSet(tagged), TrainingSet([]), tagger)
    return Trained(parser, held_out.examples, centre=centre, is_projected=is_projected, notes=notes)


def _source_trees(run: RunContext) -> TrainingSet:
    if not run.data.treebanks:
        raise InputError("regime=delex needs data.treebanks, or data.sources with trees")
    optim = run.settings.optim
    most_words = optim.max_steps * optim.words_a_step
    sample = run.projection.source_parsing.sample
    sources = TrainingSet.join(sample.sets(most_words, "optim.max_steps", run.frozen))
    has_tags = any(any(example.sentence.tags) for example in sources.examples)
    if run.settings.encoder.reads_tags and not has_tags:
        raise InputError("the treebanks have no UPOS tags; if they have others, give data.tag_map")
    return sources


def _tagged_target(run: RunContext) -> Sequence[Supervision]:
    """The target's own tags, or else projected ones."""
    if run.projection.has_own_tags:
        return Spool(map(Supervision.from_tree, run.projection.sentences))
    if not run.data.paths["target"] or not run.data.has_sources:
        raise InputError(
            "regime=delex needs the target's tags, and there is no way to get them: give a"
            " data.target with UPOS tags, or data.sources to project tags from"
        )
    return Spool(map(_tags_alone, run.projection.trees.sentences, run.transfer.tags))


def _tags_alone(sentence: Sentence, tags: Distribution) -> Supervision:
    bare = Supervision.from_tree(replace(sentence.unannotated(), tags=tags.best()))
    return replace(bare, tags=tags)
