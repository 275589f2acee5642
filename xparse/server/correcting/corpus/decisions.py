"""What the user decides about a sentence. Each decision is one step of the store."""

import uuid
from collections import Counter
from collections.abc import Sequence

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.corpus.outline import Row, revised, revision
from xparse.server.correcting.drafts import fixing
from xparse.server.correcting.drafts.enhanced import in_step
from xparse.server.correcting.stored.journal import TREES, Change
from xparse.server.correcting.stored.tree_file import fingerprint, text_key, with_own_id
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


def _base(corpus: Corpus, row: Row) -> str | None:
    saved = corpus.store["drafts"].get(row.key)
    return saved["base"] if saved else corpus.version(row)


def _replaced(corpus: Corpus, row: Row, text: str | None) -> Change:
    entries = corpus.store.entries
    if row.entry is None or row.entry.tree is None:
        return Change(TREES, len(entries), None, text)
    place = next(n for n, entry in enumerate(entries) if entry is row.entry)
    return Change(TREES, place, row.entry.text, text)


def keep_draft(
    corpus: Corpus, row: Row, name: str, draft: Sentence, tree: Sentence, suggested: str | None
) -> None:
    is_as_stored = row.tree is not None and draft == fixing.as_draft(row.tree)
    record = None if is_as_stored else draft_record(draft, tree, suggested, _base(corpus, row))
    corpus.store.do(name, row.key, corpus.store.change("drafts", row.key, record))


def accept(corpus: Corpus, row: Row, tree: Sentence, version: str | None) -> None:
    store = corpus.store
    taken = {entry.sent_id for entry in store.entries if entry is not row.entry}
    text = with_own_id(tree, taken).to_conllu()
    is_stored = row.entry is not None and row.entry.text == text
    if is_stored and row.key not in store["drafts"]:  # or sent again, as its answer was lost
        return
    require_current(corpus, row, version, of_file=not is_stored)
    changes = [_replaced(corpus, row, text)] * (not is_stored)
    store.do("accepting the tree", row.key, changes + store.change("drafts", row.key, None))


def _is_only_copy(corpus: Corpus, row: Row) -> bool:
    """Whether the row would lose its place if its sentence left the file."""
    return not row.task or row.key != row.task.key or f"{row.key}-2" in corpus.outline.places


def withdraw(corpus: Corpus, row: Row) -> None:
    """The tree leaves the file, and stays as a draft."""
    if not (row.tree and row.entry and row.entry.teaches):
        raise InputError("this sentence has no tree in the file")
    left = bare(row.tree.unannotated()).to_conllu() if _is_only_copy(corpus, row) else None
    draft = corpus.decided(row) if row.key in corpus.store["drafts"] else fixing.as_draft(row.tree)
    record = draft_record(draft, fixing.as_written(draft), None, left and fingerprint(left))
    changes = [_replaced(corpus, row, left), *corpus.store.change("drafts", row.key, record)]
    corpus.store.do("withdrawing the tree", row.key, changes)


def discard(corpus: Corpus, row: Row) -> None:
    corpus.store.do("discarding the draft", row.key, corpus.store.change("drafts", row.key, None))


def set_note(corpus: Corpus, row: Row, note: str) -> None:
    store, note = corpus.store, " ".join(note.split())
    inherited = (
        store.change("notes", row.task.key, None) if row.task and row.task.key != row.key else []
    )
    store.do("the note", row.key, inherited + store.change("notes", row.key, note or None))


def revise(
    corpus: Corpus,
    name: str,
    old: Sequence[Row],
    new: Sequence[Sentence],
    shown: Sequence[Sentence | None],
) -> str:
    """Put new sentences in the place of neighbouring old ones, and return the first's key.

    One that is a whole tree goes to the file if an old one was there. The others are drafts.
    """
    store, changes = corpus.store, []
    tasks = [row.task for row in old if row.task and row.is_in_text]
    if 0 < len(tasks) < len(old):
        raise InputError("only one of these sentences is in the text")
    staying: set[str] = set()
    if tasks:
        changes += store.change("revisions", uuid.uuid4().hex[:12], rule := revision(tasks, new))
        text = [row.task for row in corpus.outline.rows if row.task and row.is_in_text]
        staying = {task.key for task in revised(text, [rule])}
    # A sentence that the text repeats elsewhere keeps its tree.
    leaving = {row.key: row for row in old if row.key not in staying or _is_only_copy(corpus, row)}
    for row in leaving.values():
        if row.tree:
            require_current(corpus, row, corpus.version(row), of_file=True)
    filed = [_replaced(corpus, row, None) for row in leaving.values() if row.tree]
    filed.sort(key=lambda change: -change.key)
    place = filed[-1].key if filed else 0
    gone = [row.entry for row in leaving.values()]
    others = [e for e in store.entries if e.tree and not any(e is each for each in gone)]
    taken, earlier = (
        {e.sent_id for e in others},
        Counter(e.text_key for e in store.entries[:place] if e.tree),
    )
    drafts: dict[str, object] = dict.fromkeys(leaving)
    keys = []
    for draft, tree in zip(new, shown, strict=True):
        key, base = text_key(draft), None
        twin = corpus.row(key) if key in corpus.outline.places and key not in leaving else None
        if filed and (not tasks or (fixing.is_complete(draft) and not (twin and twin.tree))):
            written = with_own_id(in_step(fixing.as_written(draft), draft), taken)
            filed.append(Change(TREES, place, None, written.to_conllu()))
            taken.add(written.sent_id)
            earlier[key] += 1
            keys.append(f"{key}-{earlier[key]}" if earlier[key] > 1 else key)
            place += 1
            if fixing.is_complete(draft):
                continue
            key, base, draft.comments = keys.pop(), fingerprint(filed[-1].after), written.comments
        elif twin and (twin.tree or key in store["drafts"]):
            own = (
                corpus.decided(twin)
                if key in store["drafts"]
                else fixing.as_draft(corpus.decided(twin))
            )
            if (draft := fixing.overlaid(own, draft)) == own:
                keys.append(key)
                continue
            tree, base = None, _base(corpus, twin)
        keys.append(key)
        drafts[key] = draft_record(draft, tree, None, base)
    notes = " ".join(
        filter(None, [store["notes"].get(keys[0]), *map(corpus.note, leaving.values())])
    )
    for kind, values in (
        ("drafts", drafts),
        ("notes", dict.fromkeys(leaving) | {keys[0]: notes or None}),
    ):
        changes += [change for key, v in values.items() for change in store.change(kind, key, v)]
    store.do(name, old[0].key, filed + changes, keys[0])
    return keys[0]
