"""The file of trees and the journal as one: a step changes both or neither, and can be undone."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from xparse.server.correcting.stored.journal import TREES, Change, Journal, Step
from xparse.server.correcting.stored.losses import Loss, losses, name_of, written_by
from xparse.server.correcting.stored.tree_file import Entry, TreeFile, fingerprint, with_own_id
from xparse.support.errors import InputError


class Store:
    """Everything is read and changed inside `held`."""

    def __init__(self, path: Path) -> None:
        self.trees, real = TreeFile(path), path.resolve()
        self.journal = Journal(real.with_name(f"{real.name}.work"))
        real.parent.mkdir(parents=True, exist_ok=True)
        self._file_lock = FileLock(real.with_name(f".{real.name}.lock"))
        self._lock, self._depth = threading.RLock(), 0
        self.entries: list[Entry] = []
        with self.held():  # a folder that cannot be written to fails now, before any work
            pass

    @contextmanager
    def held(self, is_careful: bool = False) -> Iterator[None]:
        with self._lock, self._file_lock:
            if not self._depth:
                self.journal.catch_up()
                self.entries = self.trees.entries(is_careful)
                self._settle()
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1

    def __getitem__(self, kind: str) -> dict[str, Any]:
        return self.journal.state[kind]

    @property
    def mark(self) -> str:
        """It changes with every step, and with every edit of the file."""
        return fingerprint(f"{self.journal.position} {self.trees.stamp()}")

    def change(self, kind: str, key: str, value: Any) -> list[Change]:
        """The change to this value, if it is one."""
        before = self[kind].get(key)
        return [Change(kind, key, before, value)] * (before != value)

    def do(self, name: str, key: str, changes: Sequence[Change], after_key: str = "") -> None:
        if changes:
            self._commit("do", Step(name, key, after_key or key, list(changes)))

    def undo(self, move: str) -> tuple[Step, int]:
        """Undo or redo. Trees that were changed elsewhere since then stay, and are counted."""
        if not (steps := self.journal.done if move == "undo" else self.journal.undone):
            raise InputError(f"there is nothing to {move}")
        step = steps[-1].inverse()
        entries = self.entries if step.trees else []
        present, leaving = {e.text for e in entries}, {change.before for change in step.trees}
        staying = {name_of(e) for e in entries if e.sent_id and e.text not in leaving}

        def is_possible(change: Change) -> bool:
            if change.before:
                return change.before in present
            return name_of(Entry.of(change.after)) not in staying

        kept = [change for change in step.changes if change.kind != TREES or is_possible(change)]
        left = len(step.changes) - len(kept)
        if left and any(change.kind == "revisions" for change in kept):
            kept = []  # half a split is worse than none
        self._commit(move, step := step._replace(changes=kept))
        return step, left

    def _commit(self, move: str, step: Step) -> None:
        known = {entry.text: entry for entry in self.entries} if step.trees else {}

        def entry(text: str | None) -> Entry | None:
            return known.get(text) or self.trees.prepared(text) if text else None

        pairs = [(entry(change.before), entry(change.after)) for change in step.trees]
        written = written_by(pairs, self["written"])
        self.journal.append({"move": move, "step": step, "written": written})
        if step.trees:
            # If this fails, the next `held` finds the step pending and drops it.
            self.trees.rewrite([change[1:] for change in step.trees])
            self.journal.append({"stored": True})
            self.entries = self.trees.entries()

    def _settle(self) -> None:
        """After a kill or a full disk, the file of trees shows whether the last step was made."""
        if self.journal.pending:
            present = {entry.text for entry in self.entries}
            changes = Step.of(self.journal.pending["step"]).trees
            is_made = any(
                c.after in present if c.after else c.before not in present for c in changes
            )
            self.journal.append({"stored": is_made})

    def losses(self) -> list[Loss]:
        return list(losses(self.entries, self["written"]))

    def settle_losses(self, restore: bool) -> None:
        found, taken, changes = self.losses(), {entry.sent_id for entry in self.entries}, []
        # From the end, so that a removal moves no other, but with new trees in their order.
        for name, present, wanted, change in sorted(found, key=lambda x: x.change.key)[::-1]:
            is_renamed = not present and wanted is not None and wanted.sent_id in taken
            if restore and is_renamed and wanted and wanted.tree:
                taken.add((tree := with_own_id(wanted.tree, taken)).sent_id)
                change = change._replace(after=tree.to_conllu())
            changes += [change] * restore
            changes += self.change("written", name, None) if is_renamed or not restore else []
        self.do(
            "putting trees back" if restore else "keeping the file as it was saved", "", changes
        )
