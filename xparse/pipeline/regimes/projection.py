"""`regime=projection`: training on the projected trees alone."""

from xparse.pipeline.plan import Plan
from xparse.pipeline.results.writing import export
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.steps.aligning import Aligned, align
from xparse.pipeline.steps.encoding import encode_target, encode_text, encode_treebanks
from xparse.pipeline.steps.finishing import adapt
from xparse.pipeline.steps.gold import read_gold
from xparse.pipeline.steps.judging import choose_recipe, judge_encoder
from xparse.pipeline.steps.projecting import apply_word_list, project
from xparse.pipeline.steps.source_parsing import (
    SourceParser,
    find_source_parsers,
    parse_sources,
    train_multilingual_parser,
)
from xparse.pipeline.steps.training import train_on_gold, train_on_projected
from xparse.pretrained.stored_vectors import CorpusVectors


def plan_projection(run: Run) -> Plan:
    plan = Plan()
    add, settings, data = plan.add, run.settings, run.data
    aligned, multilingual, vectors = plan_links(plan, run, judges=True)
    projection = add(project, aligned, settings.projection, 1.0)
    text = judged = None
    if run.encoder and vectors:
        text = add(encode_text, data.own_text, vectors, run.encoder)
        if multilingual:
            judged = add(judge_encoder, multilingual, projection, vectors, text)
    choice = add(choose_recipe, run, judged)
    trees, gold = add(apply_word_list, projection, data.words), add(read_gold, run, aligned)
    if settings.model.projected_features:  # from guessed trees it would only learn to copy them
        trained = add(train_on_gold, gold.corrected, gold.dev, choice.parser, choice.frozen, False)
        trained = add(adapt, run, trained, [], False)
    else:
        given = projection, gold.dev, choice, data.own_text, vectors, text
        trained = add(adapt, run, add(train_on_projected, trees, *given), gold.corrected, True)
    add(export, run, trained, aligned, projection, trees, judged)
    return plan


def plan_links(
    plan: Plan, run: Run, judges: bool = False
) -> tuple[Aligned, SourceParser | None, CorpusVectors | None]:
    """Parse and align the sources. Also return the multilingual parser and the target's vectors."""
    data, encoder, treebanks, linking = run.data, run.encoder, run.treebanks, run.linking
    multilingual, budget, helper = None, run.source_budget, run.source_parser
    if encoder and treebanks and (judges or run.parses_with_encoder):
        encoded = plan.add(encode_treebanks, treebanks, budget, encoder)
        multilingual = plan.add(train_multilingual_parser, treebanks, encoded, encoder, helper)
    given = run.given_parser, multilingual, treebanks, budget, helper
    parsers = plan.add(find_source_parsers, data.sources, *given)
    parses = plan.add(parse_sources, data.sources, parsers, linking.encoder)
    vectors = plan.add(encode_target, data.target, encoder) if encoder else None
    return plan.add(align, data.target, data.sources, parses, linking), multilingual, vectors
