"""What the user decides about a sentence. Each decision is one step of the store."""

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.corpus.outline import Row
from xparse.server.correcting.drafts import fixing
from xparse.server.correcting.stored.journal import TREES, Change
from xparse.server.correcting.stored.tree_file import fingerprint, with_own_id
from xparse.server.correcting.text import bare
from xparse.support.errors import InputError


class Conflict(Exception):
    """The sentence is no longer as it was when the user opened it."""

    def __init__(self, version: str | None, theirs: Sentence, is_of_file: bool) -> None:
        super().__init__("this sentence has changed since you opened it")
        self.version, self.theirs, self.is_of_file = version, theirs, is_of_file


def require_current(corpus: Corpus, row: Row, version: str | None, of_file: bool = False) -> None:
    """With `of_file`, the file's tree must also be the one that the draft began from."""
    current, wanted = corpus.version(row), corpus.version(row, of_file=True)
    if version == wanted or wanted is None or (version == current and not of_file):
        return
    if row.tree and (version == current or row.key not in corpus.store["drafts"]):
        raise Conflict(wanted, row.tree, True)
    raise Conflict(current, fixing.as_written(corpus.decided(row)), False)


def draft_record(
    draft: Sentence, tree: Sentence | None, suggested: str | None, base: str | None
) -> dict[str, str | None]:
    shown = tree.to_conllu() if tree else None
    return {"draft": draft.to_conllu(), "tree": shown, "suggested": suggested, "base": base}


def base_of(corpus: Corpus, row: Row) -> str | None:
    saved = corpus.store["drafts"].get(row.key)
    return saved["base"] if saved else corpus.version(row)


def replaced(corpus: Corpus, row: Row, text: str | None) -> Change:
    entries = corpus.store.entries
    if row.entry is None or row.entry.tree is None:
        return Change(TREES, len(entries), None, text)
    place = next(n for n, entry in enumerate(entries) if entry is row.entry)
    return Change(TREES, place, row.entry.text, text)


def keep_draft(
    corpus: Corpus, row: Row, name: str, draft: Sentence, tree: Sentence, suggested: str | None
) -> None:
    is_as_stored = row.tree is not None and draft == fixing.as_draft(row.tree)
    record = None if is_as_stored else draft_record(draft, tree, suggested, base_of(corpus, row))
    corpus.store.do(name, row.key, corpus.store.change("drafts", row.key, record))


def accept(corpus: Corpus, row: Row, tree: Sentence, version: str | None) -> None:
    store = corpus.store
    taken = {entry.sent_id for entry in store.entries if entry is not row.entry}
    text = with_own_id(tree, taken).to_conllu()
    is_stored = row.entry is not None and row.entry.text == text
    if is_stored and row.key not in store["drafts"]:  # or sent again, as its answer was lost
        return
    require_current(corpus, row, version, of_file=not is_stored)
    changes = [replaced(corpus, row, text)] * (not is_stored)
    store.do("accepting the tree", row.key, changes + store.change("drafts", row.key, None))


def is_only_copy(corpus: Corpus, row: Row) -> bool:
    """Whether the row would lose its place if its sentence left the file."""
    return not row.task or row.key != row.task.key or f"{row.key}-2" in corpus.outline.places


def withdraw(corpus: Corpus, row: Row) -> None:
    """The tree leaves the file, and stays as a draft."""
    if not (row.tree and row.entry and row.entry.teaches):
        raise InputError("this sentence has no tree in the file")
    left = bare(row.tree.unannotated()).to_conllu() if is_only_copy(corpus, row) else None
    draft = corpus.decided(row) if row.key in corpus.store["drafts"] else fixing.as_draft(row.tree)
    record = draft_record(draft, fixing.as_written(draft), None, left and fingerprint(left))
    changes = [replaced(corpus, row, left), *corpus.store.change("drafts", row.key, record)]
    corpus.store.do("withdrawing the tree", row.key, changes)


def discard(corpus: Corpus, row: Row) -> None:
    corpus.store.do("discarding the draft", row.key, corpus.store.change("drafts", row.key, None))


def set_note(corpus: Corpus, row: Row, note: str) -> None:
    store, note = corpus.store, " ".join(note.split())
    inherited = (
        store.change("notes", row.task.key, None) if row.task and row.task.key != row.key else []
    )
    store.do("the note", row.key, inherited + store.change("notes", row.key, note or None))
