"""A server that starts in a moment and can really be killed, and a page to use it with."""

import multiprocessing
import os
import signal
import socket

import httpx
import uvicorn
from playwright.sync_api import expect

from helpers.serving import service_of
from xparse.corpus.reader import read_sentences
from xparse.server.app import build_app
from xparse.server.guard import Access

expect.set_options(timeout=30_000)
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["xparse.api", "xparse.server.correcting.routes", "xparse.server.app"]
)


def _serve(listener, fuse, text, trees, options):
    def counted(write):
        def wrapped(*arguments):
            fuse.value -= 1
            if not fuse.value:
                os.kill(os.getpid(), signal.SIGKILL)
            return write(*arguments)

        return wrapped

    os.fsync, os.replace = counted(os.fsync), counted(os.replace)
    app = build_app(service_of(text, trees, **options), Access())
    uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="off")).run([listener])


class Forked:
    """It does not learn. With `fuse.value = n` it is killed at the nth write from now."""

    def __init__(self, text, trees, **options):
        self.text, self.trees, self.options, self.port = text, trees, options, 0
        self.fuse = _FORKS.RawValue("i", -1)
        self.start()
        self.url = f"http://127.0.0.1:{self.port}"
        self.client = httpx.Client(base_url=self.url, trust_env=False, timeout=120)
        self.client.headers["Connection"] = "close"

    def start(self):
        self.fuse.value = -1
        with socket.create_server(("127.0.0.1", self.port)) as listener:
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.port = listener.getsockname()[1]
            arguments = listener, self.fuse, self.text, self.trees, self.options
            self.process = _FORKS.Process(target=_serve, args=arguments, daemon=True)
            self.process.start()

    def kill(self):
        self.process.kill()
        self.process.join()

    def restart(self):
        self.kill()
        self.start()


def settled(page):
    page.wait_for_selector("body[aria-busy=false], dialog[open]", state="attached", timeout=120_000)


def press(page, *keys):
    """A key by its name, or after a colon some text to type."""
    for key in keys:
        page.keyboard.insert_text(key[1:]) if key[0] == ":" else page.keyboard.press(key)
        settled(page)


def visit(page, url):
    page.goto(url)
    settled(page)


def analysis(trees):
    return [
        list(zip(t.forms, t.tags, t.heads, t.labels, strict=True)) for t in read_sentences(trees)
    ]
