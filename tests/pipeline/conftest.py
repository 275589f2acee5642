import pytest
from helpers.quick import run_arguments


@pytest.fixture
def train(cli, sample, tmp_path):
    def run(*overrides, name="run"):
        outcome = cli(*run_arguments(sample, tmp_path / name, *overrides))
        assert outcome.status == 0, outcome.err
        return tmp_path / name, outcome

    return run
