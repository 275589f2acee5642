"""The page in a real browser at the size of a small laptop, against real servers on loopback."""

import os
import shutil

import pytest
from helpers.browsing import Forked, visit
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None and not os.environ.get("CI"):
        pytest.skip("chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    context, faults = browser.new_context(viewport={"width": 1024, "height": 600}), []
    context.on("weberror", lambda error: faults.append(error.error))
    own = "http://127.0.0.1:", "blob:"
    context.on("request", lambda r: r.url.startswith(own) or faults.append(r.url))
    yield context.new_page()
    context.close()
    assert faults == []


@pytest.fixture
def opened(page, tmp_path):
    """Serves these contents of a text and of a file of trees, and opens the page."""
    servers = []

    def start(text=None, trees=None, name="text.conllu", **options):
        for file, content in ((name, text), ("trees.conllu", trees)):
            if content:
                (tmp_path / file).write_text(content, "utf-8")
        servers.append(Forked(text and tmp_path / name, tmp_path / "trees.conllu", **options))
        visit(page, servers[-1].url)
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
