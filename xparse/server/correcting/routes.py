"""The page's requests about one sentence. Every decision is on disk before it is answered."""

from collections.abc import Callable
from typing import Any, Literal

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from xparse.corpus.ud_checks import objections
from xparse.server.correcting.corpus import decisions
from xparse.server.correcting.desk import Answer, Desk
from xparse.server.correcting.differences import differences
from xparse.server.correcting.drafts.fixing import as_written
from xparse.server.correcting.requests import Acceptance, Change, Note, Onward, Place, writable
from xparse.server.correcting.session import AnnotationSession
from xparse.server.guard import EDITING
from xparse.server.service import Service


def sentence_routes(service: Service, session: AnnotationSession) -> APIRouter:
    routes, corpus = APIRouter(prefix=EDITING), session.corpus
    desk = Desk(session, service.max_words, service.valid)

    def held(work: Callable[[], Any], mine: str, is_careful: bool) -> JSONResponse:
        with session.store.held(is_careful):
            try:
                found = work()
            except decisions.Conflict as conflict:
                own = as_written(desk.sentence(mine)) if mine else conflict.theirs
                details = {"version": conflict.version, "isOfFile": conflict.is_of_file}
                return JSONResponse(
                    details | {"differences": differences(conflict.theirs, own)}, 409
                )
            session.start_learning()
        return JSONResponse(found)

    async def answer(
        work: Callable[[], Any], mine: str = "", is_careful: bool = False
    ) -> JSONResponse:
        """`mine` is the page's own sentence, to compare with another's."""
        return await service.run(held, work, mine, is_careful)

    def onward(asked: Onward) -> Answer | None:
        key = session.last_worked_on() if asked.resume else None
        if key is None and asked.after is not None:
            place = session.following(asked.after)
        else:
            place = corpus.outline.places.get(key or session.next() or "")
        return None if place is None else desk.open(place)

    @routes.post("/next")
    async def next_sentence(asked: Onward) -> JSONResponse:
        return await answer(lambda: onward(asked))

    @routes.post("/open")
    async def open_sentence(asked: Place) -> JSONResponse:
        return await answer(lambda: desk.open(desk.place_of(asked)))

    @routes.post("/change")
    async def change_sentence(asked: Change) -> JSONResponse:
        return await answer(lambda: desk.change(asked), asked.draft)

    @routes.post("/accept")
    async def accept(asked: Acceptance) -> JSONResponse:
        tree = desk.sentence(asked.tree)
        if not asked.anyway and (found := objections(tree)):
            return JSONResponse({"objections": [each._asdict() for each in found]}, 422)
        return await answer(lambda: desk.accept(asked, tree), asked.tree, is_careful=True)

    async def decided(asked: Place, decide: Callable[..., None], *arguments: Any) -> JSONResponse:
        def work() -> Answer | None:
            decide(corpus, row := desk.row_of(asked), *arguments)
            is_gone = row.key not in corpus.outline.places
            return onward(Onward()) if is_gone else desk.open(corpus.place(row.key, asked.place))

        return await answer(work, is_careful=True)

    @routes.post("/withdraw")
    async def withdraw(asked: Place) -> JSONResponse:
        return await decided(asked, decisions.withdraw)

    @routes.post("/discard")
    async def discard(asked: Place) -> JSONResponse:
        return await decided(asked, decisions.discard)

    @routes.post("/note")
    async def note(asked: Note) -> JSONResponse:
        return await decided(asked, decisions.set_note, writable(asked.text))

    @routes.post("/step/{move}")
    async def undo(move: Literal["undo", "redo"], here: Place) -> JSONResponse:
        return await answer(lambda: desk.undo(move, here), is_careful=True)

    return routes
