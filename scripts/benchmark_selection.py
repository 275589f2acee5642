"""Søgaard's (2011) experiment: four languages, each parsed from the other three with gold tags."""

import argparse
import json
from pathlib import Path
from statistics import mean

from results_page import publish, table

from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.model.encoders.table import EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.pipeline.steps.target_like import selected
from xparse.select.perplexity import SelectionSettings
from xparse.support.atomic import open_output
from xparse.training.fit import fit
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings, ParserSettings
from xparse.training.training_set import TrainingSet

TREEBANKS = {"bg": "bg_btb", "da": "da_ddt", "pt": "pt_bosque"}
PAPER = {"ar": "45.5 → 48.4", "bg": "44.5 → 70.2", "da": "51.7 → 51.9", "pt": "37.1 → 75.1"}
HELD_OUT_SENTENCES = 100
FRACTIONS = {"all": 1.0, "90%": 0.9, "60%": 0.6, "30%": 0.3}
RUNS = {name: SelectionSettings(keep=keep) for name, keep in FRACTIONS.items()} | {
    "90%, unsmoothed": SelectionSettings(smoothed=False),
    "random 90%": SelectionSettings("random"),
    "importance": SelectionSettings("importance"),
}
PARSER = ParserSettings(
    EncoderSettings("tags"),
    NetworkSettings(hidden=64, arc=64, label=16, dropout=0.1),
    OptimSettings(lr=8e-3, max_steps=400, checks=1),
)


def halves(language: str, data: Path) -> tuple[list[Sentence], list[Sentence]]:
    """Dev and test. Arabic PUD has no dev set, so its sentences alternate."""
    if language == "ar":
        sentences = list(read_sentences(data / "pud" / "ar_pud-ud-test.conllu"))
        return sentences[::2], sentences[1::2]
    dev, test = (
        data / "ud" / f"{TREEBANKS[language]}-ud-{part}.conllu" for part in ("dev", "test")
    )
    return list(read_sentences(dev)), list(read_sentences(test))


def scores(language: str, data: Path) -> dict[str, list[float]]:
    """For each run, UAS on the held-out sample and on the test set."""
    dev, test = halves(language, data)
    others = [
        s for other in PAPER if other != language for half in halves(other, data) for s in half
    ]
    sources, tags = TrainingSet(list(map(Supervision.from_tree, others))), [s.tags for s in dev]
    results = {}
    for name, selection in RUNS.items():
        parser, _ = fit(selected(sources, tags, selection, 1), TrainingSet([]), PARSER, Runtime())
        results[name] = [
            evaluate(gold, parser.parse(s.unannotated(keep_tags=True) for s in gold))["UAS"]
            for gold in (dev[:HELD_OUT_SENTENCES], test)
        ]
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-selection"))
    chosen = parser.parse_args()
    results = {}
    for language in PAPER:
        kept = chosen.work / f"{language}.json"
        if not kept.exists():
            with open_output(kept) as stream:
                json.dump(scores(language, chosen.shared / "data"), stream)
        results[language] = json.loads(kept.read_text())
    rows: list[list[object]] = []
    for name in ("all", "90%", "90%, unsmoothed", "random 90%", "importance"):
        values = [result[name][1] for result in results.values()]
        rows.append([name, *values, mean(values)])
    best = [max(FRACTIONS, key=lambda name: result[name][0]) for result in results.values()]
    values = [result[name][1] for result, name in zip(results.values(), best, strict=True)]
    cells = [f"{value:.1f} ({name})" for value, name in zip(values, best, strict=True)]
    rows += [
        ["held-out fraction", *cells, mean(values)],
        ["the paper: all → selected", *PAPER.values(), ""],
    ]
    publish("selection", table(["Test UAS", *PAPER, "mean"], rows))


if __name__ == "__main__":
    main()
