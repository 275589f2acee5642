"""The commands of docs/glossed.md as a user types them, and other ways to use the same trees."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from scripts.benchmarks.commands.glossed.treebanks import TREEBANKS, divided, field_notes
from scripts.benchmarks.results.cache import Cache, Results, Scores
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from scripts.benchmarks.runs.parsers import EWT
from scripts.benchmarks.runs.processes import XPARSE, measured, measured_training
from xparse import InputError, Parser
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate


def _xparse(*arguments: object) -> None:
    measured([*XPARSE, *arguments], stdout=subprocess.DEVNULL)


def _correct(pool: Sequence[Sentence], english: Path, folder: Path) -> None:
    """Steps 2 to 5. The treebank's own trees stand in for the linguist's corrections."""
    notes, projected, offered, corrected = (
        folder / f"{name}.conllu" for name in ("notes", "projected", "offered", "corrected")
    )
    write_conllu(map(field_notes, pool), notes)
    _xparse("igt", notes, "--parser", english, "-o", folder)
    text = folder / "target.conllu", folder / "translation.conllu"
    linked = *text, "--alignment", folder / "links.txt"
    _xparse("project", *linked, "--method", "quirk", "-o", projected)
    offered.unlink(missing_ok=True)
    _xparse("review", projected, "-n", 50, "-o", offered)
    trees = {tree.sent_id: tree for tree in pool}
    write_conllu((trees[each.sent_id] for each in read_sentences(offered)), corrected)
    _xparse("learn", corrected, *linked, "-o", folder / "corrections.yaml")


@dataclass(frozen=True)
class _Language:
    results: Results
    files: Path  # that `_correct` wrote
    scored: Sequence[Sentence]

    def trained(self, name: str, *overrides: str) -> Path:
        train = partial(measured_training, overrides, keep_model=True)
        return self.results.run(name, train).folder / "model"

    def adapted(self, name: str, model: Path, *flags: object) -> Path:
        def adapt(folder: Path) -> None:
            given = model, self.files / "corrected.conllu", *flags
            _xparse("adapt", *given, "--no-estimate", "-o", folder / "model")

        return self.results.given(model).folder(name, adapt) / "model"

    def scores(self, model: Path) -> Scores:
        def score() -> Scores:
            found = evaluate(self.scored, Parser.load(model).parse(s.forms for s in self.scored))
            return {metric: found[metric] for metric in ("LAS", "UAS", "UPOS")}

        return self.results.given(model).value("scores", score)

    def column(self, base: Path | None) -> dict[str, Scores]:
        target, corrected = self.files / "target.conllu", self.files / "corrected.conllu"
        projection = (
            "regime=projection",
            "projection=quirk",
            f"data.target={target}",
            f"data.sources={self.files / 'translation.conllu'}",
            f"data.alignments={self.files / 'links.txt'}",
        )
        rules = self.files / "corrections.yaml"
        learned = *projection, f"projection.corrections={rules}", f"data.gold={corrected}"
        first = self.trained("projected", *projection)
        models = {
            "No corrected trees": first,
            "Baseline: `regime=supervised` on the 50": self.trained(
                "alone", "regime=supervised", f"data.target={corrected}"
            ),
            "`learn`, then `train` with `data.gold`": self.trained("learned", *learned),
            "The same with `data.text`": self.trained("self", *learned, f"data.text={target}"),
            "`adapt` the first row": self.adapted("adapted", first),
            "`adapt` the first row, with `--text`": self.adapted("text", first, "--text", target),
        }
        if base:
            models["`adapt` a base parser"] = self.adapted("base", base)
        return {row: self.scores(model) for row, model in models.items()}


def documented_steps(
    data: Path,
    cache: Cache,
    tables: Tables,
    languages: Sequence[str],
    split: str,
    english: Path | None,
    base: Path | None,
) -> None:
    card = (base / "model.json").read_text(encoding="utf-8") if base else ""
    if seen := [language for language in languages if TREEBANKS[language] in card]:
        raise InputError(f"was trained on {', '.join(seen)}; leave that out of --languages", base)
    if english is None:
        overrides = "regime=supervised", f"data.target={data / EWT}"
        train = partial(measured_training, overrides, keep_model=True)
        english = cache.results(__name__, data / EWT).run("English", train).folder / "model"
    columns = []
    for language in languages:
        pool, scored = divided(data, TREEBANKS[language], split)
        results = cache.results(__name__, data / "glossed", english, language, split)
        files = results.folder(language, partial(_correct, pool, english))
        columns.append(_Language(results, files, scored).column(base))
    rows = [las_row(row, [column[row] for column in columns]) for row in columns[0]]
    tables.publish("glossed-steps", table(["LAS", *languages, *MEANS], rows))
