import re
from pathlib import Path

import pytest

from xparse import InputError
from xparse.training.placement import placement
from xparse.training.settings import TrainerSettings

TWO_NODES = TrainerSettings(devices=4, num_nodes=2)
SLURM = {"SLURM_JOB_ID": "31234", "SLURM_NODELIST": "gpu[07-08]"}
MEETING = {"MASTER_ADDR": "gpu07", "MASTER_PORT": "16234"}


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        (SLURM | {"SLURM_NTASKS": "8", "SLURM_PROCID": "5"}, (5, 1, False)),
        (SLURM | {"SLURM_NTASKS": "2", "SLURM_PROCID": "1"}, (4, 0, True)),
        (MEETING | {"RANK": "6", "LOCAL_RANK": "2", "WORLD_SIZE": "8"}, (6, 2, False)),
        (MEETING | {"NODE_RANK": "1"}, (4, 0, True)),
    ],
)
def test_a_launcher_may_start_each_device_or_each_node(monkeypatch, variables, expected):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    place = placement(TWO_NODES)
    assert (place.rank, place.local_rank, place.starts_others) == expected
    assert (place.size, place.address, place.port) == (8, "gpu07", 16_234)


def test_tasks_that_do_not_fit_the_trainer_are_refused(monkeypatch):
    monkeypatch.delenv("MASTER_PORT", raising=False)
    with pytest.raises(InputError, match="must find each other"):
        placement(TWO_NODES)
    monkeypatch.setenv("SLURM_NTASKS", "3")
    with pytest.raises(InputError, match="3 tasks were started"):
        placement(TWO_NODES)


def test_the_image_has_a_compiler_and_the_documented_command_keeps_its_caches():
    root = Path(__file__).parents[2]
    image = (root / "Dockerfile").read_text()
    assert re.search(r"apt-get install .* gcc libc6-dev", image)
    caches = re.findall(r"(?:XPARSE_CACHE|HF_HOME|TRITON_CACHE_DIR)=(/\w+)/", image)
    (command,) = re.findall(r"docker run .*", (root / "docs" / "clusters.md").read_text("utf-8"))
    assert len(caches) == 3
    assert all(re.search(rf"-v \S+:{folder} ", command) for folder in caches)
