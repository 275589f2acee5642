"""A trained run's files: the export with its card, the trees, the word list and the report."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision_file import write_supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.export import update_card
from xparse.pipeline.context import RunContext, Trained
from xparse.pipeline.results.scoring import gold_scores, held_out_scores, witness_scores
from xparse.pipeline.results.summary import projection_metrics, with_projection
from xparse.pipeline.results.word_template import write_word_template
from xparse.pipeline.settings import ROLES
from xparse.report.contents import HELD_OUT, Recipe, RunReport
from xparse.report.page import write_report
from xparse.report.verdict import verdict_of

_MAIN_SCORES = ("UAS", "LAS", "UPOS", "CLAS")
_TEMPLATE_SENTENCES = 3000
WORD_TEMPLATE, TREES = "words.csv", "projected.conllu"


def write_results(
    trained: Trained, run: RunContext, folder: Path, identity: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """Return the metrics. `warnings` are those of the run so far, and may grow meanwhile."""
    parser, data = trained.parser, run.data
    parser.card = {**parser.card, **_provenance(run, identity), "scores": {}}
    parser.save(folder / "model")  # before any scoring, which may be slow or fail
    metrics: dict[str, Any] = dict(trained.notes)
    if data.paths["dev"]:
        metrics["dev"] = gold_scores(parser, run, "dev")
    elif scores := held_out_scores(trained, run):
        metrics["held_out"] = scores
    decisive = metrics.get("dev") or metrics.get("held_out") or {}
    metrics["objective"] = decisive.get("LAS") or decisive.get("UAS")
    if "held_out" in metrics and (scores := witness_scores(trained, run)):
        metrics["witness"] = scores
        metrics["objective"] = mean([metrics["objective"], scores["LAS"]])
    metrics["letters"] = parser.tokenizer.letters.described()
    if fit := trained.encoder_fit:
        metrics["encoder"] = {"kind": parser.encoder.kind, "fit": fit.score, "is_good": fit.is_good}
    if data.paths["test"]:
        metrics["test"] = gold_scores(parser, run, "test")
    parser.card["scores"] = _main_scores(metrics)
    update_card(parser, folder / "model")
    report = RunReport(
        title=folder.resolve().name,
        settings={
            key: str(value)
            for key, value in (parser.card["settings"] | parser.card["data"]).items()
            if value is not None
        },
        curves=run.curves,
        scores=parser.card["scores"],
        recipe=_recipe(trained, run),
        word_rules=_word_rules(parser.tokenizer),
    )
    if trained.trees is not None:
        write_supervision(trained.trees, folder / TREES)
        report = with_projection(report, run.projection, trained.trees)
        metrics["projection"] = projection_metrics(report)
    _write_template(trained, run, folder / WORD_TEMPLATE)
    report = replace(report, warnings=list(warnings))
    write_report(report, folder / "report.html")
    return metrics | {"verdict": verdict_of(report).lines()}


def _provenance(run: RunContext, identity: dict[str, Any]) -> dict[str, Any]:
    """The names of the data and the settings, without this machine's folders."""
    paths = run.data.paths
    return {
        "data": {role: [path.name for path in paths[role]] for role in ROLES if paths[role]},
        "settings": {
            key: Path(value).name if isinstance(value, str) and Path(value).is_absolute() else value
            for key, value in identity.items()
            if key.removeprefix("data.") not in ROLES
        },
    }


def _recipe(trained: Trained, run: RunContext) -> Recipe:
    fit = trained.encoder_fit
    return Recipe(
        run.settings.regime,
        reads_encoder=trained.parser.encoder.is_pretrained,
        encoder_is_good=fit.is_good if fit else None,
        encoder_reason=fit.reason if fit else "",
        was_chosen=run.settings.encoder.kind == "auto",
        has_own_text=bool(run.data.own_text),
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


def _write_template(trained: Trained, run: RunContext, path: Path) -> None:
    """The words are those of the user's own text, or failing that, of the target."""
    parser, data = trained.parser, run.data
    if data.own_text and not parser.needs_tags:
        parsed: Sequence[Sentence] = parser.parse(data.own_text)
    elif trained.trees is not None:
        parsed = sentences_of(trained.trees)
    elif run.settings.regime == "supervised":
        parsed = sentences_of(run.annotated("target"))
    else:
        text = run.projection.sentences[:_TEMPLATE_SENTENCES] if data.paths["target"] else []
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
