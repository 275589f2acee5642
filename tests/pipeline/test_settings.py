import sys

import pytest
import torch
import yaml
from helpers.quick import run_arguments, weights
from hydra import compose, initialize_config_dir

from xparse.cli.schema import CONFIG_DIR, register_schema, to_settings
from xparse.pipeline.settings import RunSettings, checked

CHOICES = sorted(
    f"{file.parent.relative_to(CONFIG_DIR).as_posix()}={file.stem}"
    for file in CONFIG_DIR.rglob("*.yaml")
    if file.parent != CONFIG_DIR
)


def composed(*overrides):
    register_schema()
    with initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
        return checked(
            to_settings(compose("train", ["data.target=text.txt", "output_dir=run", *overrides]))
        )


@pytest.mark.parametrize("choice", CHOICES)
def test_every_config_composes(choice):
    assert isinstance(composed(choice), RunSettings)


def test_the_encoder_follows_the_regime_unless_it_is_chosen():
    assert (composed().regime, composed().encoder.kind) == ("both", "chars")
    assert composed("regime=delex").encoder.reads_tags
    assert composed("regime=delex", "encoder=chars").encoder.kind == "chars"
    assert composed("experiment=xlmr_gpu").encoder.tune == 12


def test_the_wandb_sweep_names_real_settings():
    sweep = yaml.safe_load((CONFIG_DIR / "wandb-sweep.yaml").read_text())
    for key, choice in sweep["parameters"].items():
        value = choice["max"] if "max" in choice else choice["values"][-1]
        assert composed(f"{key}={value}").value(key) == value


@pytest.mark.parametrize(
    ("override", "named"),
    [
        ("optim.lrr=1", "optim.lrr"),
        ("+optim.lrr=1", "lrr"),
        ("optim.epochs=many", "optim.epochs"),
        ("regime=bothh", "regime=bothh"),
        ("encoder=char", "encoder/char"),
        ("optim.loss=tree", "optim.loss=tree"),
        ("model.dropout=1.5", "model.dropout=1.5"),
        ("encoder=transformer encoder.kind=chars", "no effect without encoder=transformer"),
        ("encoder=auto regime=delex encoder.candidates=[a,b]", "only on parallel text"),
        ("regime=base", "needs treebanks"),
        ("projection.method=sof", "'sof'"),
        ("projection.rules=absent.yaml", "absent.yaml"),
        ("data.sources=absent", "absent: no such file"),
        ("data.test=absent", "absent: no such file"),
        ("data.target=null", "data.target is missing"),
        ("seed", "seed"),
        ("optim.optimizer._target_=absent.Class", "absent.Class"),
        ("+optim.schedule.speed=2", "speed"),
    ],
)
def test_a_mistake_fails_at_once_by_name(cli, sample, tmp_path, override, named):
    outcome = cli(*run_arguments(sample, tmp_path, *override.split()))
    assert outcome.status == 2
    assert named in outcome.err
    assert outcome.err.count("\n") == 1


def test_a_wrong_value_in_a_sweep_stops_it_before_its_first_job(cli, sample, tmp_path):
    outcome = cli(*run_arguments(sample, tmp_path / "sweep", "-m", "optim.loss=head,tree"))
    assert "optim.loss=tree" in outcome.err
    assert not (tmp_path / "sweep").exists()


def test_a_sweep_cannot_be_shown_as_one_job(cli):
    outcome = cli("train", "-m", "seed=1,2", "--cfg", "job")
    assert (outcome.status, "leave out -m" in outcome.err) == (2, True)


def test_slurm_is_asked_for_what_the_trainer_needs():
    register_schema()
    with initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
        overrides = ["hydra/launcher=slurm", "trainer=multinode"]
        launcher = compose("train", overrides, return_hydra_config=True).hydra.launcher
    assert (launcher.nodes, launcher.tasks_per_node, launcher.gpus_per_node) == (2, 4, 4)


class Frozen(torch.optim.SGD):
    """A user's own optimizer."""

    def __init__(self, params, lr, factor=1.0):
        super().__init__(params, lr * factor)


def test_the_optimizer_and_the_schedule_are_swapped_by_config(cli, sample, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "my_code", sys.modules[__name__])
    own = "optim.optimizer._target_=my_code.Frozen"
    runs = {
        "default": [],
        "spelled out": ["optimizer=adamw", "+optim.optimizer.betas=[0.9,0.95]"],
        "sgd": ["optimizer=sgd"],
        "cosine": ["schedule=cosine"],
        "torch's": ["optim.schedule._target_=torch.optim.lr_scheduler.CosineAnnealingLR"],
        "still": [own, "+optim.optimizer.factor=0"],
        "still at another rate": [own, "+optim.optimizer.factor=0", "optim.lr=0.1"],
    }
    found = {}
    for name, overrides in runs.items():
        outcome = cli(*run_arguments(sample, tmp_path / name, "regime=projection", *overrides))
        assert outcome.status == 0, outcome.err
        found[name] = weights(tmp_path / name)
    assert found["default"] == found["spelled out"]
    assert found["still"] == found["still at another rate"]
    assert len(set(found.values())) == 5
    changed = cli(
        *run_arguments(sample, tmp_path / "default", "regime=projection", *runs["spelled out"])
    )
    assert "optim.optimizer was" in changed.err
