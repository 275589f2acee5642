"""`xparse serve`: a page for correcting trees, and UDPipe's REST protocol."""

import argparse
import gc
import logging
import os
import re
import secrets
import socket
import sys
import webbrowser
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from xparse.cli import options
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import refuse_overwriting
from xparse.support.errors import InputError

if TYPE_CHECKING:
    from xparse.corpus.tables.word_list import WordList
    from xparse.model.parser import Parser
    from xparse.parsing.parser import BaseParser
    from xparse.server.correcting.session import AnnotationSession
    from xparse.server.guard import Access
    from xparse.server.service import Service

log = logging.getLogger(__name__)

_USUAL_PORT = 8001
_PORTS_TRIED = 20


def _arguments(arguments: list[str]) -> argparse.Namespace:
    parser = options.command_parser("serve")
    add = parser.add_argument
    add("model", metavar="MODEL", help="an exported folder or hf:OWNER/NAME; it is left as it is")
    add("--text", metavar="FILE", help="the sentences to correct")
    add(
        "--trees",
        metavar="FILE",
        type=Path,
        help="the CoNLL-U file that accepted trees go to; alone, a treebank to work on",
    )
    add("--keep", action="store_true", help="start from the tags and trees that --text has")
    add(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        help="for the adapted parser; default: by --trees",
    )
    add("--words", metavar="FILE", help="a word list or a dictionary")
    add("--word-classes", metavar="FILE", help="a table of its classes' tags")
    add("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    add("--port", type=int, metavar="N", help=f"default: the first free one from {_USUAL_PORT}")
    add("--name", help="the model's name in the service; default: its folder's")
    add(
        "--allow-host",
        metavar="NAME",
        action="append",
        default=[],
        help="another name that this server is reached by, as behind a proxy",
    )
    add("--token", help="that editing needs; default: $XPARSE_TOKEN, or off this machine a new one")
    add("--max-megabytes", type=float, default=4, metavar="N", help="of a request (default: 4)")
    add("--no-valid", action="store_true", help="let the page suggest trees against UD's rules")
    add("--no-browser", action="store_true", help="do not open the page")
    options.add_device(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    if (chosen.text or chosen.output) and not chosen.trees:
        parser.error("--text and --trees go together, and -o needs --trees")
    if chosen.keep and not chosen.text:
        parser.error("--keep needs --text")
    if chosen.word_classes and not chosen.words:
        parser.error("--word-classes needs --words")
    if chosen.text == "-" or str(chosen.trees) == "-":
        parser.error("--text and --trees must be files")
    if not 0 <= (chosen.port or 0) < 1 << 16 or not 0 < chosen.max_megabytes < 1 << 20:
        parser.error("--port must be from 0 to 65535, and --max-megabytes above 0")
    chosen.token = chosen.token or os.environ.get("XPARSE_TOKEN") or None
    if chosen.token and not re.fullmatch(r"[\w.~-]+", chosen.token, re.ASCII):
        parser.error("the token may have ASCII letters, digits and . _ ~ -")
    return chosen


def main(arguments: list[str]) -> None:
    chosen = _arguments(arguments)

    import uvicorn

    from xparse.server.app import build_app
    from xparse.server.guard import Access

    most_bytes = int(chosen.max_megabytes * (1 << 20))
    access = Access(chosen.host, chosen.allow_host, chosen.token, most_bytes)
    if not access.is_local and not access.token:
        access = replace(access, token=secrets.token_urlsafe(16))
    service = _service(chosen)
    try:
        with _listening(chosen.host, chosen.port) as listener:
            config = uvicorn.Config(
                build_app(service, access),
                http="h11",
                ws="none",
                lifespan="off",  # nothing needs it, and a second Ctrl+C would end it in a traceback
                log_level="warning",
                proxy_headers=False,
                timeout_graceful_shutdown=2,
                h11_max_incomplete_event_size=most_bytes + (1 << 16),  # data may be in the address
            )
            address = _address(access, listener.getsockname()[1], service.session is not None)
            log.info("Open %s in a browser. Ctrl+C stops the server.", address)
            displays = os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}
            has_screen = sys.platform != "linux" or displays
            if not chosen.no_browser and sys.stderr.isatty() and has_screen:
                webbrowser.open(address)
            # Collections must be small, or one would stall an answer.
            gc.freeze()
            gc.set_threshold(1000)
            uvicorn.Server(config).run([listener])
    finally:
        if service.session:
            service.session.learner.close()


def _service(chosen: argparse.Namespace) -> "Service":
    from xparse.api import Parser
    from xparse.parsing.hub import export_folder
    from xparse.parsing.manifest import COMPACT, ONLY_PARSES, read_manifest

    model = export_folder(chosen.model).resolve()
    if not (chosen.trees or chosen.words):
        parser = Parser.load(model, chosen.device)
        tokenizer = parser.tokenizer.with_letters(chosen.letters)
        return _started(chosen, model, replace(parser, tokenizer=tokenizer))
    if COMPACT in read_manifest(model):
        raise InputError(ONLY_PARSES, chosen.model)
    return _learning_service(chosen, model)


def _learning_service(chosen: argparse.Namespace, model: Path) -> "Service":
    from xparse.corpus.reader import read_sentences
    from xparse.corpus.tables.word_list import WordList, read_word_list
    from xparse.model.growing import with_list
    from xparse.server.correcting.rounds import load_with_letters

    parser = load_with_letters(model, chosen.device, chosen.letters)
    words = WordList()
    if chosen.words:
        reading = options.read_options(chosen)
        text = read_sentences(chosen.text, reading, False, parser.tokenizer) if chosen.text else ()
        words = read_word_list(chosen.words, reading.encoding, chosen.word_classes, text)
        parser = with_list(parser, words)
    service = _started(chosen, model, parser)
    if chosen.trees:
        service.session = _session(chosen, model, parser, words)
    return service


def _started(chosen: argparse.Namespace, model: Path, parser: "BaseParser") -> "Service":
    from xparse.server.service import Service

    own_name = model.parent.name if model.name == "model" else model.name
    hub_name = re.fullmatch(r"hf:[^/]+/([^@]+).*", chosen.model)
    name = chosen.name or (hub_name[1] if hub_name else own_name)
    service = Service(name, parser, max_words=chosen.max_words, valid=not chosen.no_valid)
    # The first parse fills caches, which nobody should wait for.
    list(parser.analyse([Sentence.from_words("ab").annotated("XX", [None] * 2, [None] * 2)]))
    return service


def _session(
    chosen: argparse.Namespace, model: Path, parser: "Parser", words: "WordList"
) -> "AnnotationSession":
    from xparse.model.export import require_replaceable
    from xparse.server.correcting.corpus.corpus import Corpus
    from xparse.server.correcting.learner import Learner
    from xparse.server.correcting.rounds import LearnerSetup
    from xparse.server.correcting.session import AnnotationSession
    from xparse.server.correcting.stored.store import Store
    from xparse.server.correcting.text import read_text

    if parser.needs_tags:
        raise InputError("reads tags and has no tagger, so it cannot suggest trees", chosen.model)
    trees, texts = chosen.trees, [chosen.text] * bool(chosen.text)
    export = chosen.output or trees.with_name(f"{trees.name.partition('.')[0]}-parser")
    tables = [*filter(None, [chosen.words, chosen.word_classes])]
    options.protect(str(trees), texts, model, *tables)
    refuse_overwriting(trees, [model], makes_folder=True)
    advice = "name another folder with -o"
    refuse_overwriting(export, [model, *texts, trees, *tables], advice, makes_folder=True)
    if trees.resolve().is_relative_to(export.resolve()):
        raise InputError(f"would be lost when the parser is saved to {export}; {advice}", trees)
    require_replaceable(export)
    if not texts and not trees.exists():
        raise InputError(
            "does not exist; to begin a treebank, give its sentences with --text", trees
        )
    reading = options.read_options(chosen)
    text = read_text(chosen.text, reading, parser.tokenizer, chosen.keep) if texts else []
    corpus = Corpus(text, Store(trees))
    with corpus.store.held():
        tasks = {
            row.key: corpus.task(row)
            for row in corpus.outline.first_rows
            if row.is_in_text or not texts
        }
        faults = [entry.fault for entry in corpus.store.entries if entry.fault]
    if not tasks:
        raise faults[0] if faults else InputError("has no sentences; give some with --text", trees)
    for fault in faults:
        log.warning("%s. That sentence is kept as it is.", fault)
    names = [trees.name, *(Path(each).name for each in texts)]
    setup = LearnerSetup(model, chosen.device, chosen.letters, tasks, names, words)
    session = AnnotationSession(Learner(parser, setup), corpus, export)
    session.prepare()
    log.info(
        "%s has %d sentences; accepted trees go to %s", chosen.text or trees, len(tasks), trees
    )
    return session


def _listening(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = range(_USUAL_PORT, _USUAL_PORT + _PORTS_TRIED) if port is None else [port]
    for each in ports:
        try:
            listener = socket.create_server((host, each), family=family)
        except OSError as error:
            cause = (error.strerror or str(error)).partition(" (while")[0]
        else:
            # asyncio would set this only on a socket that names its protocol.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError(f"cannot listen on {host}, port {ports[-1]}: {cause}; see --host and --port")


def _address(access: "Access", port: int, is_editing: bool) -> str:
    host = socket.gethostname() if access.host in ("0.0.0.0", "::", "") else access.host
    token = f"#token={access.token}" if access.token and is_editing else ""
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/{token}"
