"""The sentence in hand: opening it, changing it and accepting it. The caller holds the store."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.corpus import decisions
from xparse.server.correcting.corpus.outline import Row
from xparse.server.correcting.corpus.revising import revise
from xparse.server.correcting.drafts import fixing, sentences
from xparse.server.correcting.drafts.actions import applied
from xparse.server.correcting.record import with_record
from xparse.server.correcting.requests import Acceptance, Change, Place, sentence_of
from xparse.server.correcting.session import AnnotationSession
from xparse.server.correcting.stored.tree_file import text_key
from xparse.server.correcting.views import View, Viewer
from xparse.support.errors import InputError

Answer = dict[str, Any]


class Desk:
    def __init__(self, session: AnnotationSession, max_words: int, valid: bool) -> None:
        self.session, self.corpus, self.store = session, session.corpus, session.store
        self._viewer, self._max_words = Viewer(valid), max_words

    def sentence(self, conllu: str) -> Sentence:
        return sentence_of(conllu, self._max_words)

    def _view(self, draft: Sentence, before: Sentence | None) -> View:
        checked = self.sentence(draft.to_conllu())
        return self._viewer.view(self.session.parser, checked, before, self.corpus.labels)

    def place_of(self, asked: Place) -> int:
        if asked.key is not None:
            return self.corpus.place(asked.key, asked.place)
        if asked.place is None or not 0 <= asked.place < len(self.corpus.outline.rows):
            raise InputError("the text has no sentence there")
        return asked.place

    def row_of(self, asked: Place) -> Row:
        return self.corpus.outline.rows[self.place_of(asked)]

    def open(self, place: int) -> Answer:
        row = self.corpus.outline.rows[place]
        opened = self.corpus.open(row.key, self.session.parser.tokenizer)
        view = self._view(opened.draft, opened.shown)
        if row.key not in self.store["drafts"]:
            view.drawn["changed"] = []
        is_unaided = not opened.draft.has_tree
        return self._answer(
            place, view, opened.suggested or (view.drawn["tree"] if is_unaided else None)
        )

    def _answer(self, place: int, view: View, suggested: str | None) -> Answer:
        rows, journal = self.corpus.outline.rows, self.store.journal
        row, tags = rows[place], set(view.tree.tags)
        near = {"before": place - 1, "after": place + 1}
        return {
            "key": row.key,
            "version": self.corpus.version(row),
            "place": place,
            "total": len(rows),
            "state": self.corpus.state(row),
            "note": self.corpus.note(row),
            **{
                side: rows[n].shown.surface if 0 <= n < len(rows) else None
                for side, n in near.items()
            },
            "suggested": suggested,
            "breaks": self._breaks(view.tree)
            if row.task and row.task.is_raw and not row.tree
            else [],
            "features": {
                tag: sorted({i for f in self.corpus.features.get(tag, ()) for i in f.split("|")})
                for tag in tags
            },
            "undo": journal.done[-1].name if journal.done else None,
            "view": view.drawn,
        }

    def _breaks(self, tree: Sentence) -> list[int]:
        """Where the segmenter, with what it has learned by now, would begin a new sentence."""
        passage = self.session.parser.tokenizer.passage(tree.surface_text())
        return list(passage.breaks) if passage.forms == tree.forms else []

    def change(self, asked: Change) -> Answer:
        draft = self.sentence(asked.draft)
        if not 0 <= asked.word < len(draft):
            raise InputError("the sentence has no such word")
        shown = self.sentence(asked.tree) if asked.tree else self._view(draft, None).tree
        if shown.forms != draft.forms or not fixing.is_complete(shown):
            raise InputError("the tree on the page is not that of this sentence; reload the page")
        if asked.key is None:
            return self._view(*applied(asked, draft, shown, self.corpus.usage)).drawn
        place, name = self.place_of(asked), asked.described(draft)
        row = self._checked(self.corpus.outline.rows[place], draft)
        decisions.require_current(self.corpus, row, asked.version)
        if asked.action == "cut":
            new, before = (sentences.cut(each, asked.word) for each in (draft, shown))
            return self._revised(place, name, [row], new, before)
        if asked.action == "join":
            return self._joined(place, name, draft, shown)
        view = self._view(*applied(asked, draft, shown, self.corpus.usage))
        if text_key(view.draft) != text_key(draft):
            return self._revised(place, name, [row], [view.draft], [view.tree])
        saved = self.store["drafts"].get(row.key) or {}
        suggested = saved.get("suggested") or (None if draft.has_tree else shown.to_conllu())
        if view.draft != self.corpus.open(row.key, self.session.parser.tokenizer).draft:
            decisions.keep_draft(self.corpus, row, name, view.draft, view.tree, suggested)
        return self._answer(self.corpus.place(row.key, place), view, suggested)

    def _checked(self, row: Row, sentence: Sentence) -> Row:
        if text_key(sentence) != row.key.partition("-")[0]:
            raise InputError("the tree is not that of this sentence; reload the page")
        return row

    def _joined(self, place: int, name: str, draft: Sentence, shown: Sentence) -> Answer:
        rows = self.corpus.outline.rows[place : place + 2]
        if len(rows) < 2:
            raise InputError("no sentence follows this one")
        opened = self.corpus.open(rows[1].key, self.session.parser.tokenizer)
        second = self._view(opened.draft, opened.shown)
        new = sentences.joined(draft, second.draft)
        if rows[1].task and self.corpus.outline.places[rows[1].key] != place + 1:
            own = sentences.joined_comments(draft, rows[1].task.sentence)  # it is a repetition
            new = sentences.with_own_text(replace(new, comments=own))
        return self._revised(place, name, rows, [new], [sentences.joined(shown, second.tree)])

    def _revised(
        self, place: int, name: str, old: Sequence[Row], new: list[Sentence], shown: list[Sentence]
    ) -> Answer:
        new = [self.sentence(each.to_conllu()) for each in new]
        key = revise(self.corpus, name, old, new, shown)
        return self.open(self.corpus.place(key, place))

    def accept(self, asked: Acceptance, tree: Sentence) -> Answer:
        """Only a sentence that the parser had no tree for counts towards the curve."""
        if not fixing.is_complete(tree):
            raise InputError("every word needs a tag, a head and a relation")
        row = self._checked(self.row_of(asked), tree)
        tree = with_record(tree, self.sentence(asked.suggested)) if asked.suggested else tree
        decisions.accept(self.corpus, row, tree, asked.version)
        return {}

    def undo(self, move: str, here: Place) -> Answer:
        """It shows the sentence that the step was about."""
        step, left = self.store.undo(move)
        places = self.corpus.outline.places
        key = next((k for k in (step.after_key, here.key) if k in places), None)
        sentence = self.open(self.corpus.place(key, here.place)) if key else None
        return {"name": step.name, "left": left, "sentence": sentence}
