"""Adapting in a process of its own, so that it never holds up an answer to the page."""

import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

import torch

from xparse.adapt.data import AdaptationData
from xparse.corpus.own_text import usable_text
from xparse.corpus.sentence import Sentence
from xparse.model.export import load_parser
from xparse.model.parser import Parser
from xparse.server.correcting.shortlist import shortlist
from xparse.server.correcting.text import Task
from xparse.server.correcting.tree_file import Entry

log = logging.getLogger(__name__)

# Tuning takes a tenth of the time of self-training, so it comes first if the trees grew this much.
_GROWTH_WORTH_A_QUICK_ROUND = 1.2
_RANKED_WORDS = {False: 4_000, True: 12_000}  # by whether the round is thorough


@dataclass(frozen=True)
class Adaptation:
    """A parser with what it has learned from, and the sentences that it would like to see next."""

    parser: Parser
    versions: tuple[str, ...] = ()  # of the trees
    words: int = 0
    shortlist: Sequence[str] = ()
    is_thorough: bool = True  # it has also self-trained on the text, as `xparse adapt` would


@dataclass(frozen=True)
class LearnerSetup:
    """All that the other process needs. Every round starts from the first parser."""

    model: Path
    device: str
    letters: str
    tasks: Mapping[str, Task]
    file_names: Sequence[str]


class Learner:
    """It keeps `latest` up with the trees that are submitted, which never makes a caller wait."""

    def __init__(self, first: Parser, setup: LearnerSetup) -> None:
        self.latest, self.failure = Adaptation(first), ""
        self._first, self.setup = first, setup
        self._wanted: Sequence[Entry] = ()
        self._versions: tuple[str, ...] = ()
        self._changed, self._is_closed = threading.Condition(), False
        self._worker: tuple[multiprocessing.process.BaseProcess, Connection] | None = None
        threading.Thread(target=self._keep_up, daemon=True).start()

    @property
    def is_busy(self) -> bool:
        is_current = self.latest.versions == self._versions and self.latest.is_thorough
        return not is_current and not self.failure

    def submit(self, entries: Sequence[Entry]) -> None:
        versions = tuple(entry.version for entry in entries)
        with self._changed:
            if versions != self._versions:
                self._wanted, self._versions, self.failure = entries, versions, ""
                self._changed.notify_all()

    def caught_up(self) -> Adaptation | None:
        """Wait for a parser that knows all trees that there are now. None if adapting failed."""
        with self._changed:
            self.failure, wanted = "", set(self._versions)
            self._changed.notify_all()
            while self.is_busy and not self._is_closed:
                self._changed.wait()
                if wanted and self.latest.is_thorough and wanted <= set(self.latest.versions):
                    return self.latest
            return None if self.failure or self._is_closed else self.latest

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        self._stop_worker()

    def _keep_up(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self.is_busy or self._is_closed)
                if self._is_closed:
                    return
                entries, versions = self._wanted, self._versions
            try:
                adaptation, failure = self._round(entries, versions), ""
            except Exception as error:  # correcting goes on, and the next tree brings a new try
                adaptation, failure = self.latest, str(error) or "its process has ended"
                self._stop_worker()
                if not self._is_closed:
                    log.warning("Adapting failed: %s", failure)
            with self._changed:
                self.latest, self.failure = adaptation, failure * (versions == self._versions)
                self._changed.notify_all()

    def _round(self, entries: Sequence[Entry], versions: tuple[str, ...]) -> Adaptation:
        if not entries:
            return Adaptation(self._first)
        words = sum(len(entry.tree or ()) for entry in entries)
        is_thorough = words < _GROWTH_WORTH_A_QUICK_ROUND * self.latest.words
        connection = self._connection()
        connection.send((entries, is_thorough))
        answer = pickle.loads(connection.recv_bytes())
        if isinstance(answer, str):
            raise RuntimeError(answer)
        parser, keys = answer
        parser = replace(parser, transformer=self._first.transformer)
        return Adaptation(parser, versions, words, keys, is_thorough)

    def _connection(self) -> Connection:
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._worker = process, ours
            ours.send(self.setup)
        return self._worker[1]

    def _stop_worker(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker[0].kill()
            worker[0].join()


def _work(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)
    torch.set_num_threads(max(1, torch.get_num_threads() - 1))
    with suppress(EOFError, ConnectionError):
        setup, first = connection.recv(), None
        while True:
            entries, is_thorough = connection.recv()
            try:
                first = first or load_with_letters(setup.model, setup.device, setup.letters)
                parser, keys = _learn(first, setup, entries, is_thorough)
                # Both processes have the transformer, which adapting leaves as it is.
                answer = pickle.dumps((replace(parser, transformer=None), keys))
            except Exception as error:
                answer = pickle.dumps(f"{type(error).__name__}: {error}")
            connection.send_bytes(answer)


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def load_with_letters(model: Path, device: str, letters: str) -> Parser:
    parser = load_parser(model, device)
    return replace(parser, tokenizer=parser.tokenizer.with_letters(letters))


def _learn(
    first: Parser, setup: LearnerSetup, entries: Sequence[Entry], is_thorough: bool
) -> tuple[Parser, list[str]]:
    trees: list[Sentence] = [entry.tree for entry in entries if entry.tree]
    data = replace(AdaptationData.gather(first, trees, (), None), files=setup.file_names)
    finished = {entry.key for entry in entries if entry.is_finished}
    keys = [key for key in setup.tasks if key not in finished]
    if is_thorough:
        text = [setup.tasks[key].divided_by(data.tokenizer) for key in keys]
        data = replace(data, text=usable_text(text))
    parser = data.adapted(first)
    return parser, shortlist(parser, setup.tasks, keys, trees, _RANKED_WORDS[is_thorough])
