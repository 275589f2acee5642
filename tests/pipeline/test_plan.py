"""Steps, their keys, `--plan` and the reports of progress."""

import logging
import re
import shutil
import time
from pathlib import Path

import pytest
from helpers.quick import run_arguments, weights, write_small_data
from helpers.tiny_encoders import write_encoder

from xparse.pipeline.plan import Plan, step
from xparse.support import progress
from xparse.support.cache import StageCache
from xparse.training.runtime import Runtime


@step("First", cached=True)
def first(job, setting):
    return job.key


@step("Decide", decides=True)
def is_large(_, number):
    return number > 10


def last_key(tmp_path, build):
    plan = Plan()
    build(plan.add)
    plan.run(Runtime(cache=StageCache(tmp_path / "cache")), shared=True)
    return plan.results[plan.calls[-1]]


def test_a_key_follows_the_settings_the_files_and_the_earlier_steps(tmp_path):
    def key(setting):
        return last_key(tmp_path, lambda add: add(first, add(first, setting)))

    for name, text in (("a", "x"), ("b", "x"), ("c", "y")):
        (tmp_path / name).write_text(text)
    assert key(1) == key(1) != key(2)
    assert key([tmp_path / "a"]) == key([tmp_path / "b"]) != key([tmp_path / "c"])
    with pytest.raises(TypeError, match="has no key"):
        key(object())


def test_a_decision_counts_by_its_outcome(tmp_path):
    def key(number):
        return last_key(tmp_path, lambda add: add(first, add(is_large, number)))

    assert key(11) == key(12) != key(3)


@pytest.fixture
def overrides(sample, tmp_path):
    encoder = "encoder=transformer", f"encoder.name={write_encoder('xlmr', tmp_path / 'encoder')}"
    text = f"data.text={sample / 'stories.txt'}", "transfer.text_steps=2"
    data = write_small_data(sample, tmp_path / "data")
    return [*data, *encoder, *text, f"cache_dir={tmp_path / 'cache'}"]


def states(cli, sample, folder, *overrides):
    outcome = cli(*run_arguments(sample, folder, *overrides), "--plan")
    assert outcome.status == 0, outcome.err
    assert re.search(r"In all +\d+ (s|min) +[\d.]+ GB +[\d,]+ MB", outcome.out)
    return dict(re.findall(r"^ *\d+ +(.+?)  +(cached|to run)", outcome.out, re.M))


def test_the_plan_lists_the_steps_that_run_and_knows_the_cache(
    cli, train, sample, tmp_path, overrides
):
    def cached(*more):
        found = states(cli, sample, tmp_path / "new", *overrides, *more)
        return {title for title, state in found.items() if state == "cached"}

    titles = list(states(cli, sample, tmp_path / "new", *overrides))
    assert not cached() and not (tmp_path / "new").exists()
    assert not list((tmp_path / "cache").glob("*/*"))

    _, outcome = train(*overrides)
    steps = [f"Step {n} of {len(titles)}: {title}" for n, title in enumerate(titles, 1)]
    assert [line for line in outcome.err.splitlines() if line.startswith("Step ")] == steps
    manual = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert [title for title in titles if title not in manual] == []

    done = cached()
    later = {title for title in done if title.startswith(("Fuse", "Make the treebanks"))}
    later |= {"Guess the target's lemmas", "Guess the target's features"} & done
    assert len(later) == 4 and "Parse the sources" in done and "Train the parser" not in done
    assert cached("optim.lr=0.5", "recipes.frozen.text=0.9") == done
    assert cached("transfer.votes=1") == done - later
    shutil.rmtree(tmp_path / "cache" / "parses")
    assert cached() == done - {"Parse the sources"}


@pytest.mark.parametrize("regime", ["projection", "delex", "supervised"])
def test_every_regime_has_a_plan(cli, sample, tmp_path, regime):
    target = f"data.target={sample / 'sources' / 'pt.conllu'}"
    found = states(cli, sample, tmp_path / "run", f"regime={regime}", target)
    assert any(title.startswith("Train the parser") for title in found)


def test_a_sweep_overrides_a_recipe(train, overrides):
    usual, _ = train(*overrides)
    changed, _ = train(*overrides, "recipes.frozen.sources=0", name="changed")
    unused, _ = train(*overrides, "recipes.chars.sources=0", name="unused")
    assert weights(unused) == weights(usual) != weights(changed)


def test_a_log_file_hears_of_a_long_step(monkeypatch, caplog):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_REPORTS", 0.01)
    wanted, deadline = "Step 3 of 9 (0 min so far; encoding: 1 of 4)", time.monotonic() + 30
    with caplog.at_level(logging.INFO, "xparse"), progress.reporting("Step 3 of 9"):
        next(progress.track(range(4), "Encoding", 4))
        while wanted not in caplog.messages:
            assert time.monotonic() < deadline
            time.sleep(0.01)
