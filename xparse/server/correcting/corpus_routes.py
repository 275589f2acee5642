"""The page's requests about the whole text. None of them waits for the parser's thread."""

from collections import Counter
from contextlib import suppress

from fastapi import APIRouter
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from xparse.server.correcting.corpus.checking import checked
from xparse.server.correcting.corpus.conventions import Convention, planned, searched
from xparse.server.correcting.corpus.searching import MOST_LISTED, Query, Search, in_context
from xparse.server.correcting.corpus.treebank import treebank
from xparse.server.correcting.differences import differences
from xparse.server.correcting.requests import writable
from xparse.server.correcting.session import AnnotationSession
from xparse.server.guard import EDITING
from xparse.support.errors import InputError

_MOST_TALLIED, _MOST_LOSSES_SHOWN = 6, 50


class Vanished(BaseModel):
    restore: bool


def corpus_routes(session: AnnotationSession) -> APIRouter:
    routes, corpus, store = APIRouter(prefix=EDITING), session.corpus, session.store

    @routes.get("/progress")
    def progress() -> JSONResponse:
        # The page asks this regularly, so it is how the learner hears of edits to the file.
        with suppress(InputError):  # which the answer reports
            session.start_learning()
        return JSONResponse(session.progress())

    @routes.get("/text")
    def text() -> JSONResponse:
        with store.held():
            rows = corpus.outline.rows
            found = [
                (r.key, r.sent_id, r.shown.surface, corpus.state(r), corpus.note(r)) for r in rows
            ]
        return JSONResponse(found)

    @routes.get("/finished")
    def finished() -> JSONResponse:
        with store.held():
            entries = [entry for entry in store.entries if entry.tree]
        return JSONResponse([{"key": e.key, "id": e.sent_id, "text": e.surface} for e in entries])

    @routes.get("/treebank")
    def whole_treebank() -> JSONResponse:
        with store.held():
            outline, left = corpus.outline, len(corpus.unfinished())
        trees = [tree.to_conllu() for tree in treebank(outline)]
        return JSONResponse({"conllu": "".join(trees), "sentences": len(trees), "left": left})

    @routes.post("/search")
    def search(query: Query) -> JSONResponse:
        with store.held():
            sentences = searched(corpus, query)
        find = Search(query).hits
        hits = [(row, sentence, word) for row, sentence in sentences for word in find(sentence)]
        tally = Counter((s.tags[word], s.labels[word]) for _, s, word in hits)
        return JSONResponse(
            {
                "words": len(hits),
                "sentences": len({row.key for row, _, _ in hits}),
                "tally": [(*pair, count) for pair, count in tally.most_common(_MOST_TALLIED)],
                "lines": [
                    {"key": row.key, "id": row.sent_id} | in_context(sentence, word)
                    for row, sentence, word in hits[:MOST_LISTED]
                ],
            }
        )

    @routes.post("/convention")
    def convention(asked: Convention) -> JSONResponse:
        writable(asked.value)
        with store.held(is_careful=True):
            plan, mark = planned(corpus, asked), store.mark
            if asked.previewed is not None:
                if asked.previewed != mark:
                    raise InputError("the trees have changed since the preview; look at it again")
                store.do(f"changing {plan.words:,} word{'s' * (plan.words != 1)}", "", plan.changes)
        session.start_learning()
        counts = {name: getattr(plan, name) for name in ("words", "sentences", "refused")}
        return JSONResponse(counts | {"lines": plan.lines, "mark": mark})

    @routes.get("/findings")
    def findings() -> JSONResponse:
        with store.held():
            outline = corpus.outline
        return JSONResponse(checked(outline))

    @routes.get("/vanished")
    def vanished() -> JSONResponse:
        with store.held():
            losses = store.losses()[:_MOST_LOSSES_SHOWN]
        return JSONResponse(
            [
                {
                    "id": entry.sent_id,
                    "text": entry.surface,
                    "kind": "lost" if not found else "reverted" if wanted else "returned",
                    "differences": differences(found.tree, wanted.tree)
                    if found and wanted and found.tree and wanted.tree
                    else [],
                }
                for _, found, wanted, _ in losses
                if (entry := wanted or found)
            ]
        )

    @routes.post("/vanished")
    def settle_vanished(asked: Vanished) -> JSONResponse:
        with store.held(is_careful=True):
            store.settle_losses(asked.restore)
        return JSONResponse({})

    @routes.post("/save")
    def save() -> JSONResponse:
        return JSONResponse({"words": session.save().words, "folder": str(session.export)})

    return routes
