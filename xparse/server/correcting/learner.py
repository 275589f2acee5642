"""Adapting in a process of its own, so that it never holds up an answer to the page."""

import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

import torch

from xparse.adapt.material import Material
from xparse.corpus.own_text import usable_text
from xparse.corpus.sentence import Sentence
from xparse.model.parser import Parser
from xparse.server.correcting.shortlist import shortlist
from xparse.server.correcting.text import Task
from xparse.server.correcting.tree_file import Entry

log = logging.getLogger(__name__)

# Tuning takes a tenth of the time of self-training, so it comes first if the trees grew this much.
_GROWTH_WORTH_A_QUICK_ROUND = 1.2
_RANKED_WORDS = {False: 4_000, True: 12_000}  # by whether the round is thorough


@dataclass(frozen=True)
class Lesson:
    """A parser with what it has learned from, and the sentences that it would like to see next."""

    parser: Parser
    versions: tuple[str, ...] = ()  # of the trees
    words: int = 0
    shortlist: Sequence[str] = ()
    is_thorough: bool = True  # it has also self-trained on the text, as `xparse adapt` would


@dataclass(frozen=True)
class Course:
    """All that the other process needs. Every round starts from the first parser."""

    model: Path
    device: str
    letters: str
    tasks: Mapping[str, Task]
    file_names: Sequence[str]


class Learner:
    """`lesson` is always the latest, and `teach` returns at once."""

    def __init__(self, first: Parser, course: Course) -> None:
        self.lesson, self.failure = Lesson(first), ""
        self._first, self.course = first, course
        self._wanted: Sequence[Entry] = ()
        self._versions: tuple[str, ...] = ()
        self._changed, self._is_closed = threading.Condition(), False
        self._worker: tuple[multiprocessing.process.BaseProcess, Connection] | None = None
        threading.Thread(target=self._keep_up, daemon=True).start()

    @property
    def is_busy(self) -> bool:
        is_current = self.lesson.versions == self._versions and self.lesson.is_thorough
        return not is_current and not self.failure

    def teach(self, entries: Sequence[Entry]) -> None:
        versions = tuple(entry.version for entry in entries)
        with self._changed:
            if versions != self._versions:
                self._wanted, self._versions, self.failure = entries, versions, ""
                self._changed.notify_all()

    def caught_up(self) -> Lesson | None:
        """Wait for a parser that knows all trees that there are now. None if adapting failed."""
        with self._changed:
            self.failure, wanted = "", set(self._versions)
            self._changed.notify_all()
            while self.is_busy and not self._is_closed:
                self._changed.wait()
                if wanted and self.lesson.is_thorough and wanted <= set(self.lesson.versions):
                    return self.lesson
            return None if self.failure or self._is_closed else self.lesson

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
                lesson, failure = self._round(entries, versions), ""
            except Exception as error:  # correcting goes on, and the next tree brings a new try
                lesson, failure = self.lesson, str(error) or "its process has ended"
                self._stop_worker()
                if not self._is_closed:
                    log.warning("Adapting failed: %s", failure)
            with self._changed:
                self.lesson, self.failure = lesson, failure * (versions == self._versions)
                self._changed.notify_all()

    def _round(self, entries: Sequence[Entry], versions: tuple[str, ...]) -> Lesson:
        if not entries:
            return Lesson(self._first)
        words = sum(len(entry.tree or ()) for entry in entries)
        is_thorough = words < _GROWTH_WORTH_A_QUICK_ROUND * self.lesson.words
        connection = self._connection()
        connection.send((entries, is_thorough))
        answer = pickle.loads(connection.recv_bytes())
        if isinstance(answer, str):
            raise RuntimeError(answer)
        parser, keys = answer
        parser.to(self._first.network.root.device)
        for part, first in zip(_parts(parser), _parts(self._first), strict=True):
            if features := part.network.encoder.pretrained:
                features.encoder = first.transformer
        return Lesson(parser, versions, words, keys, is_thorough)

    def _connection(self) -> Connection:
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_work, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._worker = process, ours
            ours.send(self.course)
        return self._worker[1]

    def _stop_worker(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker[0].kill()
            worker[0].join()


def _parts(parser: Parser) -> list[Parser]:
    return [parser, *filter(None, [parser.tagger])]


@contextmanager
def _without_encoder(parser: Parser) -> Iterator[Parser]:
    """Both processes have the pretrained encoder, which adapting leaves as it is."""
    holders = [f for part in _parts(parser) if (f := part.network.encoder.pretrained)]
    encoders = [features.encoder for features in holders]
    for features in holders:
        features.encoder = None
    yield parser.to("cpu")
    for features, encoder in zip(holders, encoders, strict=True):
        features.encoder = encoder


def _work(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)
    torch.set_num_threads(max(1, torch.get_num_threads() - 1))
    with suppress(EOFError, ConnectionError):
        course, first = connection.recv(), None
        while True:
            entries, is_thorough = connection.recv()
            try:
                first = first or load_with_letters(course.model, course.device, course.letters)
                parser, keys = _learn(first, course, entries, is_thorough)
                with _without_encoder(parser) as bare:
                    answer = pickle.dumps((bare, keys))
            except Exception as error:
                answer = pickle.dumps(f"{type(error).__name__}: {error}")
            connection.send_bytes(answer)


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def load_with_letters(model: Path, device: str, letters: str) -> Parser:
    parser = Parser.load(model, device)
    return replace(parser, tokenizer=parser.tokenizer.with_letters(letters))


def _learn(
    first: Parser, course: Course, entries: Sequence[Entry], is_thorough: bool
) -> tuple[Parser, list[str]]:
    trees: list[Sentence] = [entry.tree for entry in entries if entry.tree]
    material = replace(Material.gather(first, trees, (), None), files=course.file_names)
    finished = {entry.key for entry in entries if entry.is_finished}
    keys = [key for key in course.tasks if key not in finished]
    if is_thorough:
        text = [course.tasks[key].divided_by(material.tokenizer) for key in keys]
        material = replace(material, text=usable_text(text))
    parser = material.adapted(first)
    return parser, shortlist(parser, course.tasks, keys, trees, _RANKED_WORDS[is_thorough])
