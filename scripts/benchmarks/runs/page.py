"""A server on loopback, and an annotator who makes the page's requests to it."""

import re
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import httpx

from scripts.benchmarks.runs.processes import XPARSE
from xparse.corpus.sentence import Sentence


@contextmanager
def served(*arguments: object) -> Iterator[tuple[httpx.Client, int]]:
    command = [*XPARSE, "serve", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stderr or ())
            address = next(filter(None, found))[0]
            with httpx.Client(base_url=address, timeout=600, trust_env=False) as client:
                yield client, server.pid
        finally:
            server.terminate()


def cpu_seconds(process: int) -> float:
    """Of all its threads, but not of its children. This is Linux's clock for another process."""
    return time.clock_gettime(~process << 3 | 2)


def _first_mistake(view: dict[str, Any], gold: Sentence) -> dict[str, object] | None:
    for word, shown in enumerate(view["words"]):
        if shown["head"] != gold.heads[word]:
            return {"action": "head", "word": word, "head": gold.heads[word]}
        for field, wanted in (("label", gold.labels[word]), ("tag", gold.tags[word])):
            if shown[field] != wanted:
                return {"action": field, "word": word, "text": wanted}
    return None


class Annotator:
    def __init__(self, client: httpx.Client, process: int) -> None:
        self.client, self.process = client, process
        # For each kind of action, the seconds waited and the server's CPU seconds.
        self.waits: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)

    @contextmanager
    def timing(self, kind: str) -> Iterator[None]:
        start, used = time.perf_counter(), cpu_seconds(self.process)
        yield
        self.waits[kind].append((time.perf_counter() - start, cpu_seconds(self.process) - used))

    def get(self, route: str) -> Any:
        return self.client.get(f"/edit/{route}").raise_for_status().json()

    def post(self, route: str, **body: object) -> Any:
        return self.client.post(f"/edit/{route}", json=body).raise_for_status().json()

    def correct(self, opened: dict[str, Any], gold: Sentence) -> dict[str, Any]:
        """Mend the leftmost mistake until there is none."""
        while change := _first_mistake(view := opened["view"], gold):
            change |= {name: opened[name] for name in ("key", "version")}
            with self.timing("A change"):
                opened = self.post("change", draft=view["draft"], tree=view["tree"], **change)
        return opened

    def accept(self, opened: dict[str, Any]) -> None:
        sent = {name: opened[name] for name in ("key", "version", "suggested")}
        self.post("accept", tree=opened["view"]["tree"], anyway=True, **sent)
