"""Parsing and serving in a new environment without torch, outside the checkout."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from scripts.benchmarks.commands.compact.racing import megabytes
from scripts.benchmarks.results.code import ROOT
from scripts.benchmarks.results.tables import table

_SENTENCE = "Ana lee un libro en Ωμέγα."


def _served(xparse: Path, model: Path, options: dict[str, Any]) -> str:
    """Its answer in UDPipe's protocol."""
    command = [xparse, "serve", model, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, **options) as server:
        try:
            assert server.stderr
            said = []
            for line in server.stderr:
                said.append(line)
                if address := re.search(r"http://127\.0\.0\.1:\d+/", line):
                    asked = {"data": _SENTENCE, "tokenizer": "", "tagger": "", "parser": ""}
                    request = f"{address[0]}process", urlencode(asked).encode(), 120
                    with build_opener(ProxyHandler({})).open(*request) as answer:
                        return json.load(answer)["result"]
            sys.exit("".join(said))
        finally:
            server.terminate()


def _words(conllu: str) -> list[list[str]]:
    """Their columns up to the relation."""
    return [line.split("\t")[:8] for line in conllu.splitlines() if line[:1].isdigit()]


def tried(parsers: Mapping[str, Path]) -> str:
    with TemporaryDirectory() as folder:
        environment = Path(folder, "light")
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        options = {"cwd": folder, "env": variables, "encoding": "utf-8"}
        python, xparse = environment / "bin" / "python", environment / "bin" / "xparse"
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", ROOT / "light"], check=True, **options
        )
        has_torch = any(environment.glob("lib/*/site-packages/torch"))
        rows = [["Disk, MB", round(megabytes(environment))], ["It has torch", has_torch]]
        for name, model in parsers.items():
            parsed = subprocess.check_output([xparse, "parse", model], input=_SENTENCE, **options)
            is_same = _words(_served(xparse, model, options)) == _words(parsed) != []
            rows.append([f"{name} parses, and serves the same tree", is_same])
    shown = ([title, "yes" if v is True else "no" if v is False else v] for title, v in rows)
    return table(["`pip install ./light`", ""], shown)
