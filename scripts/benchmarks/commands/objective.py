"""How well the objective that needs no gold ranks the runs of a sweep, against their gold LAS."""

import argparse
from functools import partial
from itertools import product
from pathlib import Path

from scipy.stats import spearmanr

from scripts.benchmarks.data.pud_split import kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from xparse.stages import DataSettings, OptimSettings, RunSettings, train

TRIAL_FLAGS = ("targets",)


def measure(split: Path, regime: str, lr: float, steps: int, folder: Path) -> list[float]:
    """The objective and the test LAS."""
    data = DataSettings(
        str(split / "target.conllu"), str(split / "sources"), test=str(split / "test.conllu")
    )
    optim = OptimSettings(lr=lr, max_steps=steps, checks=2)
    metrics = train(RunSettings(regime, output_dir=str(folder), data=data, optim=optim))
    return [metrics["objective"], metrics["test"]["LAS"]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--targets", nargs="+", default=["de"])
    add_data_root(parser)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    rows = []
    for target in chosen.targets:
        split = kept_split(cache, chosen.shared, target)
        kept = cache.results(__name__, split)
        results = {
            point: kept.run(f"objective {target} {point}", partial(measure, split, *point)).value
            for point in product(("both", "projection"), (1e-3, 4e-3, 1.6e-2), (80, 200))
        }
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
    tables.publish("objective", table(header, rows))
