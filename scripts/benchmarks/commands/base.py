"""The base parser: how it grows with its training, how fast it tunes, and LoRA in adapting."""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.peers.environment import Peers, run_peer
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, mean_row, table
from scripts.benchmarks.runs.base import base_run
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments
from scripts.benchmarks.runs.scoring import scores_of
from xparse import Parser, stages
from xparse.adapt.adapting import Adapting
from xparse.pipeline.settings import BaseSettings
from xparse.pretrained.encoder import WordEncoder
from xparse.support.batches import length_batches
from xparse.training.building import new_parser
from xparse.training.training_set import Inventory, TrainingSet
from xparse.training.tuning import Tuning, tuned

TRIAL_FLAGS = ("base", "languages")
SMALLER_STEPS = (100, 300)
TIMED_LANGUAGES, TIMED_SENTENCES, TIMED_PAIRS = ("de", "fi", "hi", "ko"), 80, 2
LORA_RANK, LORA_LR, CORRECTED_WORDS = 16, 1e-3, 500


def sizes(runs: Runs, chosen: argparse.Namespace, tables: Tables) -> None:
    rows = []
    for steps in (*SMALLER_STEPS, BaseSettings.steps):
        overrides = [f"base.steps={steps}"] * (steps in SMALLER_STEPS)
        cost, folder = base_run(runs.cache, runs.encoder, runs.treebanks, *overrides)

        def las(language: str, model: Path = folder / "model") -> float:
            return scores_of(Parser.load(model), runs.gold(language, "dev"))["LAS"]

        scores = [
            runs.results(__name__, each).value(f"base {steps} {each}", partial(las, each))
            for each in chosen.languages
        ]
        row = mean_row(f"{steps * BaseSettings.batch_words:,}", scores)
        rows.append([*row, cost["cpu_seconds"] / 60, cost["peak_mb"] / 1024])
    header = ["Words", *chosen.languages, "mean", "CPU minutes", "Peak GB"]
    tables.publish("base-sizes", table(header, rows))


def speed(runs: Runs, chosen: argparse.Namespace, tables: Tables) -> None:
    """Both make one pass over the same sentences, in turn, through the same layers."""
    files = [runs.data / "pud" / f"{code}_pud-ud-test.conllu" for code in TIMED_LANGUAGES]
    trees = [tree for file in files for tree in [*stages.read_supervision(file)][:TIMED_SENTENCES]]
    settings, words = stages.RunSettings().base_parser, sum(map(len, trees))
    settings = replace(settings, encoder=replace(settings.encoder, name=runs.encoder))

    def measure() -> list[float]:
        parser = new_parser(Inventory.of(TrainingSet(trees)), settings)
        assert parser.transformer is not None
        batch, layers = settings.optim.batch_words, settings.encoder.tune
        corpus = Inventory.of(TrainingSet(trees)).encoded(parser)
        steps = len(length_batches(corpus.sizes, batch))
        # SuPar counts its batches in pieces.
        pieces = round(batch * sum(example.cost for example in corpus.examples) / words)
        tuning = Tuning(steps, settings.optim.lr, 0.1, batch_words=batch, layers=layers)
        theirs, ours = [], []
        with TemporaryDirectory() as scratch:
            cut, train = Path(scratch, "encoder"), Path(scratch, "train.conllu")
            parser.transformer.model.save_pretrained(cut)
            parser.transformer.tokenizer.save_pretrained(cut)
            stages.write_conllu((tree.sentence for tree in trees), train)
            given = train, Path(scratch, "model"), cut, layers, pieces
            for _ in range(TIMED_PAIRS):
                theirs.append(run_peer(chosen.peers, "supar_tune", *given))
                start = time.process_time()
                tuned(parser, TrainingSet(trees), tuning)
                ours.append(time.process_time() - start)
        return [words / mean(theirs), words / mean(ours)]

    versions = Peers(chosen.peers, runs.cache).versions
    results = runs.cache.results(__name__, encoder_key(runs.encoder), files, versions)
    theirs, ours = results.timing("tuning speed", measure)
    row = ["Tuned words a second", round(theirs), round(ours), f"{ours / theirs:.2f}×"]
    tables.publish("base-speed", table(["One core, bfloat16", "SuPar", "xparse", "Ratio"], [row]))


def _with_lora(parser: Parser) -> Parser:
    """Asked for a copy to tune, its transformer gives one with low-rank adapters."""
    from peft import LoraConfig, inject_adapter_in_model

    assert parser.transformer is not None
    twin = parser.transformer.tunable(0)

    def tunable(*_: object) -> WordEncoder:
        inject_adapter_in_model(
            LoraConfig(r=LORA_RANK, lora_alpha=LORA_RANK, target_modules="all-linear"), twin.model
        )
        return twin

    twin.tunable = tunable
    return replace(parser, transformer=twin)


def lora(runs: Runs, chosen: argparse.Namespace, tables: Tables) -> None:
    usual = Adapting()
    methods: dict[str, Callable[[Parser, list[stages.Supervision]], Parser]] = {
        "The encoder frozen": replace(usual, tunes_encoder=False).tuned,
        "Its top layers tuned": usual.tuned,
        "LoRA": lambda parser, trees: Adapting(replace(usual.recipe, encoder_lr=LORA_LR)).tuned(
            _with_lora(parser), trees
        ),
    }

    def measure(method: str, language: str) -> list[float]:
        drawn = first_trees(
            stages.read_sentences(runs.file(language, "pool.conllu")), CORRECTED_WORDS
        )
        base, start = runs.export("base", language), time.process_time()
        adapted = methods[method](base, list(map(stages.Supervision.from_tree, drawn)))
        seconds = time.process_time() - start
        return [scores_of(adapted, runs.gold(language, "dev"))["LAS"], seconds]

    rows = []
    for method in methods:
        found = [
            runs.results(__name__, each).value(f"{method} {each}", partial(measure, method, each))
            for each in chosen.languages
        ]
        rows.append([*mean_row(method, [las for las, _ in found]), mean(s for _, s in found)])
    tables.publish("base-lora", table(["Dev LAS", *chosen.languages, "mean", "CPU seconds"], rows))


PARTS = {"sizes": sizes, "speed": speed, "lora": lora}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    add_peers(parser, "supar")
    parser.add_argument("--parts", nargs="+", default=list(PARTS), choices=PARTS)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    for part in chosen.parts:
        PARTS[part](Runs(chosen, cache), chosen, tables)
