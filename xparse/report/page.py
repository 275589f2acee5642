"""A run's report as one HTML file that needs no script and no network."""

from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from xparse import __version__
from xparse.report.chart import line_chart
from xparse.report.checks import Check, Level, run_checks
from xparse.report.contents import HELD_OUT, RunReport
from xparse.report.markup import Markup, element, table
from xparse.report.sample_figure import UNCERTAIN_BELOW, sample_figure
from xparse.report.verdict import verdict_of
from xparse.select.nearness import Nearness
from xparse.support.atomic import open_output

_NEAREST = 10
_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
)


def write_report(report: RunReport, path: str | Path) -> None:
    """Write the page, leaving out the sections that the report has nothing for."""
    sections = {
        "Did it go well?": _checks(report),
        "Scores": _scores(report),
        "Sources": _sources(report),
        "The nearest languages": _nearness(report),
        "Filters": _filters(report),
        "Letters and words": _word_rules(report),
        "Learning curves": _curves(report),
        "Sample sentences": _samples(report),
        "Settings": _settings(report),
    }
    size = f"{report.target_sentences:,} target sentences, {report.target_words:,} words · "
    body = element(
        "body",
        element("h1", element("bdi", report.title)),
        _note(f"{size if report.target_sentences else ''}xparse {__version__}"),
        *(element("section", element("h2", h), *parts) for h, parts in sections.items() if parts),
    )
    style = Markup(files("xparse.report").joinpath("report.css").read_text("utf-8"))
    head = element("head", _HEAD, element("title", report.title), element("style", style))
    with open_output(path) as stream:
        stream.write(f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n")


def _note(text: str) -> Markup:
    return element("p", text, class_="note")


def _checks(report: RunReport) -> list[Markup]:
    logged = [Check(Level.WARNING, "While running", warning, "") for warning in report.warnings]
    checks = sorted([*run_checks(report), *logged], key=lambda check: -check.level)
    if not checks and not report.basis:
        return []
    verdict = verdict_of(report)
    items = (
        element(
            "li",
            element("span", check.level.name.capitalize(), class_="badge"),
            element("strong", check.topic),
            element(
                "div",
                check.finding,
                element("p", f"What to do: {check.advice}") if check.level and check.advice else "",
            ),
            class_=check.level.name.lower(),
        )
        for check in checks
    )
    return [
        element("p", verdict.headline, class_=f"verdict {verdict.level.name.lower()}"),
        element("p", verdict.expectation),
        element("p", element("strong", "Next: "), verdict.next_step),
        element("ul", *items, class_="checks"),
        _note("These checks need no gold trees. They catch faults, but do not measure accuracy."),
    ]


def _scores(report: RunReport) -> list[Markup]:
    metrics = list(dict.fromkeys(name for scores in report.scores.values() for name in scores))
    if not metrics:
        return []
    rows = (
        [name, *(f"{scores[metric]:.1f}" if metric in scores else "–" for metric in metrics)]
        for name, scores in report.scores.items()
    )
    note = "Percent of words with the right head (UAS), head and relation (LAS), or tag (UPOS)."
    if "UFeats" in metrics or "Lemmas" in metrics:
        note += (
            " UFeats and Lemmas count the right features and lemmas. MLAS and BLEX count content"
            " words that have the right head and relation together with these."
        )
    if HELD_OUT in report.scores:
        note += (
            " Held-out projections have errors of their own, so that row shows how consistent "
            "they are, not how accurate the parser is."
        )
    return [table(["Set", *metrics], rows), _note(note)]


def _share(value: float | None) -> str:
    if value is None:
        return "–"
    return element("span", f"{value:.0%}", class_="share", style=f"--share:{value:.0%}")


def _sources(report: RunReport) -> list[Markup]:
    header = ["Source", "Sentences", "Coverage", "Agreement", "Badly matched"]
    rows = [
        [
            source.name,
            f"{source.sentences:,}",
            _share(source.coverage),
            _share(source.agreement),
            f"{source.mismatched:,}",
        ]
        for source in report.sources
    ]
    note = _note(
        "Coverage is the share of target words linked to the source; agreement, the share of its "
        "projected arcs that are in the final trees. Badly matched pairs "
        "do not look like translations and count for less."
    )
    return [table(header, rows), note] if rows else []


def _nearness(report: RunReport) -> list[Markup]:
    def ranked(title: str, languages: Sequence[Nearness]) -> list[Markup]:
        rows = [
            [
                element("bdi", each.name + " (named by you)" * each.is_named),
                _share(each.weight),
                *(f"{cue:.2f}" for cue in (each.order, each.spelling, each.encoder)),
            ]
            for each in languages
        ]
        return [table([title, "Weight", "Word order", "Spelling", "Encoder"], rows)] if rows else []

    if not report.near_languages:
        return []
    shown, rest = report.near_languages[:_NEAREST], report.near_languages[_NEAREST:]
    others = f" The other {len(rest)} languages share {sum(each.weight for each in rest):.0%}."
    note = _note(
        "A language weighs more the more it is like the target in the order of its word classes,"
        " in its spelling, and in the encoder's eyes; 1 means just alike, and 0 unrelated."
        f"{others * bool(rest)} If you know a relative, name it in selection.relatives."
    )
    return [note, *ranked("Treebanks", shown), *ranked("Source", report.near_sources)]


def _filters(report: RunReport) -> list[Markup]:
    rows = [[f"Dropped: {name}", f"{count:,}"] for name, count in report.dropped.items()]
    if report.kept_sentences is not None and (rows or report.sources):
        rows.append(["Kept", f"{report.kept_sentences:,}"])
    return [table(["Outcome", "Sentences"], rows)] if rows else []


def _word_rules(report: RunReport) -> list[Markup]:
    rows = [
        [element("bdi", name), element("bdi", text)] for name, text in report.word_rules.items()
    ]
    note = _note(
        "What the text showed about cutting it into words. If a mark that is a letter is missing "
        "here, name it in data.letters and train again."
    )
    return [table(["Learned", ""], rows, "settings"), note] if rows else []


def _curves(report: RunReport) -> list[Markup]:
    stages = []
    for stage, curves in report.curves.items():
        loss = line_chart(f"{stage}: training", {"loss": curves.get("train_loss", ())})
        scores = {metric: curves.get(f"dev_{metric}", ()) for metric in ("UAS", "LAS")}
        validation = line_chart(f"{stage}: validation", scores)
        if loss or validation:
            stages.append(element("div", loss, validation, class_="charts"))
    return stages


def _samples(report: RunReport) -> list[Markup]:
    note = _note(
        "Each projected tree stands above its links to the strongest sources. Arrows point from "
        f"head to dependent. A dashed orange arc has a probability below {UNCERTAIN_BELOW:.0%}. "
        "Source words run in the direction of the target's script. If you read the language, "
        "check that linked words mean the same."
    )
    return [note, *map(sample_figure, report.samples)] if report.samples else []


def _settings(report: RunReport) -> list[Markup]:
    rows = [[name, element("bdi", str(value))] for name, value in report.settings.items()]
    return [table(["Setting", "Value"], rows, "settings")] if rows else []
