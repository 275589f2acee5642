"""The tutorial's commands, run as they stand, against what it says that they print."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import httpx
from helpers.serving import Server

PAGE = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text(encoding="utf-8")
# Commands, and the block of output that follows them before the next.
STEPS = re.findall(r"```sh\n(.*?)```(?:(?:(?!```).)*```text\n(.*?)```)?", PAGE, re.S)
NUMBER = r"[-+]?\d+(?:\.\d+)?"


def without_figures(text):
    return [" ".join(re.sub(NUMBER, "#", line).split()) for line in text.splitlines()]


def printed_by(commands, folder):
    if commands.startswith("xparse serve"):
        server = Server(*shlex.split(commands)[2:])
        try:
            assert httpx.get(server.url, trust_env=False).status_code == 200
        finally:
            server.kill()
        return server.said
    program = f'xparse() {{ {shlex.quote(sys.executable)} -m xparse "$@"; }}\n{commands}'
    done = subprocess.run(["bash", "-ec", program], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A stage that another test has cached would print nothing.
    monkeypatch.setenv("XPARSE_CACHE", str(tmp_path / "cache"))
    scores = []
    assert len(STEPS) == PAGE.count("```sh") > 5
    for commands, shown in STEPS:
        printed = printed_by(commands, Path.cwd())
        lines = without_figures(printed)
        assert [line for line in without_figures(shown) if line not in [*lines, "...", ""]] == []
        if moved := re.search(r"^cd (.*)", commands, re.M):
            os.chdir(moved[1])
        if "xparse evaluate" in commands:
            scores.append(float(re.search(rf"^LAS +({NUMBER})", printed, re.M)[1]))
    before, after = scores
    assert after > before + 15
