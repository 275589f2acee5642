"""`chars` parsers against UDPipe 1, trained on the same trees, with and without morphology."""

import argparse
import subprocess
from dataclasses import replace
from functools import partial
from pathlib import Path

from scripts.benchmarks.commands.compact import tasks
from scripts.benchmarks.commands.compact.racing import (
    Entrant,
    exported,
    first_words,
    megabytes,
    one_sentence,
    race,
    task_command,
)
from scripts.benchmarks.data.pud_split import kept_split
from scripts.benchmarks.peers.environment import Peers
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import table
from scripts.benchmarks.runs.parsers import kept_export
from xparse import Sentence
from xparse.corpus.ud import base_relation
from xparse.stages import (
    OptimSettings,
    ParserSettings,
    Supervision,
    read_sentences,
    train_parser,
    write_conllu,
)

TREE, ALL = "Tags and tree", "All columns"
_UDPIPE, _COMPACT = "UDPipe 1", "compact"


class Spanish:
    """All train on Spanish PUD, and parse Spanish GSD, whose words are mostly new to them."""

    def __init__(self, chosen: argparse.Namespace, cache: Cache) -> None:
        self.chosen, self.cache = chosen, cache
        self.split = kept_split(cache, chosen.shared, "es")
        self.results = cache.results(__name__, self.split, chosen.passes)

    def _trees(self, columns: str) -> list[Sentence]:
        trees = [
            s.annotated(s.tags, s.heads, (base_relation(label or "") for label in s.labels))
            for s in read_sentences(self.split / "oracle.conllu")
        ]
        trees = [replace(tree, xpos=["_"] * len(tree)) for tree in trees]
        return trees if columns == ALL else [tree.without_morphology() for tree in trees]

    def full(self, columns: str) -> Path:
        trees = list(map(Supervision.from_tree, self._trees(columns)))
        optim = OptimSettings(epochs=self.chosen.passes or OptimSettings.epochs, checks=1)
        train = partial(train_parser, trees, (), ParserSettings(optim=optim))
        return kept_export(self.results, f"chars, {columns}", train)

    def compact(self, columns: str) -> Path:
        build = partial(exported, self.full(columns))
        return self.results.folder(f"compact, {columns}", build) / "model"

    def udpipe(self, columns: str) -> Path:
        python, passes, trees = self.chosen.peers, self.chosen.passes, self._trees(columns)
        options = f"iterations={passes}" if passes else ""
        unused = ("xpostag",) if columns == ALL else ("xpostag", "lemma", "feats")

        def train(folder: Path) -> None:
            write_conllu(trees, folder / "train.conllu")
            arguments = folder / "train.conllu", folder / "model", options, *unused
            command = task_command(python, "udpipe_train", *arguments)
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

        given = Peers(python, self.cache).versions, options, [t.to_conllu() for t in trees]
        results = self.cache.peer_results(tasks.__name__, *given)
        return results.folder(f"UDPipe, {columns}", train) / "model"

    def _rows(self, columns: str, gold: list[Sentence]) -> list[list[object]]:
        full, rounds = self.full(columns), self.chosen.rounds
        entrants = {
            _UDPIPE: Entrant(self.udpipe(columns), task="udpipe_parse", python=self.chosen.peers),
            "full, without bfloat16": Entrant(full),
            "full, with bfloat16": Entrant(full, has_bfloat16=True),
            _COMPACT: Entrant(self.compact(columns)),
        }
        found, rows = race(entrants, gold, rounds), []
        for name, each in entrants.items():
            own, alone = found[name], ["", ""]
            if name != _UDPIPE and not each.has_bfloat16:
                cost = one_sentence(each.model, gold[0].surface_text(), rounds)
                seconds = f"{cost['seconds']:.2f} s (CPU {cost['cpu_seconds']:.2f} s)"
                alone = [megabytes(each.model), seconds]
            speeds = f"{own['speed']:,.0f}", f"{own['speed'] / found[_UDPIPE]['speed']:.1f}×"
            rows.append([columns, name, own["LAS"], *speeds, round(own["peak_mb"]), *alone])
        return rows

    def compared(self) -> str:
        files = sorted(self.chosen.shared.glob("data/ud-more/es_gsd-*"))
        gold = first_words((t for file in files for t in read_sentences(file)), self.chosen.words)
        results = self.results.given(files, self.chosen.words, self.chosen.rounds)
        rows = [
            row
            for columns in (TREE, ALL)
            for row in results.timing(f"race, {columns}", partial(self._rows, columns, gold))
        ]
        header = "Columns", "Parser", "LAS", "Words a second", "Ratio", "Peak MB", "Disk MB"
        return table([*header, "One sentence, from start to exit"], rows)
