import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from scripts.benchmarks.peers import environment
from scripts.benchmarks.peers.environment import Output, Peers
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, las_row, table
from scripts.benchmarks.runs.processes import measured
from xparse import InputError

MODULE = "scripts.benchmarks.toy"
PAGE = "<!-- toy -->\nold\n<!-- /toy -->\n"
SCORES = {"LAS": 1.0, "UAS": 2.0, "UPOS": 3.0}
FILES = {
    "xparse/model.py": '"""A model."""\nWIDTH = 1\n',
    "xparse/rules.yaml": "a: 1\n",
    "configs/train.yaml": "seed: 1\n",
    "scripts/benchmarks/toy.py": "def run():\n    from scripts.benchmarks import helper\n",
    "scripts/benchmarks/helper.py": "from scripts.benchmarks.deep import STEPS\n",
    "scripts/benchmarks/deep.py": "STEPS = 1\n",
    "scripts/benchmarks/other.py": "",
    "scripts/benchmarks/peers/tasks.py": "",
    "data/es.txt": "uno\n",
    "docs/results/toy.md": PAGE,
}


@pytest.fixture
def root(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def cache_of(root, **options):
    return Cache(root / "work", code=root, **options)


def results_of(root, epochs=8, **options):
    return cache_of(root, **options).results(MODULE, epochs, root / "data")


def edit(file):
    file.write_text(file.read_text() + "x = 2\n")


def test_a_result_is_measured_once(root):
    assert results_of(root).value("es", lambda: 0) == 0
    assert results_of(root).value("es", pytest.fail) == 0
    assert results_of(root).timing("es", pytest.fail) == 0
    assert results_of(root, retime=True).timing("es", lambda: 1) == 1


def test_another_setting_or_name_is_a_miss(root):
    results_of(root).value("a b", lambda: 1)
    assert not results_of(root, epochs=9).find("a b") and not results_of(root).find("a-b")


@pytest.mark.parametrize("name", [*list(FILES)[:6], "data/es.txt"])
def test_changed_code_or_input_is_a_miss_and_gets_an_empty_folder(root, name):
    results_of(root).folder("es", lambda folder: (folder / "model").touch())
    edit(root / name)
    assert not results_of(root).find("es")
    assert results_of(root).run("es", lambda folder: list(folder.iterdir())).value == []


def test_comments_and_other_benchmarks_do_not_count(root):
    results_of(root).value("es", lambda: 1)
    (root / "xparse/model.py").write_text('"""Reworded."""\n\n# Why.\nWIDTH = (1)\n')
    edit(root / "scripts/benchmarks/other.py")
    assert results_of(root).find("es")


def test_an_input_counts_by_its_content_and_not_its_place(root):
    results_of(root).value("es", lambda: 1)
    moved = (root / "data").rename(root / "moved")
    assert cache_of(root).results(MODULE, 8, moved).find("es")
    with pytest.raises(InputError, match="no such file"):
        results_of(root)


def test_an_encoder_counts_by_its_weights(root):
    before = encoder_key(str(root / "data"))
    edit(root / "data/es.txt")
    assert encoder_key(str(root / "data")) != before


def test_stages_are_not_carried_across_versions_unless_asked(root):
    before = cache_of(root).stages
    edit(root / "xparse/model.py")
    assert cache_of(root).stages != before == cache_of(root, borrowed_stages=before).stages
    results_of(root, borrowed_stages=before).value("es", lambda: 1)
    assert not results_of(root).find("es")


def test_a_peer_depends_on_its_version_and_input_but_not_on_xparse(root, monkeypatch):
    calls = []
    monkeypatch.setattr(environment, "run_peer", lambda *arguments: calls.append(arguments))

    def trainings(version):
        peers = Peers("python", cache_of(root))
        peers.versions = {"ufal.udpipe": version}
        peers.kept("udpipe_train", root / "data/es.txt", Output("model"))
        return len(calls)

    assert trainings("1") == 1
    edit(root / "xparse/model.py")
    assert (trainings("1"), trainings("2")) == (1, 2)
    edit(root / "data/es.txt")
    assert trainings("2") == 3


def test_a_stopped_run_is_no_result_and_keeps_its_files(root):
    def stopped(folder):
        (folder / "checkpoint").touch()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        results_of(root).run("es", stopped)
    assert not results_of(root).find("es")
    assert results_of(root).run("es", lambda folder: (folder / "checkpoint").exists()).value


def test_two_jobs_share_one_measurement(root):
    calls, both = [], threading.Barrier(2)

    def measure():
        calls.append(time.sleep(0.2))
        return len(calls)

    def job(results):
        both.wait()
        return results.value("es", measure)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(job, [results_of(root), results_of(root)])) == [1, 1]


@pytest.mark.parametrize("name", ["xparse/model.py", "scripts/benchmarks/deep.py"])
def test_an_edit_during_a_run_keeps_and_publishes_nothing(root, name):
    results = results_of(root)
    with pytest.raises(SystemExit, match="code has changed"):
        results.value("es", lambda: edit(root / name))
    with pytest.raises(SystemExit, match="code has changed"):
        Tables(root / "docs", results.cache).publish("toy", "new")
    assert not results.find("es") and (root / "docs/results/toy.md").read_text() == PAGE


def test_a_half_old_table_is_not_published(root, capsys):
    def published(*languages):
        results = results_of(root)
        for language in languages:
            results.value(language, lambda: SCORES)
        found = [results.find(language) for language in ("es", "de")]
        row = las_row("new", [each and each.value for each in found])
        Tables(root / "docs", results.cache).publish("toy", table(["", "es", "de"], [row]))
        return (root / "docs/results/toy.md").read_text()

    results_of(root).value("de", lambda: SCORES)
    edit(root / "xparse/model.py")
    assert published("es") == PAGE and "NOT PUBLISHED: toy" in capsys.readouterr().err
    assert "| new | 1.0 | 1.0 |" in published("de")


def test_the_peak_memory_is_the_childs_own():
    ballast = b"x" * (100 << 20)
    assert measured([sys.executable, "-S", "-c", "pass"])["peak_mb"] < 50 < len(ballast) >> 20
