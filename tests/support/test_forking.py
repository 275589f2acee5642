import logging
import os
import signal
import subprocess
import sys

import pytest
from filelock import FileLock

from xparse import InputError
from xparse.support.forking import forked_items, forked_map, spare_cores
from xparse.support.progress import noted_warnings
from xparse.support.spool import Computed, Spool

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


def processes(runs_network=False):
    return list(forked_map(lambda _: os.getpid(), 6, runs_network))


def test_nothing_is_forked_outside_a_run():
    assert set(processes()) == {os.getpid()}


@pytest.mark.parametrize(
    ("cores", "on_cpu", "runs_network", "forks"),
    [
        (2, True, True, True),
        (2, False, False, True),
        (2, False, True, False),
        (64, True, True, False),
        (1, True, False, False),
    ],
)
def test_a_network_is_forked_only_where_that_can_pay(cores, on_cpu, runs_network, forks):
    with spare_cores(cores, on_cpu):
        first, *others = processes(runs_network)
    assert first == os.getpid()
    assert {other != first for other in others} == {forks}


def test_a_copy_forks_no_further():
    with spare_cores(2, True):
        assert [len(set(each)) for each in forked_map(lambda _: processes(), 3)][1:] == [1, 1]


def test_items_keep_their_order():
    squares = Computed(2345, lambda index: index**2)
    with spare_cores(3, True):
        assert list(forked_items(squares)) == list(Spool(squares)) == [n**2 for n in range(2345)]


def test_warnings_and_errors_reach_the_run():
    def task(number):
        if number == 3:
            raise InputError("is bad", "file", 7)
        logging.getLogger("xparse.stage").warning("shard %d", number)

    raises = pytest.raises(InputError, match="file:7: is bad")
    with spare_cores(2, True), noted_warnings() as warnings, raises:
        list(forked_map(task, 5))
    assert warnings == ["shard 0", "shard 1", "shard 2"]


def test_the_work_of_a_killed_copy_is_done_again():
    def task(number, parent=os.getpid()):  # noqa: B008
        if number == 3 and os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    with spare_cores(2, True):
        assert list(forked_map(task, 9)) == list(range(9))


HOLDING = """
import sys, time
from filelock import FileLock
from xparse.support.forking import forked_map, spare_cores

def task(number):
    if number == 1:
        with FileLock(sys.argv[1]):
            print(flush=True)
            time.sleep(120)

with spare_cores(2, True):
    list(forked_map(task, 3))
"""


def test_copies_die_with_their_run(tmp_path):
    command = [sys.executable, "-c", HOLDING, tmp_path / "lock"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline()
        run.kill()
    with FileLock(tmp_path / "lock", timeout=30) as lock:
        assert lock.is_locked
