import pytest


@pytest.fixture
def write(tmp_path):
    def to(name, content):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to


@pytest.fixture
def convert(cli):
    def units(path, side=None, *more):
        outcome = cli("convert", path, *(["--side", side] if side else []), *more)
        assert outcome.status == 0, outcome.err
        return [tuple(line.split("\t")) for line in outcome.out.splitlines()]

    return units


@pytest.fixture
def shown(convert):
    """The texts that `xparse convert` shows, without their ids."""
    return lambda path, *more: [text for _, text in convert(path, None, *more)]
