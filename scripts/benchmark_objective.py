"""How well the objective that needs no gold ranks the runs of a sweep, against their gold LAS."""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path

from data_root import add_data_root
from pud_split import write_split
from results_page import publish, table
from scipy.stats import spearmanr

from xparse.pipeline.run import train
from xparse.pipeline.settings import DataSettings, RunSettings
from xparse.training.settings import OptimSettings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--targets", nargs="+", default=["de"])
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-objective"))
    chosen = parser.parse_args()
    rows = []
    for target in chosen.targets:
        folder = write_split(chosen.shared, target, chosen.work / "data" / target)
        data = DataSettings(
            str(folder / "target.conllu"), str(folder / "sources"), test=str(folder / "test.conllu")
        )
        results = {}
        for regime, lr, steps in product(("both", "projection"), (1e-3, 4e-3, 1.6e-2), (80, 200)):
            name = str(chosen.work / target / f"{regime}-{lr}-{steps}")
            optim = replace(OptimSettings(), lr=lr, max_steps=steps, checks=2)
            metrics = train(RunSettings(regime, output_dir=name, data=data, optim=optim))
            results[regime, lr, steps] = metrics["objective"], metrics["test"]["LAS"]
        for regimes in (["both"], ["projection"], ["both", "projection"]):
            runs = [scores for key, scores in results.items() if key[0] in regimes]
            correlation = spearmanr(*zip(*runs, strict=True)).statistic
            best = max(las for _, las in runs)
            rows.append(
                [target, " and ".join(regimes), len(runs), f"{correlation:.2f}", max(runs)[1], best]
            )
    header = [
        "Target",
        "Regimes",
        "Runs",
        "Spearman's ρ",
        "LAS of the run ranked first",
        "Best LAS",
    ]
    publish("objective", table(header, rows))


if __name__ == "__main__":
    main()
