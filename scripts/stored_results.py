"""Keeps a benchmark's finished measurements, so that a stopped run goes on where it was."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xparse.support.atomic import open_output

Scores = dict[str, Any]


class Store:
    """The latest result under each name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, name: str) -> Scores:
        path = self.folder / f"{name}.json"
        return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}

    def put(self, name: str, scores: Scores) -> None:
        print("Measured", name, file=sys.stderr, flush=True)
        with open_output(self.folder / f"{name}.json") as stream:
            json.dump(scores, stream)

    def once(self, name: str, measure: Callable[[], Scores]) -> Scores:
        if not self.get(name):
            self.put(name, measure())
        return self.get(name)
