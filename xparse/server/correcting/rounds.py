"""The learning process: rounds of adapting that keep up with the trees that the server sends."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from pathlib import Path

import torch

from xparse.adapt.adapting import Adapting
from xparse.adapt.data import AdaptationData
from xparse.corpus.own_text import usable_text
from xparse.corpus.tables.word_list import WordList
from xparse.model.export import load_parser
from xparse.model.growing import with_list
from xparse.model.parser import Parser
from xparse.server.correcting.shortlist import shortlist
from xparse.server.correcting.stored.tree_file import Entry
from xparse.server.correcting.text import Task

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
    is_thorough: bool = True  # it has learned all that `xparse adapt` would


@dataclass(frozen=True)
class LearnerSetup:
    """All that the other process needs. Every thorough round starts from the first parser."""

    model: Path
    device: str
    letters: str
    tasks: Mapping[str, Task]
    file_names: Sequence[str]
    words: WordList = field(default_factory=WordList)


def load_with_letters(model: Path, device: str, letters: str) -> Parser:
    parser = load_parser(model, device)
    return replace(parser, tokenizer=parser.tokenizer.with_letters(letters))


def versions_of(entries: Sequence[Entry]) -> tuple[str, ...]:
    return tuple(entry.version for entry in entries)


class _Rounds:
    """A quick round leaves the transformer as it is. Tuning that is slow, so it pauses for them."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.setup = connection, connection.recv()
        self.wanted: Sequence[Entry] = ()
        self.arrived = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()
        first = load_with_letters(self.setup.model, self.setup.device, self.setup.letters)
        self.first = with_list(first, self.setup.words) if self.setup.words else first
        self.latest = self.thorough = Adaptation(self.first)

    def _listen(self) -> None:
        with suppress(EOFError, ConnectionError):
            while True:
                sent, known = self.connection.recv(), {e.version: e for e in self.wanted}
                self.wanted = [known[each] if isinstance(each, str) else each for each in sent]
                self.arrived.set()

    def keep_up(self) -> None:
        while True:
            entries = self.wanted
            words = sum(len(entry.tree or ()) for entry in entries)
            has_grown = words >= _GROWTH_WORTH_A_QUICK_ROUND * self.latest.words
            if versions_of(entries) == self.latest.versions and self.latest.is_thorough:
                self.arrived.wait()
                self.arrived.clear()
            elif not entries:
                self._send(Adaptation(self.first))
            elif not ((has_grown or self.first.is_from_base) and self._quick_round()):
                pause = self._quick_round if self.first.is_from_base else lambda: None
                self.thorough = self._learned(self.first, entries, Adapting(pause=pause))
                self._send(self.thorough)

    def _quick_round(self) -> bool:
        """Whether there was anything new to learn."""
        entries, start = self.wanted, self.first
        if not entries or versions_of(entries) == self.latest.versions:
            return False
        if start.is_from_base and set(self.thorough.versions) <= set(versions_of(entries)):
            start = replace(self.thorough.parser, tokenizer=start.tokenizer, card=start.card)
        self._send(self._learned(start, entries, Adapting(tunes_encoder=False)))
        return True

    def _learned(self, start: Parser, entries: Sequence[Entry], how: Adapting) -> Adaptation:
        trees, tasks = [entry.tree for entry in entries if entry.tree], self.setup.tasks
        data = replace(AdaptationData.gather(start, trees, (), None), files=self.setup.file_names)
        finished = {entry.key for entry in entries if entry.is_finished}
        keys = [key for key in tasks if key not in finished]
        if is_thorough := how.tunes_encoder:
            text = [tasks[key].divided_by(data.tokenizer) for key in keys]
            data = replace(data, text=usable_text(text))
        parser = data.adapted(start, how)
        ranked = shortlist(parser, tasks, keys, trees, _RANKED_WORDS[is_thorough])
        return Adaptation(parser, versions_of(entries), sum(map(len, trees)), ranked, is_thorough)

    def _send(self, adaptation: Adaptation) -> None:
        """Of the transformer, only what differs from the first, and only if that is news."""
        own, first, weights = adaptation.parser.transformer, self.first.transformer, None
        if own and first and own is not self.latest.parser.transformer:
            weights = own.weights_unlike(first)
        bare = replace(adaptation, parser=replace(adaptation.parser, transformer=None))
        self.connection.send_bytes(pickle.dumps((bare, weights)))
        self.latest = adaptation


def work(connection: Connection) -> None:
    """Answer with pairs of an adaptation and weights, or in the end with the cause of a failure."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(5)
    torch.set_num_threads(max(1, torch.get_num_threads() - 1))
    try:
        _Rounds(connection).keep_up()
    except Exception as error:
        with suppress(OSError):
            connection.send_bytes(pickle.dumps(f"{type(error).__name__}: {error}"))


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
