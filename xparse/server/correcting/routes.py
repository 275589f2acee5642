"""The page's requests. It holds the draft, so a restart of the server costs it nothing."""

import re
from contextlib import suppress
from typing import Any, Literal

from fastapi import APIRouter
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud_checks import objections
from xparse.model.constraints import require_consistent
from xparse.server.correcting import fixing, regrouping
from xparse.server.correcting.session import AnnotationSession, Opened
from xparse.server.correcting.tree_file import Conflict
from xparse.server.guard import EDITING
from xparse.server.service import Service
from xparse.server.views import Viewer
from xparse.support.errors import InputError

_UNWRITABLE = re.compile("[\r\0\ud800-\udfff]")


class Key(BaseModel):
    key: str


class Change(BaseModel):
    draft: str
    tree: str = ""
    action: Literal[
        "head", "label", "tag", "confirm", "release",
        "split", "multiword", "merge", "group", "ungroup",
    ]  # fmt: skip
    word: int  # counted from 0
    head: int = 0
    text: str = ""


class Acceptance(BaseModel):
    key: str
    version: str | None = None
    tree: str
    suggested: str | None = None
    anyway: bool = False


class Vanished(BaseModel):
    restore: bool


def _sentence(conllu: str, max_words: int) -> Sentence:
    if _UNWRITABLE.search(conllu):
        raise InputError("the sentence has a character that CoNLL-U cannot hold")
    found = list(parse_conll(enumerate(conllu.split("\n"), 1), "the sentence"))
    if len(found) != 1 or len(found[0]) > max_words:
        raise InputError(f"expected one sentence of at most {max_words:,} words")
    return require_consistent(found[0])


def _changed(change: Change, max_words: int) -> Sentence:
    draft, word = _sentence(change.draft, max_words), change.word
    if not 0 <= word < len(draft):
        raise InputError("the sentence has no such word")
    match change.action:
        case "head":
            return fixing.with_head(draft, word, change.head)
        case "label":
            return fixing.with_label(draft, word, change.text)
        case "tag":
            return fixing.with_tag(draft, word, change.text)
        case "confirm":
            return fixing.confirmed(draft, word, _sentence(change.tree, max_words))
        case "release":
            return fixing.released(draft, word)
        case "split" | "multiword":
            return regrouping.split(draft, word, change.text, change.action == "multiword")
        case "merge":
            return regrouping.merged(draft, word)
        case "group":
            return regrouping.grouped(draft, word)
        case "ungroup":
            return regrouping.ungrouped(draft, word)


def correcting_routes(service: Service, session: AnnotationSession) -> APIRouter:
    routes, viewer, limit = APIRouter(prefix=EDITING), Viewer(), service.max_words

    def view_of(draft: Sentence) -> dict[str, Any]:
        return viewer.view(session.parser, _sentence(draft.to_conllu(), limit))

    def shown(opened: Opened | None) -> JSONResponse:
        if opened is None:
            return JSONResponse(None)
        view = view_of(opened.draft)
        return JSONResponse({"key": opened.key, "version": opened.version, "view": view})

    @routes.post("/next")
    async def next_sentence() -> JSONResponse:
        return await service.run(lambda: shown(session.next()))

    @routes.post("/open")
    async def open_sentence(asked: Key) -> JSONResponse:
        return await service.run(lambda: shown(session.open(asked.key)))

    @routes.post("/change")
    async def change_sentence(change: Change) -> JSONResponse:
        return JSONResponse(await service.run(lambda: view_of(_changed(change, limit))))

    @routes.post("/accept")
    def accept(sent: Acceptance) -> JSONResponse:
        tree = _sentence(sent.tree, limit)
        if not sent.anyway and (found := objections(tree)):
            return JSONResponse({"objections": [each._asdict() for each in found]}, 422)
        suggested = _sentence(sent.suggested, limit) if sent.suggested else None
        try:
            session.accept(Opened(sent.key, tree, sent.version), suggested)
        except Conflict as conflict:
            return JSONResponse({"version": conflict.version}, 409)
        return JSONResponse({})

    @routes.get("/progress")
    def progress() -> JSONResponse:
        # The page asks this regularly, so it is how the learner hears of edits to the file.
        with suppress(InputError):  # which the answer reports
            session.start_learning()
        return JSONResponse(session.progress())

    @routes.get("/finished")
    def finished() -> JSONResponse:
        entries = [(entry.key, entry.tree) for entry in session.entries() if entry.tree]
        return JSONResponse(
            [{"key": key, "id": tree.sent_id, "text": tree.surface_text()} for key, tree in entries]
        )

    @routes.post("/vanished")
    def settle_vanished(asked: Vanished) -> JSONResponse:
        session.trees.settle_vanished(asked.restore)
        return JSONResponse({})

    @routes.post("/save")
    def save() -> JSONResponse:
        return JSONResponse({"words": session.save().words, "folder": str(session.export)})

    return routes
