"""The routes and the page as one application."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from xparse.corpus.sentence import Sentence
from xparse.server.drawing import drawing
from xparse.server.guard import Access, Guard
from xparse.server.service import Service
from xparse.server.udpipe.routes import udpipe_routes
from xparse.support.errors import InputError

_MOST_WORDS_DRAWN = 2_000


class DrawRequest(BaseModel):
    text: str


def _in_plain_text(_: Request, error: Exception) -> PlainTextResponse:
    if isinstance(error, HTTPException):
        return PlainTextResponse(f"{error.detail.strip()}\n", error.status_code, error.headers)
    if isinstance(error, OSError):
        return PlainTextResponse(f"{error.filename or 'A file'}: {error.strerror or error}\n", 500)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return PlainTextResponse(f"{first['loc'][-1]}: {first['msg']}\n", 400)
    return PlainTextResponse(f"{error}\n".encode(errors="replace"), 400)


def build_app(service: Service, access: Access) -> FastAPI:
    # FastAPI's own pages would load scripts from the network.
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.add_middleware(Guard, access=access)
    for kind in (InputError, HTTPException, RequestValidationError, OSError):
        app.add_exception_handler(kind, _in_plain_text)
    app.include_router(udpipe_routes(service))
    if service.session:
        from xparse.server.correcting.corpus_routes import corpus_routes
        from xparse.server.correcting.routes import sentence_routes

        app.include_router(sentence_routes(service, service.session))
        app.include_router(corpus_routes(service.session))

    @app.get("/about")
    def about() -> JSONResponse:
        return JSONResponse({"name": service.name, "hasText": service.session is not None})

    def drawings(text: str) -> list[object]:
        parser, lines = service.parser, text.encode(errors="replace").decode().splitlines()
        sentences: list[Sentence] = [s for line in lines for s in parser.sentences_of(line)]
        if sum(map(len, sentences)) > (limit := min(service.max_words, _MOST_WORDS_DRAWN)):
            raise InputError(f"This page draws up to {limit:,} words; use xparse parse for more.")
        named = (s.with_identity(str(number)) for number, s in enumerate(sentences, 1))
        analyses = parser.analyse(named, valid=service.valid)
        return [drawing(a) | {"tree": a.sentence.to_conllu()} for a in analyses]

    @app.post("/draw")
    async def draw(asked: DrawRequest) -> JSONResponse:
        return JSONResponse(await service.run(drawings, asked.text))

    # Windows may have registered .js as plain text, which browsers refuse as a module.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True))
    return app
