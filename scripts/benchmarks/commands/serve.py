"""What `xparse serve` saves a simulated annotator, and how it holds up. All of it on loopback.

It starts from the `auto` exports of `low-resource`, and trains those that are missing, or else
from the parser of `--model`.
"""

import argparse
import gc
import re
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.low_resource import Runs
from scripts.benchmarks.runs.page import Annotator, cpu_seconds, served
from xparse import InputError, Parser
from xparse.corpus.formats.conll import parse_conll, write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.server.correcting.stored.tree_file import text_key

TRIAL_FLAGS = ("base", "languages", "seconds_a_word", "sentences", "changes")
_WORDS, _CLIENTS, _SECONDS = 2000, 8, 60
_FINISHED_SHARE = 0.9
_QUERIES = [
    {"word": {"tag": "NOUN"}},
    {"word": {"form": "*a*"}},
    {"word": {"lemma": "not e*", "features": "Sing"}},
    {"word": {"gloss": "PST"}},
    {"word": {"label": "obl* nmod*"}, "head": {"tag": "VERB"}},
]


def annotate(model: Path, pool: Path, seconds_a_word: float) -> list[object]:
    """The annotator keeps its own pace, and never waits for the parser to learn."""
    gold = {text_key(tree): tree for tree in reversed(list(read_sentences(pool)))}
    gc.freeze()  # or the annotator's own garbage collection would count as a wait
    keys: list[str] = []
    with TemporaryDirectory() as folder:
        with served(model, "--text", pool, "--trees", f"{folder}/a.conllu") as server:
            first = Annotator(*server)
            while sum(len(gold[key]) for key in keys) < _WORDS and (shown := first.post("next")):
                keys.append(key := shown["key"])
                time.sleep(seconds_a_word * len(gold[key]))
                first.accept(first.correct(shown, gold[key]))
        # A server that is given no tree never adapts.
        with served(model, "--text", pool, "--trees", f"{folder}/b.conllu") as server:
            second = Annotator(*server)
            for key in keys:
                second.correct(second.post("open", key=key), gold[key])
    learning, fixed = ([wait for wait, _ in each.waits["A change"]] for each in (first, second))
    waits = 1000 * np.percentile(learning, [50, 99, 100])
    saved = f"{1 - len(learning) / len(fixed):.0%}"
    words = sum(len(gold[key]) for key in keys)
    return [words, len(fixed), len(learning), saved, *(f"{wait:.0f}" for wait in waits)]


def varied(pool: Path, count: int) -> dict[str, Sentence]:
    """So many different trees: the pool's, each with a word swapped for another of its tag."""
    trees, chance = list(read_sentences(pool)), np.random.default_rng(0)
    forms = defaultdict(list)
    for tree in trees:
        for form, tag in zip(tree.forms, tree.tags, strict=True):
            forms[tag].append(form)
    found: dict[str, Sentence] = {}
    for tree in cycle(trees):
        if len(found) == count:
            break
        new, word = replace(tree, forms=[*tree.forms], comments=[]), chance.integers(len(tree))
        new.forms[word] = (same := forms[tree.tags[word]])[chance.integers(len(same))]
        found.setdefault(text_key(new), new.with_identity(str(len(found) + 1)))
    return found


def in_a_corpus(model: Path, pool: Path, sentences: int, changes: int) -> list[list[object]]:
    """Most of the text has its trees, which the parser is learning all the while."""
    gold = varied(pool, sentences)
    gc.freeze()
    with TemporaryDirectory() as folder:
        text, trees = Path(folder, "text.conllu"), Path(folder, "trees.conllu")
        write_conllu((tree.without_morphology() for tree in gold.values()), text)
        write_conllu([*gold.values()][: int(_FINISHED_SHARE * sentences)], trees)
        start = time.perf_counter()
        with served(model, "--text", text, "--trees", trees) as server:
            user = Annotator(*server)
            user.waits["Starting the server"] = [
                (time.perf_counter() - start, cpu_seconds(server[1]))
            ]
            with user.timing("Opening the page"):
                user.get("progress")
                opened = user.post("next", resume=True)
            while opened and len(user.waits["A change"]) < changes:
                opened = user.correct(opened, gold[opened["key"]])
                with user.timing("Accepting, and opening the next"):
                    user.accept(opened)
                    opened = user.post("next")
                user.get("progress")
            for query in _QUERIES * 2:
                with user.timing("Opening the list of the text"):
                    user.get("text")
                with user.timing("A search"):
                    user.post("search", **query)
            asked = {"query": {"word": {"label": "obl"}}, "field": "label", "value": "obl:arg"}
            with user.timing("Previewing a change of every `obl`"):
                mark = user.post("convention", **asked)["mark"]
            with user.timing("Making it"):
                user.post("convention", previewed=mark, **asked)
            with user.timing("Undoing it"):
                user.post("step/undo")
            with user.timing("Checking all trees"):
                user.get("findings")
    return [
        [kind, len(waits), *(f"{1000 * x:,.0f}" for x in np.percentile(waits, [50, 99], 0).T.flat)]
        for kind, waits in user.waits.items()
    ]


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
    add_encoder(parser, required=False)
    add_data_root(parser)
    add = parser.add_argument
    add("--languages", nargs="+", default=["wo", "gv", "ta"])
    add("--base", type=Path, help="use this base parser, and publish nothing")
    add("--model", type=Path, help="measure only a large corpus, with this parser for Basque")
    add("--seconds-a-word", type=float, default=0.1, help="the annotator's pace")
    add("--sentences", type=int, default=10_000, help="of the large corpus")
    add("--changes", type=int, default=1_000, help="that are timed in the large corpus")
    add("--parts", nargs="+", default=["annotator", "load"])


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    if chosen.model:
        pool = chosen.shared / "data" / "low-resource" / "eu" / "pool.conllu"
        rows = in_a_corpus(chosen.model, pool, chosen.sentences, chosen.changes)
        header = ["", "Times", "Wait, ms: median", "99%", "The server's CPU, ms: median", "99%"]
        tables.publish("serve-corpus", table(header, rows))
        return
    if not chosen.encoder:
        raise InputError("give --encoder, or --model")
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
