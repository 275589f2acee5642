"""Trials that fail, with a stand-in for the training."""

import os

import pytest

from xparse import InputError
from xparse.pipeline.search import search
from xparse.pipeline.settings import DataSettings, RunSettings, SearchSettings

optuna = pytest.importorskip("optuna")


def settings(folder, trials=2, **space):
    space = {"optim.lr": {"low": 0.001, "high": 0.01}} | space
    return RunSettings(
        output_dir=str(folder), data=DataSettings("text"), search=SearchSettings(trials, space)
    )


def states(folder):
    journal = optuna.storages.journal.JournalFileBackend(str(folder / "optuna.journal"))
    study = optuna.load_study(study_name="xparse", storage=optuna.storages.JournalStorage(journal))
    return [trial.state.name for trial in study.trials]


def raising(error, only=None):
    def run(chosen):
        if only is None or chosen.output_dir.endswith(only):
            raise error
        return 1.0

    return run


def test_a_failing_trial_is_marked_and_replaced(tmp_path):
    search(settings(tmp_path), raising(RuntimeError("out of memory"), only="0"))
    assert states(tmp_path) == ["FAIL", "COMPLETE", "COMPLETE"]


def test_a_fault_of_all_trials_ends_the_search_until_it_is_mended(tmp_path):
    with pytest.raises(InputError, match=r"3 trials in a row failed.*no such file"):
        search(settings(tmp_path), raising(InputError("no such file")))
    search(settings(tmp_path), lambda _: 1.0)
    assert states(tmp_path) == ["FAIL"] * 3 + ["COMPLETE"] * 2


@pytest.mark.parametrize(("advances", "expected"), [(True, []), (False, ["FAIL"])])
def test_a_killed_trial_goes_on_unless_it_gets_nowhere(tmp_path, advances, expected):
    checkpoint = tmp_path / "0" / "checkpoints" / "parser.ckpt"
    checkpoint.parent.mkdir(parents=True)
    for attempt in range(1, 4):
        with pytest.raises(SystemExit):
            search(settings(tmp_path, 1), raising(SystemExit(143)))
        if advances:
            checkpoint.touch()
            os.utime(checkpoint, (attempt, attempt))
    search(settings(tmp_path, 1), lambda _: 1.0)
    assert states(tmp_path) == [*expected, "COMPLETE"]


def test_trials_share_their_helper_parsers_and_upload_nothing(tmp_path):
    seen = []
    space = {"optim.batch_words": [200, 800], "model.hidden": [32, 64]}
    search(settings(tmp_path, **space), lambda chosen: seen.append(chosen) or 1.0)
    shared = {(s.transfer.batch_words, s.transfer.same_sizes, s.logger.upload) for s in seen}
    assert shared == {(400, False, False)}
