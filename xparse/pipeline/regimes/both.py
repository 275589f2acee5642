"""`regime=both`: projection fused with transfer from other languages' treebanks."""

from xparse.pipeline.plan import Plan
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.aligning import align
from xparse.pipeline.steps.encoding import encode_target, encode_text, encode_treebanks
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.fusing import FusionSettings, fuse
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.judging import choose_recipe, judge_encoder
from xparse.pipeline.steps.projecting import project
from xparse.pipeline.steps.rehearsal import prepare_rehearsal
from xparse.pipeline.steps.self_training import self_train
from xparse.pipeline.steps.source_parsing import (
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


def plan_both(run: Run) -> Plan:
    plan, settings, data, options = Plan(), run.settings, run.data, run.settings.transfer
    add, encoder, treebanks = plan.add, run.encoder, run.treebanks
    linking, budget, helper = run.linking, run.source_budget, run.source_parser

    # Trees for the sources.
    multilingual = vectors = text = judged = None
    if encoder and treebanks:
        encoded = add(encode_treebanks, treebanks, budget, encoder)
        multilingual = add(train_multilingual_parser, treebanks, encoded, encoder, helper)
    parsers = add(
        find_source_parsers, data.sources, run.given_parser, multilingual, treebanks, budget, helper
    )
    parses = add(parse_sources, data.sources, parsers, linking.encoder)

    # Projection, and whether the encoder knows the target.
    if encoder:
        vectors = add(encode_target, data.target, encoder)
        text = add(encode_text, data.own_text, vectors, encoder)
    aligned = add(align, data.target, data.sources, parses, linking)
    projection = add(project, aligned, settings.projection, options.sharpness)
    if multilingual and vectors and text:
        judged = add(judge_encoder, multilingual, projection, vectors, text)

    # Transfer, and its fusion with the projection.
    is_read = settings.encoder.kind == "transformer"
    wanted = add(choose_transfer_parser, transfer_parsers(run), encoder, judged, is_read)
    encoded_words = budget.words if treebanks else 0
    treebanks = treebanks or add(as_treebanks, data.sources, parses, options.balance)
    sample = add(sample_treebanks, treebanks, run.transfer_budget, wanted.encoder, encoded_words)
    grammar = add(learn_grammar, treebanks) if options.grammar else None
    tags = add(guess_tags, projection, grammar, wanted.encoder)
    likeness = Likeness(options.reorder, settings.selection, settings.seed)
    transfer = add(train_transfer_parser, sample, projection, tags, likeness, wanted, multilingual)
    fusing = FusionSettings(options.votes, options.projective, options.compounds, data.words)
    fusion = add(fuse, projection, transfer, tags, vectors, grammar, fusing)

    # The exported parser.
    choice, gold = add(choose_recipe, run, judged), add(read_gold, run, aligned)
    if settings.model.projected_features:  # from guessed trees it would only learn to copy them
        trained = add(train_on_gold, gold.corrected, gold.dev, choice.parser, choice.frozen, False)
        trained = add(adapt, run, trained, [], False)
    else:
        rehearsal, has_words = None, settings.encoder.kind != "tags"
        if has_words and (options.rehearse or options.refill):
            rehearsal = add(prepare_rehearsal, sample, fusion, text, likeness)
        given = projection, gold.dev, choice, data.own_text, vectors, text
        trained = add(train_on_projected, fusion.trees, *given, fusion, rehearsal)
        if data.own_text.sentences and options.text_steps and has_words:
            given_too = fusion, rehearsal, multilingual, choice.recipe, options.text_steps
            trained = add(self_train, trained, data.own_text, text, *given_too, settings.seed)
        trained = add(
            adapt, run, trained, gold.corrected, bool(data.paths["gold"]) or not has_words
        )
    add(export, run, trained, aligned, projection, fusion.trees, judged)
    return plan
