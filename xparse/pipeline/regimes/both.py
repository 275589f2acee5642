"""`regime=both`: projection fused with transfer from other languages' treebanks."""

from collections.abc import Sequence
from dataclasses import dataclass

from xparse.corpus.supervision import Supervision
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.model.parser import Parser
from xparse.parsing.inflections import Inflections
from xparse.pipeline.plan import Plan
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.aligning import Aligned, align
from xparse.pipeline.steps.base import load_base, train_cached_base
from xparse.pipeline.steps.base_tuning import tune_base
from xparse.pipeline.steps.choosing import choose_recipe
from xparse.pipeline.steps.encoding import (
    EncodedTarget,
    EncodedText,
    encode_target,
    encode_text,
    encode_treebanks,
)
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.fusing import FusionSettings, fuse
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.inflecting import add_morphology, count_features, guess_features
from xparse.pipeline.steps.judging import Judgement, choose_encoder, judge_encoder
from xparse.pipeline.steps.lemmatizing import guess_lemmas
from xparse.pipeline.steps.projecting import Projection, project
from xparse.pipeline.steps.ranking import rank, survey_treebanks, tag_sample, weigh
from xparse.pipeline.steps.rehearsal import prepare_rehearsal
from xparse.pipeline.steps.self_training import self_train
from xparse.pipeline.steps.source_parsing import (
    SourceParser,
    find_source_parsers,
    parse_sources,
    train_multilingual_parser,
)
from xparse.pipeline.steps.tagging import guess_tags, learn_grammar
from xparse.pipeline.steps.target_like import Likeness
from xparse.pipeline.steps.training import train_on_gold, train_on_projected
from xparse.pipeline.steps.transfer import (
    as_treebanks,
    choose_transfer_parser,
    sample_treebanks,
    train_transfer_parser,
    transfer_parsers,
)
from xparse.pretrained.stored_vectors import CorpusVectors
from xparse.pretrained.vectors import FrozenEncoder


@dataclass(frozen=True)
class Links:
    encoder: FrozenEncoder | None
    multilingual: SourceParser | None  # a parser of all the treebanks, which reads the encoder
    parses: Sequence[Sequence[Supervision]]  # of the sources
    target: EncodedTarget | None
    aligned: Aligned

    @property
    def vectors(self) -> CorpusVectors | None:
        return self.target.vectors if self.target else None


def plan_links(plan: Plan, run: Run, judges: bool = True) -> Links:
    """The first steps, which other regimes share: the sources are parsed and aligned."""
    add, data, linking = plan.add, run.data, run.linking
    treebanks, budget, helper = run.treebanks, run.source_budget, run.source_parser
    encoder, multilingual = run.encoder, None
    if len(run.encoders) > 1:
        encoder = add(choose_encoder, run.encoders, data.target, data.sources)
    if encoder and run.settings.data.base:
        multilingual = add(load_base, encoder)
    elif encoder and treebanks and run.trains_base:
        multilingual = add(train_cached_base, treebanks, encoder, run.settings.base_parser)
        encoder = multilingual.encoder
    elif encoder and treebanks and (judges or run.parses_with_encoder):
        encoded = add(encode_treebanks, treebanks, budget, encoder)
        multilingual = add(train_multilingual_parser, treebanks, encoded, encoder, helper)
    aligner = encoder if run.settings.align.encoder == "same" else run.aligner
    given = run.given_parser, multilingual, treebanks, budget, helper
    parsers = add(find_source_parsers, data.sources, *given)
    parses = add(parse_sources, data.sources, parsers, aligner)
    target = None
    if encoder:
        target = add(encode_target, data.target, data.sources, encoder, run.reads_vectors)
        aligner = target.aligner if run.settings.align.encoder == "same" else aligner
    aligned = add(align, data.target, data.sources, parses, linking, aligner)
    return Links(encoder, multilingual, parses, target, aligned)


def plan_judging(
    plan: Plan, run: Run, links: Links, projection: Projection
) -> tuple[EncodedText | None, Judgement | None]:
    """With an encoder, the untranslated text is encoded, and the encoder is tried on the target."""
    if not (links.encoder and links.target):
        return None, None
    text = plan.add(encode_text, run.data.own_text, links.target.sample, links.encoder)
    if links.multilingual is None:
        return text, None
    return text, plan.add(judge_encoder, links.multilingual, projection, links.target, text)


def plan_morphology(
    plan: Plan,
    run: Run,
    links: Links,
    projection: Projection,
    trees: Sequence[Supervision],
    transfer: Parser | None,
) -> tuple[Lemmatizer, Inflections | None, Sequence[Supervision]]:
    """What `add_morphology` gives the parser, which has had no trees to learn them from."""
    lemmatizer, inflections = plan.add(guess_lemmas, links.aligned, projection.kept, trees), None
    if run.treebanks:
        templates = plan.add(count_features, run.treebanks)
        inflections = plan.add(
            guess_features, projection, trees, templates, transfer, links.vectors
        )
    return lemmatizer, inflections, trees if run.settings.data.target_tags else []


def plan_both(run: Run) -> Plan:
    plan, settings, data, options = Plan(), run.settings, run.data, run.settings.transfer
    add, links = plan.add, plan_links(plan, run)
    encoder, multilingual, vectors = links.encoder, links.multilingual, links.vectors

    # The near languages, projection, and whether the encoder knows the target.
    treebanks = run.treebanks or add(as_treebanks, data.sources, links.parses, options.balance)
    grammar = add(learn_grammar, treebanks) if options.grammar else None
    aligned, ranking = links.aligned, None
    likeness = Likeness(options.reorder, settings.selection, settings.seed)
    if settings.selection.ranks_languages:
        survey, tagged = (
            add(survey_treebanks, treebanks, encoder),
            add(tag_sample, aligned, grammar),
        )
        ranking = add(rank, treebanks, survey, tagged, vectors, settings.selection)
        weighed = add(weigh, aligned, likeness, ranking)
        treebanks, aligned, likeness = ranking.treebanks, weighed.aligned, weighed.likeness
    projection = add(project, aligned, settings.projection, options.sharpness)
    text, judged = plan_judging(plan, run, links, projection)

    # Transfer, and its fusion with the projection.
    is_read = settings.encoder.kind == "transformer"
    wanted = add(choose_transfer_parser, transfer_parsers(run), encoder, judged, is_read)
    encoded_words = run.source_budget.words if run.treebanks else 0
    sample = add(sample_treebanks, treebanks, run.transfer_budget, wanted.trains_on, encoded_words)
    tags = add(guess_tags, projection, grammar, wanted.encoder)
    transfer = add(train_transfer_parser, sample, projection, tags, likeness, wanted, multilingual)
    fusing = FusionSettings(options.votes, options.projective, options.compounds, data.words)
    fusion = add(fuse, projection, transfer, tags, vectors, grammar, fusing)
    morphology = plan_morphology(plan, run, links, projection, fusion.trees, transfer)

    # The exported parser.
    choice, gold = add(choose_recipe, run, encoder, judged), add(read_gold, run, links.aligned)
    if settings.model.projected_features:  # from guessed trees it would only learn to copy them
        trained = add(train_on_gold, gold.corrected, gold.dev, choice, False)
        trained = add(adapt, run, trained, [], False)
    else:
        rehearsal, first, has_words = None, None, settings.encoder.kind != "tags"
        if has_words and (options.rehearse or options.refill):
            rehearsal = add(prepare_rehearsal, sample, fusion, text, likeness)
        if not (run.tunes_base and is_read):
            given = projection, gold.dev, choice, data.own_text, vectors, text
            trained = first = add(train_on_projected, fusion.trees, *given, fusion, rehearsal)
            if data.own_text.sentences and options.text_steps and has_words:
                others = fusion, rehearsal, multilingual, choice.recipe, options.text_steps
                trained = first = add(
                    self_train, first, data.own_text, text, *others, settings.seed
                )
        if run.tunes_base and multilingual and judged and text:
            trees = projection, fusion, rehearsal, text
            trained = add(tune_base, run, multilingual, judged, *trees, first, gold.dev)
        uses_text = bool(data.paths["gold"]) or not has_words
        trained = add(add_morphology, trained, *morphology)
        trained = add(adapt, run, trained, gold.corrected, uses_text)
    add(export, run, trained, links.aligned, projection, fusion.trees, judged, ranking)
    return plan
