"""What `xparse serve` saves a simulated annotator, and how it holds up. All of it on loopback.

It starts from the `auto` exports of `low-resource`, and trains those that are missing.
"""

import argparse
import gc
import re
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import numpy as np

from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments
from scripts.benchmarks.runs.processes import (
    XPARSE,
)
from xparse import Parser
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.server.correcting.stored.tree_file import text_key

TRIAL_FLAGS = ("base", "languages", "seconds_a_word")
_WORDS, _CLIENTS, _SECONDS = 2000, 8, 60


@contextmanager
def served(*arguments: object) -> Iterator[tuple[httpx.Client, int]]:
    command = [*XPARSE, "serve", *map(str, arguments), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stderr or ())
            with httpx.Client(
                base_url=next(filter(None, found))[0], timeout=60, trust_env=False
            ) as client:
                yield client, server.pid
        finally:
            server.terminate()


def post(client: httpx.Client, route: str, **body: object) -> Any:
    return client.post(f"/edit/{route}", json=body).raise_for_status().json()


def first_mistake(view: dict[str, Any], gold: Sentence) -> dict[str, object] | None:
    for word, shown in enumerate(view["words"]):
        if shown["head"] != gold.heads[word]:
            return {"action": "head", "word": word, "head": gold.heads[word]}
        for field, wanted in (("label", gold.labels[word]), ("tag", gold.tags[word])):
            if shown[field] != wanted:
                return {"action": field, "word": word, "text": wanted}
    return None


def correct(client: httpx.Client, view: dict[str, Any], gold: Sentence, waits: list[float]) -> str:
    """Mend the leftmost mistake until there is none. Each correction adds its wait."""
    while change := first_mistake(view, gold):
        start = time.perf_counter()
        view = post(client, "change", draft=view["draft"], **change)
        waits.append(time.perf_counter() - start)
    return view["tree"]


def annotate(model: Path, pool: Path, seconds_a_word: float) -> list[object]:
    """The annotator keeps its own pace, and never waits for the parser to learn."""
    gold = {text_key(tree): tree for tree in reversed(list(read_sentences(pool)))}
    gc.freeze()  # or the annotator's own garbage collection would count as a wait
    learning: list[float] = []
    fixed: list[float] = []
    keys: list[str] = []
    with TemporaryDirectory() as folder:
        with served(model, "--text", pool, "--trees", f"{folder}/a.conllu") as (client, _):
            while sum(len(gold[key]) for key in keys) < _WORDS and (shown := post(client, "next")):
                keys.append(key := shown["key"])
                time.sleep(seconds_a_word * len(gold[key]))
                tree = correct(client, shown["view"], gold[key], learning)
                post(client, "accept", key=key, tree=tree, anyway=True)
        # A server that is given no tree never adapts.
        with served(model, "--text", pool, "--trees", f"{folder}/b.conllu") as (client, _):
            for key in keys:
                correct(client, post(client, "open", key=key)["view"], gold[key], fixed)
    waits = 1000 * np.percentile(learning, [50, 99, 100])
    saved = f"{1 - len(learning) / len(fixed):.0%}"
    words = sum(len(gold[key]) for key in keys)
    return [words, len(fixed), len(learning), saved, *(f"{wait:.0f}" for wait in waits)]


def resident_megabytes(process: int) -> int:
    status = Path(f"/proc/{process}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) // 1024


def under_load(model: Path, pool: Path) -> list[object]:
    """Each answer is compared with what `Parser.parse` gives for the same text."""
    parser, texts = Parser.load(model), [tree.surface_text() for tree in read_sentences(pool)]

    def analysis(trees: list[Sentence]) -> list[object]:
        return [(tree.forms, tree.tags, tree.heads, tree.labels) for tree in trees]

    wanted = {text: analysis(parser.parse(text)) for text in texts[:400]}
    texts = list(wanted)
    with served(model) as (client, process):
        end = time.monotonic() + _SECONDS

        def keep_asking(seed: int) -> list[bool]:
            chance, outcomes = np.random.default_rng(seed), []
            while time.monotonic() < end:
                text = texts[chance.integers(len(texts))]
                answer = client.post("/process?tokenizer&tagger&parser", data={"data": text})
                lines = enumerate(answer.raise_for_status().json()["result"].split("\n"), 1)
                outcomes.append(analysis(list(parse_conll(lines, "answer"))) == wanted[text])
            return outcomes

        with ThreadPoolExecutor(_CLIENTS) as clients:
            asked, memory = clients.map(keep_asking, range(_CLIENTS)), []
            for _ in range(4):
                time.sleep(_SECONDS / 4)
                memory.append(resident_megabytes(process))
            outcomes = [outcome for each in asked for outcome in each]
    return [len(outcomes), outcomes.count(False), ", ".join(map(str, memory))]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--seconds-a-word", type=float, default=0.1, help="the annotator's pace")
    parser.add_argument("--parts", nargs="+", default=["annotator", "load"])
    parser.set_defaults(languages=["wo", "gv", "ta"])


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs, annotated, loaded = Runs(chosen, cache), [], {}
    for language in chosen.languages:
        metrics, folder = runs.run("auto", language)
        kind, results = metrics["encoder"]["kind"], runs.results(__name__, language)
        files = folder / "model", runs.file(language, "pool.conllu")
        if "annotator" in chosen.parts:
            pace = chosen.seconds_a_word
            cells = results.given(pace).timing(
                f"annotator {language}", partial(annotate, *files, pace)
            )
            annotated.append([language, f"`{kind}`", *cells])
            print(annotated[-1], flush=True)
        if "load" in chosen.parts and kind not in loaded:
            cells = results.timing(f"load {language}", partial(under_load, *files))
            loaded[kind] = [language, f"`{kind}`", *cells]
            print(loaded[kind], flush=True)
    header = [
        "Words",
        "Corrections, never adapting",
        "Adapting",
        "Saved",
        "Wait, ms: median",
        "99%",
        "longest",
    ]
    if annotated:
        tables.publish("serve-annotator", table(["", "Encoder", *header], annotated))
    header = ["Answers", "Wrong", "MB after 15, 30, 45 and 60 s"]
    if loaded:
        tables.publish("serve-load", table(["", "Encoder", *header], loaded.values()))
