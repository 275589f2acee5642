"""`/models` and `/process`."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from xparse import __version__
from xparse.corpus.sentence import Sentence
from xparse.parsing.parser import BaseParser
from xparse.server.service import Service
from xparse.server.udpipe.inputs import read_input
from xparse.server.udpipe.outputs import writer_for
from xparse.support.batches import chunks
from xparse.support.errors import InputError

# Others get their turn between these, so a long document does not stop the page.
_WORDS_A_TURN = 1_000
_MOST_FIELDS = 100


def _decoded(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("The request is not in UTF-8.") from None


def _pairs(encoded: bytes) -> dict[str, str]:
    try:
        pairs = parse_qsl(_decoded(encoded), True, errors="strict", max_num_fields=_MOST_FIELDS)
    except ValueError:
        raise InputError(
            f"The request is not in UTF-8, or has over {_MOST_FIELDS} fields."
        ) from None
    return dict(pairs)


async def _parameters(request: Request) -> dict[str, str]:
    found = _pairs(request.scope["query_string"])
    kind = request.headers.get("content-type", "").lower()
    if kind.startswith("multipart/form-data"):
        body = await request.body()  # the guard has limited its size
        async with request.form(max_fields=_MOST_FIELDS, max_part_size=1 << 62) as form:
            for name, value in form.multi_items():
                # Starlette falls back on Latin-1 for a field that is no file.
                if isinstance(value, str) and not (value.isascii() or value.encode() in body):
                    raise InputError(f"The field {name[:60]!r} is not in UTF-8.")
                found[name] = value if isinstance(value, str) else _decoded(await value.read())
    elif not kind or kind.startswith("application/x-www-form-urlencoded"):
        found |= _pairs(await request.body())
    elif body := await request.body():
        found.setdefault("data", _decoded(body))
    return found


def _sentences(given: Mapping[str, str], service: Service) -> list[Sentence]:
    if "data" not in given:
        raise InputError("Required argument 'data' is missing.")
    kind = given.get("input") or "conllu"
    kind = f"generic_tokenizer={given['tokenizer']}" if "tokenizer" in given else kind
    data = unicodedata.normalize("NFC", given["data"]).removeprefix("\ufeff")
    sentences = list(read_input(data, kind, service.parser.tokenizer))
    if (longest := max(map(len, sentences), default=0)) > service.max_words:
        raise InputError(
            f"A sentence has {longest:,} words, and the limit is {service.max_words:,}."
        )
    return sentences


def _annotated(
    parser: BaseParser, sentences: Sequence[Sentence], tag: bool, parse: bool
) -> list[Sentence]:
    """Tags, lemmas and features are the tagger's. Without it, the tree follows the given tags."""
    parsed = parser.parse((s.unannotated(keep_tags=not tag) for s in sentences), keep=not tag)
    return [
        _with_tagging(found if parse else given, found if tag else given)
        for given, found in zip(sentences, parsed, strict=True)
    ]


def _with_tagging(tree: Sentence, tagged: Sentence) -> Sentence:
    return replace(tree, tags=tagged.tags, lemmas=tagged.lemmas, feats=tagged.feats)


def udpipe_routes(service: Service) -> APIRouter:
    routes, name = APIRouter(), service.name
    parts = ["tokenizer", *["tagger"] * (not service.first.needs_tags), "parser"]

    @routes.api_route("/models", methods=["GET", "POST"])
    def models() -> JSONResponse:
        return JSONResponse({"models": {name: parts}, "default_model": name})

    @routes.api_route("/process", methods=["GET", "POST"])
    async def process(request: Request) -> JSONResponse:
        given = await _parameters(request)
        # As in UDPipe, a name may be cut short at a hyphen.
        if (model := given.get("model")) and not f"{name}-".startswith(f"{model}-"):
            raise InputError(f"Requested model {model[:60]!r} does not exist.")
        tag, parse = (given.get(step, "none") != "none" for step in ("tagger", "parser"))
        if tag and "tagger" not in parts:
            raise InputError("The requested model does not contain a tagger.")
        write = writer_for(given.get("output") or "conllu")
        sentences = await run_in_threadpool(_sentences, given, service)
        if tag or parse:
            parser = service.parser
            sentences = [
                sentence
                for chunk in chunks(sentences, len, _WORDS_A_TURN)
                for sentence in await service.run(_annotated, parser, chunk, tag, parse)
            ]
        result = await run_in_threadpool(write, sentences)
        thanks = [f"xparse {__version__}"]
        return JSONResponse({"model": name, "acknowledgements": thanks, "result": result})

    return routes
