"""The file of accepted trees, which other tabs, servers and editors may be changing too."""

import hashlib
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from xparse.corpus.files.lines import read_lines
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.example import blocks
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.spacing import chunks_of
from xparse.parsing.constraints import require_consistent
from xparse.server.correcting.drafts.fixing import is_complete
from xparse.server.correcting.drafts.sentences import with_comment
from xparse.server.correcting.record import count_of
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

# A place in the file, the sentence that is there, and the one that is to be. Either may be None.
Splice = tuple[int, str | None, str | None]


def fingerprint(text: str) -> str:
    """The journal stores these, so they must never change."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _key_of(text: str) -> str:
    return fingerprint(unicodedata.normalize("NFC", "".join(chunks_of(text))))


def text_key(sentence: Sentence) -> str:
    """Stands for a sentence however its words are divided, and whatever its id is."""
    return _key_of(sentence.surface_text())


def read_tree(conllu: str) -> Sentence:
    return next(parse_conll(enumerate(conllu.split("\n"), 1), "the sentence"))


@dataclass(frozen=True)
class Entry:
    """The lines between two blank ones. Those that are no sentence are kept as they are."""

    text: str
    tree: Sentence | None = None
    key: str = ""  # a text that occurs again has a number after its key
    fault: InputError | None = None

    @classmethod
    def of(cls, text: str, path: str = "", line: int = 1) -> "Entry":
        try:
            found = parse_conll(enumerate(text.split("\n"), line), path)
            tree = next(map(require_consistent, found), None)
        except InputError as fault:
            said = re.search(r"(?m)^#\s*text\s*=(.+)", text)
            return cls(text, None, _key_of(said[1]) if said else "", fault)
        return cls(text, tree, text_key(tree)) if tree else cls(text)

    @cached_property
    def version(self) -> str:
        return fingerprint(self.text)

    @cached_property
    def is_finished(self) -> bool:
        return self.tree is not None and is_complete(self.tree)

    @cached_property
    def teaches(self) -> bool:
        return self.tree is not None and (self.tree.has_tree or any(self.tree.tags))

    @cached_property
    def sent_id(self) -> str | None:
        return self.tree.sent_id if self.tree else None

    @cached_property
    def surface(self) -> str:
        return self.tree.surface_text() if self.tree else ""

    @cached_property
    def count(self) -> tuple[int, int | None]:
        return count_of(self.tree) if self.tree else (0, None)

    @property
    def text_key(self) -> str:
        return self.key.partition("-")[0]


class TreeFile:
    """A change alters some sentences of the file as it is now, and renames the result into place.

    Before that, the trees and those that they replace go to a history that only ever grows.
    The caller holds the lock.
    """

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            cause = "is not a file; --trees names one CoNLL-U file, which may be new"
            raise InputError(cause, path)
        self.path, self.history = path, path.with_name(f"{path.name}.history")
        self._entries: list[Entry] = []
        self._read_at: tuple[int, ...] = ()
        self._bytes = b""
        self._prepared: dict[str, Entry] = {}
        entries = self.entries()
        is_conllu = any(re.search(r"(?m)^(1\t|#\s*(sent_id|text)\s*=)", e.text) for e in entries)
        if not is_conllu and (fault := next((e.fault for e in entries if e.fault), None)):
            raise fault

    def stamp(self) -> tuple[int, ...]:
        try:
            status = self.path.stat()
        except FileNotFoundError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def entries(self, is_careful: bool = False) -> list[Entry]:
        """The same list for as long as the file is the same. A coarse clock may hide a change
        from one who is not careful."""
        if (stamp := self.stamp()) != self._read_at or is_careful:
            content = self.path.read_bytes() if stamp else b""
            if content != self._bytes:
                found = blocks(read_lines(self.path)) if stamp else ()
                self._take(("".join(f"{line}\n" for _, line in b) + "\n", b[0][0]) for b in found)
            self._read_at, self._bytes = stamp, content
        return self._entries

    def prepared(self, text: str) -> Entry:
        """The entry of a text that is about to be written, so that it is parsed only once."""
        self._prepared[text] = Entry.of(text)
        return self._prepared[text]

    def _take(self, texts: Iterable[tuple[str, int]]) -> None:
        known = {e.text: e for e in (*self._entries, *self._prepared.values()) if e.tree}
        self._prepared = {}
        seen: Counter[str] = Counter()
        entries = []
        for text, line in texts:
            entry = known.get(text) or Entry.of(text, str(self.path), line)
            if entry.tree:
                seen[key := entry.text_key] += 1
                key = f"{key}-{seen[key]}" if seen[key] > 1 else key
                entry = entry if key == entry.key else replace(entry, key=key)
            entries.append(entry)
        self._entries = entries

    def rewrite(self, splices: Sequence[Splice]) -> None:
        self._append_to_history("".join(text or "" for _, *texts in splices for text in texts))
        while not self._rewritten(splices):
            pass

    def _rewritten(self, splices: Sequence[Splice]) -> bool:
        texts = [entry.text for entry in self.entries(is_careful=True)]
        for place, old, new in splices:
            if old and texts[place : place + 1] != [old]:
                if old not in texts:
                    raise InputError("has just been changed by another program", self.path)
                place = texts.index(old)
            texts[place : place + bool(old)] = [new] if new else []
        mode = self.path.stat().st_mode if self.path.exists() else None
        if mode is not None and not os.access(self.path, os.W_OK):
            raise InputError("is read-only", self.path)
        content = "".join(texts)
        try:
            with open_output(self.path) as stream:
                stream.write(content)
                if self.stamp() != self._read_at:
                    raise InterruptedError
        except InterruptedError:
            return False
        if mode is not None:
            self.path.chmod(mode)
        if not any(entry.fault for entry in self._entries):  # whose lines would have moved
            self._take((text, 1) for text in texts)
            self._bytes = content.encode()
        return True

    def _append_to_history(self, text: str) -> None:
        with self.history.open("a+b") as stream:
            stream.seek(max(0, stream.tell() - 2))
            is_torn = stream.read() not in (b"", b"\n\n")  # by a kill in mid-write
            stream.write(b"\n\n" * is_torn + text.encode())
            stream.flush()
            os.fsync(stream.fileno())


def with_own_id(tree: Sentence, taken: Container[str | None]) -> Sentence:
    """Two texts may both count their sentences from 1, but ids in one file must differ."""
    first = tree.sent_id or "1"
    sent_id, number = first, 1
    while sent_id in taken:
        sent_id = f"{first}_{(number := number + 1)}"
    named = tree if sent_id == tree.sent_id else with_comment(tree, "sent_id", sent_id)
    return named.with_identity(sent_id)
