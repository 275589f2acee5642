import os
import re
import shlex
import subprocess
import sys
from importlib import import_module

import pytest

from scripts.benchmarks import cli
from scripts.benchmarks.results.code import ROOT

PAGE = "<!-- objective -->\nold\n<!-- /objective -->\n"
DOCUMENTED = [
    shlex.split(line, comments=True)
    for page in sorted(ROOT.glob("docs/results/*.md"))
    for line in re.findall(rf"^{cli.PROGRAM} (.*)", page.read_text(encoding="utf-8"), re.M)
]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """A command, with a stand-in for its measurements."""
    (tmp_path / "data").mkdir()
    (tmp_path / "docs/results").mkdir(parents=True)
    (tmp_path / "docs/results/page.md").write_text(PAGE)
    monkeypatch.setattr(os, "environ", os.environ.copy())

    def run(stand_in, name, *flags):
        monkeypatch.setattr(import_module(cli.MODULES[name]), "run", stand_in)
        places = ["--work", tmp_path / "work", "--docs", tmp_path / "docs"]
        places += ["--data-root", tmp_path] * (name != "reading")
        cli.main([name, *map(str, places), *flags])

    return run


def test_every_benchmark_is_documented_with_flags_that_it_has(run):
    assert {name for name, *_ in DOCUMENTED} == set(cli.MODULES)
    for command in DOCUMENTED:
        run(lambda *_: None, *command)


@pytest.mark.parametrize(
    "flags", [[], ["--no-tables"], ["--stage-cache", "stages"], ["--targets", "es"]], ids=str
)
def test_only_the_real_run_is_published(run, tmp_path, flags):
    run(lambda _, cache, tables: tables.publish("objective", "new"), "objective", *flags)
    assert ((tmp_path / "docs/results/page.md").read_text() == PAGE) == bool(flags)


def test_the_users_stage_cache_is_not_read(run, tmp_path):
    os.environ["XPARSE_CACHE"] = str(tmp_path / "users")
    run(lambda *_: None, "reading")
    assert os.environ["XPARSE_CACHE"].startswith(str(tmp_path / "work/stages"))


def test_the_work_folder_of_bilingual_may_come_without_its_flag(run, tmp_path):
    folders = []
    for given in ([], [str(tmp_path / "other")]):
        run(lambda _, cache, __: folders.append(cache.folder), "bilingual", *given, "--encoder=e")
    assert folders == [tmp_path / "work", tmp_path / "other"]


@pytest.mark.parametrize("script", ["benchmark_reading.py", "fetch_data.py"])
def test_the_released_commands_run_from_anywhere(tmp_path, script):
    command = [sys.executable, ROOT / "scripts" / script, "--help"]
    assert subprocess.check_output(command, cwd=tmp_path).startswith(b"usage:")


def test_each_released_name_leads_to_a_benchmark():
    links = list(ROOT.glob("scripts/benchmark_*.py"))
    assert len(links) == 16 and {link.resolve().name for link in links} == {"old_names.py"}
    assert {link.stem.partition("_")[2].replace("_", "-") for link in links} <= set(cli.MODULES)
