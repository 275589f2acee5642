"""With the hub's client online, but a stand-in on loopback for the hub, which has nothing."""

import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from helpers.serving import MODEL
from helpers.tiny_encoders import write_encoder
from huggingface_hub import constants

from xparse.model.hub import cached_export
from xparse.pretrained.hub_cache import cached_encoder

PROGRAM = """
from xparse import Parser
from xparse.pretrained.vectors import FrozenEncoder
from xparse.pretrained.origin import pinned

print(FrozenEncoder("some/encoder").encoder.width, len(Parser.load("hf:some/parser").parse("a")))
try:
    pinned("some/other")
except ValueError:
    pass
"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.send_error(404)

    do_HEAD = do_GET


@pytest.fixture
def snapshots(tmp_path, monkeypatch):
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path))
    folders = []
    for name in ("encoder", "parser"):
        (repository := tmp_path / f"models--some--{name}").joinpath("refs").mkdir(parents=True)
        (repository / "refs" / "main").write_text("a" * 40)
        folders.append(repository / "snapshots" / ("a" * 40))
    return write_encoder("xlmr", folders[0]), shutil.copytree(MODEL, folders[1])


def test_the_hub_is_asked_only_for_what_is_not_cached(snapshots, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        variables = {
            "HF_HUB_OFFLINE": "0",
            "HF_HUB_DISABLE_TELEMETRY": "1",
            "HF_HOME": str(tmp_path / "home"),
            "HF_HUB_CACHE": str(tmp_path),
            "HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}",
            "no_proxy": "127.0.0.1",
        }
        environment = {k: v for k, v in os.environ.items() if not k.startswith("HF_")} | variables
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True
        )
        server.shutdown()
    assert done.stdout == "8 1\n", done.stderr
    assert server.requests and all("some/other" in path for path in server.requests)


def test_a_download_that_was_broken_off_does_not_count(snapshots):
    encoder, parser = snapshots
    for file in (encoder / "tokenizer.json", encoder / "model.safetensors"):
        assert cached_encoder("some/encoder", None) == encoder
        hidden = file.rename(encoder / "hidden")
        assert cached_encoder("some/encoder", None) is None
        hidden.rename(file)
    assert cached_export("hf:some/parser") == parser
    (parser / "model.safetensors").unlink()
    assert cached_export("hf:some/parser") is None
