"""Adapting in a process of its own, so that it never holds up an answer to the page."""

import logging
import multiprocessing
import pickle
import threading
from collections.abc import Sequence
from dataclasses import replace
from multiprocessing.connection import Connection

from xparse.model.parser import Parser
from xparse.server.correcting.rounds import Adaptation, LearnerSetup, versions_of, work
from xparse.server.correcting.stored.tree_file import Entry

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_LOOKS = 0.05


class Learner:
    """It keeps `latest` up with the trees that are submitted, which never makes a caller wait."""

    def __init__(self, first: Parser, setup: LearnerSetup) -> None:
        self.latest, self.failure = Adaptation(first), ""
        self._first, self.setup, self._transformer = first, setup, first.transformer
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
        versions = versions_of(entries)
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
        sent: tuple[str, ...] = ()
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self.is_busy or self._is_closed or self._worker)
                if self._is_closed:
                    return
                entries, versions = self._wanted, self._versions
            latest, failure = self.latest, ""
            try:
                if not entries and not self._worker:
                    latest = Adaptation(self._first)
                elif versions != sent:
                    known = set(sent)  # pickling a whole treebank would hold up the page
                    self._connection().send(
                        [e.version if e.version in known else e for e in entries]
                    )
                    sent = versions
                elif self._connection().poll(_SECONDS_BETWEEN_LOOKS):
                    latest = self._received()
                else:
                    continue
            except Exception as error:  # correcting goes on, and the next tree brings a new try
                sent, failure = (), str(error) or "its process has ended"
                self._stop_worker()
                if not self._is_closed:
                    log.warning("Adapting failed: %s", failure)
            with self._changed:
                self.latest, self.failure = latest, failure * (versions == self._versions)
                self._changed.notify_all()

    def _received(self) -> Adaptation:
        answer = pickle.loads(self._connection().recv_bytes())
        if isinstance(answer, str):
            raise RuntimeError(answer)
        adaptation, weights = answer
        if weights is not None and self._first.transformer:
            self._transformer = self._first.transformer.with_weights(weights)
        parser = replace(adaptation.parser, transformer=self._transformer)
        return replace(adaptation, parser=parser)

    def _connection(self) -> Connection:
        if self._worker is None:
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=work, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._worker = process, ours
            self._transformer = self._first.transformer  # as the new process has it
            ours.send(self.setup)
        return self._worker[1]

    def _stop_worker(self) -> None:
        worker, self._worker = self._worker, None
        if worker:
            worker[0].kill()
            worker[0].join()
