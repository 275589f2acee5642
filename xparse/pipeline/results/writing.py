"""A trained run's files: the export with its card, the trees, the word list and the report."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from statistics import mean
from typing import Any

from xparse.adapt.recipes import Recipes
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import write_supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.card import LICENCES
from xparse.model.export import save_parser, update_card
from xparse.model.parser import Parser
from xparse.pipeline.licences import run_licences
from xparse.pipeline.plan import Job, step
from xparse.pipeline.results.held_out import agreement
from xparse.pipeline.results.scoring import gold_scores, held_out_scores
from xparse.pipeline.results.summary import projection_metrics, with_projection
from xparse.pipeline.results.word_template import write_word_template
from xparse.pipeline.run_folder import flattened
from xparse.pipeline.run_inputs import Run
from xparse.pipeline.settings import ROLES
from xparse.pipeline.steps.aligning import Aligned
from xparse.pipeline.steps.gold import gold_trees
from xparse.pipeline.steps.judging import Judgement
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.ranking import Ranking
from xparse.pipeline.steps.training import Trained
from xparse.report.contents import HELD_OUT, Basis, RunReport
from xparse.report.page import write_report
from xparse.report.verdict import verdict_of
from xparse.transfer.encoder_fit import EncoderFit

_MAIN_SCORES = ("UAS", "LAS", "UPOS", "CLAS", "UFeats", "Lemmas", "AllTags", "MLAS", "BLEX")
_TEMPLATE_SENTENCES = 3000
WORD_TEMPLATE, TREES = "words.csv", "projected.conllu"


@step("Export, score and report", shared=False)
def export(
    job: Job,
    run: Run,
    trained: Trained,
    aligned: Aligned | None,
    projection: Projection | None = None,
    trees: Sequence[Supervision] = (),
    judged: Judgement | None = None,
    ranking: Ranking | None = None,
) -> dict[str, Any]:
    """Return the metrics. `trees` are the target's, one for each projected sentence."""
    parser, data, folder = trained.parser, run.data, job.runtime.folder or Path()
    fit = judged.fit if judged and trained.is_projected else None
    parser.card.update(_provenance(run), scores={})
    save_parser(parser, folder / "model")  # before any scoring, which may be slow or fail
    metrics: dict[str, Any] = dict(trained.notes)
    if data.paths["dev"]:
        metrics["dev"] = gold_scores(parser, gold_trees(run, "dev", aligned))
    elif scores := held_out_scores(trained, aligned):
        metrics["held_out"] = scores
    decisive = metrics.get("dev") or metrics.get("held_out") or {}
    metrics["objective"] = decisive.get("LAS") or decisive.get("UAS")
    if "held_out" in metrics and judged and fit and fit.is_good:
        # Held-out projections favour a parser that has learned the parallel text's mistakes.
        parsed = parser.parse(each.sentence.forms for each in judged.zero_shot)
        metrics["witness"] = agreement(judged.zero_shot, parsed)
        metrics["objective"] = mean([metrics["objective"], metrics["witness"]["LAS"]])
    metrics["letters"] = parser.tokenizer.letters.described()
    if fit:
        metrics["encoder"] = {"kind": parser.encoder.kind, "fit": fit.score, "is_good": fit.is_good}
        metrics["encoder"] |= {"partner_weight": parser.partner_weight} if parser.partner else {}
    if data.paths["test"]:
        metrics["test"] = gold_scores(parser, gold_trees(run, "test", aligned))
    parser.card["scores"] = _main_scores(metrics)
    update_card(parser, folder / "model")
    report = RunReport(
        title=folder.resolve().name,
        settings={
            key: str(value)
            for key, value in (parser.card["settings"] | parser.card["data"]).items()
            if value is not None
        },
        curves=trained.curves,
        scores=parser.card["scores"],
        basis=_basis(trained, run, fit),
        word_rules=_word_rules(parser.tokenizer),
    )
    if ranking:
        report = replace(report, near_languages=ranking.languages, near_sources=ranking.sources)
        metrics["treebanks"] = {each.name: each.weight for each in ranking.languages}
    if projection:
        write_supervision(trees, folder / TREES)
        report = with_projection(report, projection, trees, data)
        metrics["projection"] = projection_metrics(report)
    if run.settings.regime != "base":
        _write_template(parser, run, trees, folder / WORD_TEMPLATE)
    report = replace(report, warnings=list(run.warnings))
    write_report(report, folder / "report.html")
    return metrics | {"verdict": verdict_of(report).lines()}


def _provenance(run: Run) -> dict[str, Any]:
    """The names of the data and the settings, without this machine's folders."""
    paths, usual = run.data.paths, flattened(asdict(Recipes()), "recipes.")
    return {
        "data": {role: [path.name for path in paths[role]] for role in ROLES if paths[role]},
        LICENCES: run_licences(run.data),
        "settings": {
            key: Path(value).name if isinstance(value, str) and Path(value).is_absolute() else value
            for key, value in run.identity.items()
            if key.removeprefix("data.") not in ROLES and (key, value) not in usual.items()
        },
    }


def _basis(trained: Trained, run: Run, fit: EncoderFit | None) -> Basis:
    return Basis(
        run.settings.regime,
        reads_encoder=trained.parser.encoder.is_pretrained,
        encoder_is_good=fit.is_good if fit else None,
        encoder_reason=fit.reason if fit else "",
        was_chosen=run.settings.encoder.kind == "auto",
        is_from_base=trained.parser.is_from_base,
        has_partner=trained.parser.partner is not None,
        has_own_text=bool(run.data.own_text.sentences),
        has_word_list=bool(run.data.words),
        corrected_words=sum(map(len, run.data.supervision("gold"))),
    )


def _word_rules(tokenizer: Tokenizer) -> dict[str, str]:
    lists = {
        "Clitics, split off": tokenizer.proclitics | tokenizer.enclitics,
        "Abbreviations": tokenizer.abbreviations - Tokenizer().abbreviations,
    }
    letters = {
        f"{mark} is a letter": places for mark, places in tokenizer.letters.described().items()
    }
    return letters | {title: "  ".join(sorted(items)) for title, items in lists.items() if items}


def _write_template(parser: Parser, run: Run, trees: Sequence[Supervision], path: Path) -> None:
    """The words are those of the user's own text, or failing that, of the target."""
    data = run.data
    if data.own_text.sentences and not parser.needs_tags:
        parsed: Sequence[Sentence] = parser.parse(data.own_text.sentences)
    elif trees:
        parsed = sentences_of(trees)
    elif run.settings.regime == "supervised":
        parsed = sentences_of(data.supervision("target"))
    else:
        text = data.target.sentences[:_TEMPLATE_SENTENCES] if data.paths["target"] else []
        parsed = text if parser.needs_tags else parser.parse(text)
    write_word_template(parsed, data.words, path)


def _main_scores(metrics: dict[str, Any]) -> dict[str, dict[str, float]]:
    titles = {"held_out": HELD_OUT, "dev": "dev", "test": "test"}
    return {
        title: {
            key: round(metrics[name][key], 2)
            for key in _MAIN_SCORES
            if metrics[name].get(key) is not None
        }
        for name, title in titles.items()
        if name in metrics
    }
