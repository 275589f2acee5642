import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ["HF_HUB_OFFLINE"] = "1"

# Programs that tests start, which must not run when searched for doctests.
collect_ignore = ["helpers/programs"]

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XPARSE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the shared data folder is not beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def hub_folder():
    """A hub encoder's tokenizer, fetched by another process, as this one is kept offline."""
    program = (
        "import sys; from transformers import AutoTokenizer, utils;"
        "AutoTokenizer.from_pretrained(sys.argv[1]);"
        "print(utils.cached_file(sys.argv[1], 'config.json'))"
    )

    def fetch(name):
        for offline in "10":
            environment = os.environ | {"HF_HUB_OFFLINE": offline}
            done = subprocess.run(
                [sys.executable, "-c", program, name],
                env=environment,
                capture_output=True,
                text=True,
            )
            if not done.returncode:
                return Path(done.stdout.splitlines()[-1]).parent
        pytest.skip(f"{name} cannot be fetched from the hub")

    return fetch


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run an xparse command line in this process."""
    from xparse.cli.main import run

    def call(*arguments):
        capsys.readouterr()
        try:
            status = run([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def sample():
    return Path(__file__).resolve().parents[1] / "xparse" / "sample"


@pytest.fixture(scope="session", params=["bert", "xlmr"])
def tiny_encoder(request, tmp_path_factory):
    """The folder of a random encoder with few positions."""
    from helpers.tiny_encoders import write_encoder

    return write_encoder(request.param, tmp_path_factory.mktemp(request.param))
