"""`xparse train --plan`: what each step is likely to cost, from the sizes of the run's inputs.

The rates are those of one core of an AMD EPYC, and are scaled by a short timing of the device.
"""

import logging
import time
from dataclasses import dataclass
from typing import NamedTuple

import torch

from xparse.pipeline.plan import Plan, is_done
from xparse.pipeline.run_folder import is_finished
from xparse.pipeline.run_inputs import Run
from xparse.pretrained.device import encoding_dtype
from xparse.support.text_table import text_table
from xparse.training.runtime import Runtime
from xparse.training.settings import OptimSettings

log = logging.getLogger(__name__)

_LONG_RUN = 3  # minutes
# Words a second.
_READ, _PARSED, _TRAINED, _ALIGNED, _PROJECTED, _FUSED = (
    60_000,
    12_000,
    12_000,
    25_000,
    60_000,
    9000,
)
_PIECES_A_WORD = 2.0
_EFFICIENCY = 0.45  # of a transformer, against one large product
_BYTES_A_TREE_WORD, _PROCESS_BYTES, _NETWORK_BYTES = 260, 1.2e9, 2e7


class Cost(NamedTuple):
    seconds: float = 1
    disk: float = 0  # bytes
    weights: float = 0  # bytes in memory, beside the process's own


@dataclass(frozen=True)
class _Transformer:
    seconds: float = 0  # for one word
    vector: int = 0  # bytes for one word and layer
    layers: int = 0  # that are stored
    weights: int = 0  # bytes
    inner: int = 0  # those of them that are in its layers
    tuned_share: float = 0  # of the layers that run

    def encoding(self, words: float, layers: int | None = None) -> Cost:
        stored = words * self.vector * (self.layers if layers is None else layers)
        return Cost(words * self.seconds, stored, 2 * self.weights)

    def tuning(self, words: float) -> Cost:
        """A checkpoint has the tuned weights twice, and the optimizer's two moments."""
        seconds = words * (1 / _TRAINED + self.seconds * (1 + 3 * self.tuned_share))
        state = 4 * self.tuned_share * self.inner
        return Cost(seconds, state + _NETWORK_BYTES, 2 * self.weights + 2 * state)


def _operations_a_second(device: torch.device) -> float:
    square, best = torch.ones(768, 768, device=device, dtype=encoding_dtype(device)), float("inf")
    for _ in range(5):
        start = time.perf_counter()
        (square @ square @ square)[0, 0].item()
        best = min(best, time.perf_counter() - start)
    return 4 * 768**3 / best


def _transformer(run: Run, device: torch.device) -> _Transformer:
    if run.encoder is None:
        return _Transformer()
    width, depth = run.encoder.config.hidden_size, max(run.encoder.layers)
    tune = run.tuned_layers if run.has_base else run.settings.encoder.tune
    inner = 12 * width**2 * depth
    return _Transformer(
        2 * inner * _PIECES_A_WORD / (_EFFICIENCY * _operations_a_second(device)),
        width,
        len(run.encoder.layers),
        4 * (inner + getattr(run.encoder.config, "vocab_size", 0) * width),
        4 * inner,
        1 if tune < 0 else min(1, tune / depth),
    )


def _seen(optim: OptimSettings, words: float) -> float:
    return optim.steps(words / optim.words_a_step) * optim.words_a_step


def step_costs(run: Run, device: torch.device) -> dict[str, Cost]:
    """By the names of the steps' functions. The others take a moment."""
    settings, data, encoder = run.settings, run.data, _transformer(run, device)
    texts = data.annotated("target") if settings.regime == "supervised" else []
    target = sum(len(sentence) for text in texts for sentence in text.sentences)
    if data.paths["target"] and not texts:
        target = sum(map(len, data.target.passages))
    own, gold = sum(map(len, data.own_text.sentences)), sum(map(len, data.supervision("gold")))
    raw = [sum(map(len, text.sentences)) for text in data.sources if not text.has_trees]
    pairs, banks = target * len(data.sources), run.treebanks.words if run.treebanks else sum(raw)
    sample, near = min(banks, run.source_budget.words), min(banks, run.transfer_budget.words)
    helper, loaded = _seen(run.source_parser.optim, sample) / _TRAINED, 2 * encoder.weights
    parsing = encoder.encoding(sum(raw) * run.parses_with_encoder, layers=1)
    is_tuned = settings.encoder.kind == "transformer" and encoder.tuned_share
    base = settings.parser if settings.regime == "base" else settings.base_parser

    def training(words: float, times: int = 1) -> Cost:
        seen = times * _seen(settings.optim, words)
        return encoder.tuning(seen) if is_tuned else Cost(seen / _TRAINED, _NETWORK_BYTES, loaded)

    basing = encoder.tuning(_seen(base.optim, banks))
    by_language = 0 if run.encoder or run.given_parser else len(raw)
    return {
        "choose_encoder": encoder.encoding(25_000 * len(run.encoders), layers=1),
        "train_base": basing,
        "train_cached_base": basing._replace(disk=basing.disk + encoder.weights),
        "tune_base": encoder.tuning(settings.base.target_steps * settings.base.target_batch_words),
        "encode_treebanks": encoder.encoding(sample),
        "train_multilingual_parser": Cost(helper, _NETWORK_BYTES),
        "find_source_parsers": Cost(1 + helper * bool(by_language), _NETWORK_BYTES * by_language),
        "parse_sources": parsing._replace(
            seconds=parsing.seconds + sum(raw) / _PARSED,
            disk=parsing.disk + sum(raw) * _BYTES_A_TREE_WORD,
        ),
        "encode_target": encoder.encoding(target),
        "encode_text": encoder.encoding(own),
        "align": Cost(pairs / _ALIGNED, 30 * pairs),
        "project": Cost(pairs / _PROJECTED, target * _BYTES_A_TREE_WORD),
        "sample_treebanks": Cost(near / _READ),
        "learn_grammar": Cost(near / _READ),
        "survey_treebanks": Cost(banks / _READ + 20_000 * encoder.seconds, 1e7, loaded),
        "tag_sample": Cost(min(pairs, 40_000 * len(data.sources)) / _PROJECTED),
        "guess_lemmas": Cost(pairs / _READ / 2),
        "guess_features": Cost(min(pairs, 50_000 * len(data.sources)) / _READ),
        "guess_tags": Cost(target / _READ, 70 * target),
        "train_transfer_parser": Cost(near / _FUSED + run.transfer_budget.words / 2 / _TRAINED),
        "fuse": Cost(target / _FUSED, target * _BYTES_A_TREE_WORD),
        "prepare_rehearsal": Cost(near / _FUSED / 2, near * _BYTES_A_TREE_WORD),
        "train_on_gold": training(target if texts else gold),
        "train_on_projected": training(2 * target),
        "train_on_selected": training(banks, len(settings.selection.candidates or [1])),
        "train_tagger": Cost(_seen(settings.optim, target / 3) / _TRAINED),
        "self_train": Cost(own / _FUSED + min(15 * own, 120_000) * 2 / _TRAINED, 0, loaded),
        "adapt": Cost(1 + (gold + own * bool(gold)) * (30 / _TRAINED + encoder.seconds), 0, loaded),
        "export": Cost(
            5 + target / _FUSED + (own + 15_000) * encoder.seconds,
            encoder.weights + _NETWORK_BYTES + target * _BYTES_A_TREE_WORD,
            loaded,
        ),
    }


def _row(number: object, title: str, state: str, cost: Cost | None) -> dict[str, object]:
    cells = ["", "", ""]
    if cost:
        minutes, memory = cost.seconds / 60, (_PROCESS_BYTES + cost.weights) / 1e9
        duration = f"{minutes:.0f} min" if minutes >= 1.5 else f"{max(1, cost.seconds):.0f} s"
        cells = [duration, f"{memory:.1f} GB", f"{cost.disk / 1e6:,.0f} MB"]
    names = "", "Step", "State", "Time", "Memory", "Disk"
    return dict(zip(names, [number, title, state, *cells], strict=True))


def announce_time(plan: Plan, run: Run, runtime: Runtime) -> None:
    costs = step_costs(run, torch.device(runtime.device))
    left = (call.step.function.__name__ for call in plan.calls if not is_done(call, runtime.cache))
    if (minutes := sum(costs.get(name, Cost()).seconds for name in left) / 60) >= _LONG_RUN:
        log.info("This should take about %.0f minutes; --plan shows what each step costs", minutes)


def plan_table(plan: Plan, run: Run, runtime: Runtime) -> str:
    costs, rows, left = step_costs(run, torch.device(runtime.device)), [], []
    for number, call in enumerate(plan.calls, 1):
        if is_done(call, runtime.cache):
            rows.append(_row(number, call.step.title, "cached", None))
        else:
            left.append(costs.get(call.step.function.__name__, Cost()))
            rows.append(_row(number, call.step.title, "to run", left[-1]))
    seconds, disk, weights = zip(*left, strict=True)
    rows.append(_row("", "In all", "", Cost(sum(seconds), sum(disk), max(weights))))
    lines = [text_table(rows), f"The costs are estimates for {runtime.described()}."]
    if runtime.folder and is_finished(runtime.folder) and not run.settings.overwrite:
        lines.append(f"{runtime.folder} holds a finished run, so nothing will be trained there.")
    return "\n".join(lines)
