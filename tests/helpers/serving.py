"""Servers for tests: a real one on loopback, and the application in this process."""

import re
import subprocess
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from starlette.testclient import TestClient

from helpers.quick import XPARSE
from xparse import Parser
from xparse.corpus.inputs.options import ReadOptions
from xparse.server.app import build_app
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.learner import Learner
from xparse.server.correcting.rounds import LearnerSetup
from xparse.server.correcting.session import AnnotationSession
from xparse.server.correcting.stored.store import Store
from xparse.server.correcting.text import by_key, read_text
from xparse.server.guard import Access
from xparse.server.service import Service

MODEL = Path(__file__).parents[1] / "data" / "formats" / "export-v2"


class Server:
    def __init__(self, *arguments, port=0):
        command = [*XPARSE, "serve", *map(str, arguments), "--port", str(port)]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        said = []
        for line in self.process.stderr:
            said.append(line)
            if found := re.search(r"http://127\.0\.0\.1:(\d+)/\S*", line):
                self.url, self.port, self.said = found[0], int(found[1]), "".join(said)
                return
        raise AssertionError("".join(said))

    def kill(self):
        """Its stderr closes only once the learning process has ended too."""
        self.process.kill()
        return self.process.communicate(timeout=60)[1]


def client_of(service, access=None):
    app = build_app(service, access or Access())
    return TestClient(app, base_url="http://127.0.0.1:8001")


class Idle(Learner):
    def submit(self, entries):
        pass


@cache
def loaded(model):
    return Parser.load(model)


def service_of(text, trees, model=MODEL, learns=False, keep=False):
    parser = loaded(model)
    tasks = read_text(str(text), ReadOptions(), parser.tokenizer, keep) if text else []
    setup = LearnerSetup(model, "cpu", "", by_key(tasks), [])
    learner = (Learner if learns else Idle)(parser, setup)
    session = AnnotationSession(learner, Corpus(tasks, Store(trees)), trees.with_name("adapted"))
    return Service("tiny", parser, session)


@contextmanager
def correcting(text, trees, model=MODEL, learns=False, access=None, keep=False):
    service = service_of(text, trees, model, learns, keep)
    try:
        yield client_of(service, access)
    finally:
        service.session.learner.close()


def post(client, route, **body):
    answer = client.post(f"/edit/{route}", json=body)
    assert answer.status_code == 200, answer.text
    return answer.json()


def edit(client, opened, action, word=0, **more):
    """One change, sent as the page sends it."""
    sent = {name: opened[name] for name in ("key", "place", "version")}
    sent |= {name: opened["view"][name] for name in ("draft", "tree")}
    return post(client, "change", action=action, word=word, **sent, **more)


def finish(client, opened):
    sent = {name: opened[name] for name in ("key", "version", "suggested")}
    post(client, "accept", tree=opened["view"]["tree"], anyway=True, **sent)


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found
