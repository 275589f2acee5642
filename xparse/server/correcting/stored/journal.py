"""Drafts, notes, sentence breaks and the steps that can be undone, as lines of JSON.

The first line holds the state so far, and each later one a step. A step that also changes the
file of trees counts only once a line `{"stored": true}` follows it.
"""

import json
import os
import uuid
from pathlib import Path
from typing import Any, NamedTuple

from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError

FORMAT_VERSION = 1
KINDS = ("drafts", "notes", "revisions", "written")
TREES = "trees"
_MOST_STEPS, _MOST_CHANGES = 500, 50_000  # that can be undone; the last step always can
_DAMAGED = "is damaged; restore the file, or move it away to go on without its drafts and notes"
_SLACK_BYTES = 8 << 20
_START_BYTES = 64  # enough for the mark that tells a rewritten journal from the one before


class Change(NamedTuple):
    kind: str
    key: Any  # for a tree, its place in the file
    before: Any
    after: Any  # None for nothing


class Step(NamedTuple):
    name: str
    key: str  # of the sentence to show when it is undone
    after_key: str  # and when it is done again
    changes: list[Change]

    @classmethod
    def of(cls, saved: list[Any]) -> "Step":
        return cls(saved[0], saved[1], saved[2], [Change(*change) for change in saved[3]])

    def inverse(self) -> "Step":
        changes = [Change(c.kind, c.key, c.after, c.before) for c in reversed(self.changes)]
        return Step(self.name, self.after_key, self.key, changes)

    @property
    def trees(self) -> list[Change]:
        return [change for change in self.changes if change.kind == TREES]


class Journal:
    """The caller holds the lock, and calls `catch_up` first, as another server may have written."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._forget()

    def _forget(self) -> None:
        self.state: dict[str, dict[str, Any]] = {kind: {} for kind in KINDS}
        self.done: list[Step] = []
        self.undone: list[Step] = []  # each as the step that undid it
        self.pending: dict[str, Any] | None = None
        self._start, self._offset, self._lines, self._first_size = b"", 0, 0, 0

    @property
    def position(self) -> tuple[bytes, int]:
        return self._start, self._offset

    def catch_up(self) -> None:
        if not self.path.exists():
            # Whoever deleted it while the server ran has not taken back any decision.
            return self._rewrite() if self._lines else None
        with self.path.open("r+b") as stream:
            start = stream.read(_START_BYTES)
            if start != self._start or stream.seek(0, os.SEEK_END) < self._offset:
                self._forget()
                self._start = start
            stream.seek(self._offset)
            for line in stream:
                try:
                    self._read(line)
                except InputError:
                    raise
                except (ValueError, LookupError, TypeError, AttributeError):
                    if line.endswith(b"\n") or not self._lines:
                        raise InputError(_DAMAGED, self.path, self._lines + 1) from None
                    stream.truncate(self._offset)  # a kill in mid-write
                    break
                self._offset, self._lines = self._offset + len(line), self._lines + 1
                if not line.endswith(b"\n"):
                    stream.seek(0, os.SEEK_END)
                    self._offset += stream.write(b"\n")
        return None

    def _read(self, line: bytes) -> None:
        if self._lines:
            return self._take(json.loads(line)) if line.strip() else None
        saved = json.loads(line)
        if (version := saved["xparse_work"]) != FORMAT_VERSION:
            cause = f"has format {version!r}, and this xparse reads format {FORMAT_VERSION}"
            raise InputError(f"{cause}; upgrade xparse", self.path)
        self.state = {kind: dict(saved[kind]) for kind in KINDS}
        self.done, self.undone = ([*map(Step.of, saved[name])] for name in ("done", "undone"))
        self._first_size = len(line)
        return None

    def _take(self, record: dict[str, Any]) -> None:
        if "stored" in record:
            pending, self.pending = self.pending, None
            if pending and record["stored"]:
                self._apply(pending)
        elif Step.of(record["step"]).trees:
            self.pending = record
        else:
            self._apply(record)

    def _apply(self, record: dict[str, Any]) -> None:
        step, move = Step.of(record["step"]), record["move"]
        values = [(c.kind, c.key, c.after) for c in step.changes if c.kind != TREES]
        for kind, key, value in [*values, *(("written", *i) for i in record["written"].items())]:
            if value is None:
                self.state[kind].pop(key, None)
            else:
                self.state[kind][key] = value
        source, target = (self.done, self.undone) if move == "undo" else (self.undone, self.done)
        del source[0 if move == "do" else -1 :]
        target += [step] * bool(step.changes)
        del target[:-_MOST_STEPS]
        while len(target) > 1 and sum(len(each.changes) for each in target) > _MOST_CHANGES:
            del target[0]

    def append(self, record: dict[str, Any]) -> None:
        """It is on disk when this returns."""
        is_long = self._offset > 2 * self._first_size + _SLACK_BYTES
        if not self._lines or (is_long and not self.pending):
            self._rewrite()
        line = _line(record)
        with self.path.open("ab") as stream:
            stream.write(line)
            stream.flush()
            os.fsync(stream.fileno())
        self._offset, self._lines = self._offset + len(line), self._lines + 1
        self._take(record)

    def _rewrite(self) -> None:
        start = {"xparse_work": FORMAT_VERSION, "mark": uuid.uuid4().hex[:12]}
        line = _line(start | self.state | {"done": self.done, "undone": self.undone})
        with atomic_path(self.path) as temporary:
            temporary.write_bytes(line)
        self._start, self._lines, self.pending = line[:_START_BYTES], 1, None
        self._offset = self._first_size = len(line)


def _line(record: dict[str, Any]) -> bytes:
    return f"{json.dumps(record, ensure_ascii=False)}\n".encode()
