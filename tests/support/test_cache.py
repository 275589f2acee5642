import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest
from filelock import FileLock

from xparse.support import cache as cache_module
from xparse.support.array_folder import ArrayFolder
from xparse.support.cache import Shards, StageCache, digest
from xparse.support.pruning import contents, prune, to_prune
from xparse.support.spool import Spool

KEY = digest(["key"])


def numbers(note):
    def build(number, folder):
        note(number)
        folder.mkdir()
        ArrayFolder.write(folder / "rows", [np.full((2, 3), number)] * number)

    return Shards("vectors", KEY, 4, build)


def rows_of(entries):
    return [int(rows.mean()) for rows in ArrayFolder(entries[0] / "rows")]


def test_an_interrupted_stage_keeps_its_pieces(tmp_path):
    def interrupt(number):
        if number == 2:
            raise KeyboardInterrupt

    cache, built = StageCache(tmp_path), []
    with pytest.raises(KeyboardInterrupt):
        cache.entries([numbers(interrupt)], "")
    assert rows_of(cache.entries([numbers(built.append)], "")) == [1, 2, 2, 3, 3, 3]
    assert built == [2, 3]
    assert [each.kind for each in contents(tmp_path)] == ["entry"]


def test_a_job_builds_other_pieces_and_does_not_wait(tmp_path):
    begun, passed, slow, quick = Event(), Event(), [], []

    def dawdle(number):
        slow.append(number)
        begun.set()
        assert passed.wait(60)

    def hurry(number):
        quick.append(number)
        if number == 3:
            passed.set()

    with ThreadPoolExecutor() as pool:
        first = pool.submit(StageCache(tmp_path).entries, [numbers(dawdle)], "")
        assert begun.wait(60)
        second = StageCache(tmp_path).entries([numbers(hurry)], "")
    assert (slow, quick) == ([0], [1, 2, 3])
    assert rows_of(first.result()) == rows_of(second) == [1, 2, 2, 3, 3, 3]


def test_a_task_that_another_job_is_at_comes_last(tmp_path):
    order = []
    tasks = [lambda n=n: order.append(n) or n for n in range(3)]
    with FileLock(tmp_path / "links" / f"{KEY}.0.lock"):
        assert StageCache(tmp_path).divided("links", KEY, tasks) == [0, 1, 2]
    assert order == [1, 2, 0]


def test_a_large_file_is_hashed_again_only_when_touched(tmp_path, monkeypatch):
    file, cache, read = tmp_path / "weights", StageCache(tmp_path / "cache"), []
    plain = cache_module.file_digest
    monkeypatch.setattr(cache_module, "file_digest", lambda path: read.append(path) or plain(path))
    file.write_bytes(b"a" * 2**20)
    assert cache.remembered_digest(file) == cache.remembered_digest(file) == plain(file)
    assert len(read) == 1
    file.write_bytes(b"b" * 2**20)
    os.utime(file, (1, 1))
    assert cache.remembered_digest(file) == plain(file)


def test_reading_arrays_opens_their_file_once(tmp_path):
    ArrayFolder.write(tmp_path / "arrays", (np.arange(n) for n in range(5)))
    stored = ArrayFolder(tmp_path / "arrays")
    stored[1]
    (tmp_path / "arrays").rename(tmp_path / "moved")
    assert [rows.tolist() for rows in stored] == [list(range(n)) for n in range(5)]


def test_forked_workers_read_a_spool_at_once():
    from torch.utils.data import DataLoader

    spool = Spool(str(number) * 1000 for number in range(2000))
    loader = DataLoader(spool, batch_size=100, num_workers=2, multiprocessing_context="fork")
    assert [text for batch in loader for text in batch] == list(spool)


def fill(root, **days_unused):
    cache, paths = StageCache(root), {}
    for name, days in days_unused.items():
        paths[name] = cache.entry("vectors", digest([name]), lambda to: to.write_bytes(b"x" * 1000))
        os.utime(paths[name], (time.time() - days * 86_400,) * 2)
    cache.release()
    return paths


def left(paths):
    return [name for name, path in paths.items() if path.exists()]


def test_listing_and_pruning_by_age_size_and_stage(cli, tmp_path):
    paths = fill(tmp_path, ancient=90, old=20, recent=10, new=0)

    def after(*arguments):
        assert cli("cache", "--dir", tmp_path, *arguments).status == 0
        return left(paths)

    (row,) = json.loads(cli("cache", "--dir", tmp_path, "--json").out)["stages"]
    assert (row["stage"], row["entries"], row["size"]) == ("vectors", 4, 4000)
    assert "Holds 4.0 kB" in cli("cache", "--dir", tmp_path).out
    assert after("--prune") == after("--prune", "--all", "--dry-run") == list(paths)
    assert after("--prune", "--all", "--stage", "links") == list(paths)
    assert after("--prune", "--older-than", "30") == ["old", "recent", "new"]
    StageCache(tmp_path).entry("vectors", paths["old"].name, print)  # a use
    StageCache(tmp_path).release()
    assert after("--prune", "--max-size", "2kB") == ["old", "new"]
    assert after("--prune", "--all") == []
    assert list((tmp_path / "vectors").iterdir()) == []


@pytest.mark.parametrize(
    "arguments", [["--all"], ["--prune", "--max-size", "big"], ["--dir", "no-such-folder"]]
)
def test_faulty_arguments_are_refused(cli, arguments):
    assert cli("cache", *arguments).status == 2


def test_pruning_spares_what_is_not_the_caches(cli, tmp_path):
    others = [tmp_path / n for n in ("vectors/notes.txt", f"mine/{KEY}", "ud/2.15/x.conllu", KEY)]
    for path in others:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("mine")
    (tmp_path / "vectors" / KEY).symlink_to(tmp_path / "mine")
    assert cli("cache", "--dir", tmp_path, "--prune", "--all").status == 0
    assert all(path.exists() for path in [*others, tmp_path / "vectors" / KEY])


JOB = """
import sys
from xparse.support.cache import StageCache
def build(path):
    path.write_text("half"); print(flush=True); input()
cache = StageCache(sys.argv[1])
cache.entry("vectors", sys.argv[2], print)
cache.entry("links", sys.argv[2], build)
"""


@pytest.mark.parametrize("cleaner", ["prune", "next job"])
def test_a_live_jobs_files_stay_and_a_killed_jobs_go(cli, tmp_path, cleaner):
    paths = fill(tmp_path, used=0, unused=0)
    command = [sys.executable, "-c", JOB, tmp_path, paths["used"].name]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as job:
        job.stdout.readline()
        cli("cache", "--dir", tmp_path, "--prune", "--all")
        assert left(paths) == ["used"]
        (temporary,) = tmp_path.glob("links/.*.tmp")
        job.kill()
    if cleaner == "prune":
        cli("cache", "--dir", tmp_path, "--prune")
    else:
        StageCache(tmp_path).entry("links", paths["used"].name, lambda to: to.write_text("whole"))
    assert not temporary.exists()
    assert left(paths) == ["used"]


def test_an_entry_that_comes_into_use_during_pruning_stays(tmp_path):
    paths = fill(tmp_path, wanted=0, locked=0, unused=0)
    chosen = to_prune(contents(tmp_path), older_than_days=0)
    StageCache(tmp_path).use("vectors", paths["wanted"].name)
    with FileLock(f"{paths['locked']}.lock"):
        assert len(prune(tmp_path, chosen)) == 1
    assert left(paths) == ["wanted", "locked"]
