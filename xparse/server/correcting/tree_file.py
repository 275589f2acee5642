"""The file of accepted trees, which other tabs, servers and editors may be changing too."""

import os
import threading
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock

from xparse.corpus.files.lines import read_lines
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.example import blocks
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.spacing import chunks_of
from xparse.model.constraints import require_consistent
from xparse.support.atomic import open_output
from xparse.support.cache import digest
from xparse.support.errors import InputError


class Conflict(Exception):
    """The file's tree for a sentence is no longer the one that the user started from."""

    def __init__(self, version: str) -> None:
        super().__init__("this sentence's tree has changed in the file since you opened it")
        self.version = version


def text_key(sentence: Sentence) -> str:
    """Stands for a sentence however its words are divided, and whatever its id is."""
    text = "".join(chunks_of(sentence.surface_text()))
    return digest([unicodedata.normalize("NFC", text).encode()])[:16]


@dataclass(frozen=True)
class Entry:
    """The lines between two blank ones. Those that are no sentence are kept as they are."""

    text: str
    tree: Sentence | None = None
    key: str = ""  # a text that occurs again has a number after its key
    fault: InputError | None = None

    @property
    def version(self) -> str:
        return digest([self.text.encode()])[:16]

    @property
    def is_finished(self) -> bool:
        tree = self.tree
        return tree is not None and all(None not in c for c in (tree.tags, tree.heads, tree.labels))


class TreeFile:
    """Each change reads the file afresh, alters one sentence, and renames the result into place.

    Before that, the tree and the one that it replaces go to a history that only ever grows.
    """

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise InputError(
                "is not a file; --trees names one CoNLL-U file, which may be new", path
            )
        self.path, self.history = path, path.with_name(f"{path.name}.history")
        real = path.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        self._file_lock = FileLock(real.with_name(f".{real.name}.lock"))
        self._lock = threading.RLock()
        self._entries: list[Entry] = []
        self._read_at: tuple[int, ...] | None = None
        self._accepted: dict[str, Sentence] = {}
        with self._locked():  # a folder that cannot be written to fails now, before any work
            for entry in self.entries():
                if entry.fault:
                    raise entry.fault

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with self._lock, self._file_lock:
            self._read_at = None  # a coarse clock may hide a change
            yield

    def _stamp(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def entries(self) -> list[Entry]:
        with self._lock:
            if (stamp := self._stamp()) != self._read_at:
                self._entries, self._read_at = list(self._read()) if stamp else [], stamp
            return self._entries

    def _read(self) -> Iterator[Entry]:
        known = {entry.text: entry for entry in self._entries if entry.tree}
        seen: Counter[str] = Counter()
        for block in blocks(read_lines(self.path)):
            text = "".join(f"{line}\n" for _, line in block) + "\n"
            entry = known.get(text) or self._entry(text, block)
            key = entry.key.partition("-")[0]
            seen[key] += 1
            yield replace(entry, key=f"{key}-{seen[key]}" if key and seen[key] > 1 else key)

    def _entry(self, text: str, block: list[tuple[int, str]]) -> Entry:
        try:
            tree = next(map(require_consistent, parse_conll(block, str(self.path))), None)
        except InputError as fault:
            return Entry(text, fault=fault)
        return Entry(text, tree, text_key(tree)) if tree else Entry(text)

    def find(self, key: str) -> Entry | None:
        return next((entry for entry in self.entries() if entry.key == key and entry.tree), None)

    def store(self, key: str, tree: Sentence, started_from: str | None) -> None:
        """`started_from` is the version of the file's tree that the user saw, if there was one."""
        with self._locked():
            self._append_to_history(tree.to_conllu())
            while not self._stored(key, tree, started_from):
                self._read_at = None
            self._accepted[key] = tree

    def _stored(self, key: str, tree: Sentence, started_from: str | None) -> bool:
        entries = self.entries()
        old = next((entry for entry in entries if entry.key == key and entry.tree), None)
        taken = {entry.tree.sent_id for entry in entries if entry.tree and entry is not old}
        text = _with_own_id(tree, taken).to_conllu()
        if old and old.text == text:  # sent again, as its first answer was lost
            return True
        if old and old.version != started_from:
            raise Conflict(old.version)
        if old:
            self._append_to_history(old.text)
        texts = [text if entry is old else entry.text for entry in entries] + [text] * (not old)
        mode = self.path.stat().st_mode if self.path.exists() else None
        if mode is not None and not os.access(self.path, os.W_OK):
            raise InputError("is read-only", self.path)
        try:
            with open_output(self.path) as stream:
                stream.writelines(texts)
                if self._stamp() != self._read_at:
                    raise InterruptedError
        except InterruptedError:
            return False
        if mode is not None:
            self.path.chmod(mode)
        return True

    def _append_to_history(self, text: str) -> None:
        with self.history.open("a+b") as stream:
            stream.seek(max(0, stream.tell() - 2))
            is_torn = stream.read() not in (b"", b"\n\n")  # by a kill in mid-write
            stream.write(b"\n\n" * is_torn + text.encode())
            stream.flush()
            os.fsync(stream.fileno())

    def vanished(self) -> dict[str, Sentence]:
        """Trees accepted here that the file has lost, as when an editor saves an older copy."""
        with self._lock:
            entries = self.entries()
            if any(entry.fault for entry in entries):
                return {}
            present = {entry.key for entry in entries}
            return {key: tree for key, tree in self._accepted.items() if key not in present}

    def settle_vanished(self, restore: bool) -> None:
        with self._locked():
            for key, tree in self.vanished().items():
                if restore:
                    self.store(key, tree, None)
                else:
                    del self._accepted[key]


def _with_own_id(tree: Sentence, taken: set[str | None]) -> Sentence:
    """Two texts may both count their sentences from 1, but ids in one file must differ."""
    first = tree.sent_id or "1"
    sent_id, number = first, 1
    while sent_id in taken:
        sent_id = f"{first}_{(number := number + 1)}"
    kept = tree if sent_id == tree.sent_id else tree.without_comment("sent_id")
    return kept.with_identity(sent_id)
