import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from xparse.corpus.treebanks import catalog, origins
from xparse.corpus.treebanks.catalog import TreebankFile, find_files
from xparse.corpus.treebanks.download import resolve_data
from xparse.support.errors import InputError

BODY = b"1\tHi\t_\tINTJ\t_\t_\t0\troot\t_\t_\n\n" * 5000
FILE = TreebankFile(
    "xx_toy-ud-dev.conllu", "o/UD_Toy", "c" * 40, "CC0", len(BODY), hashlib.sha256(BODY).hexdigest()
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        status, body = self.server.replies.pop(0) if self.server.replies else (200, BODY)
        if status:  # otherwise, hang up
            self.send_response(status)
            self.send_header("Content-Length", str(len(BODY if BODY.startswith(body) else body)))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """A server on loopback, which also stands in for the default address."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.replies = [], []
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(origins, "DEFAULT_BASE_URL", server.url)
        monkeypatch.setattr(
            origins, "DEFAULT_LISTING_URL", server.url + "/api/{repository}?ref={commit}"
        )
        monkeypatch.setattr(origins, "RETRY_DELAYS", (0, 0, 0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XPARSE_CACHE", str(tmp_path / "cache"))
        monkeypatch.delenv("XPARSE_DATA", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setattr(catalog, "catalog", lambda: [FILE])


def test_names():
    assert [file.split for file in find_files("ud:en_ewt")] == ["dev", "test"]
    assert find_files("en_ewt/test") == find_files("en_ewt")[1:]
    assert find_files("pud/es") == find_files("es_pud")
    left_out = set(find_files("pud")) - set(find_files("pud-es-fr"))
    assert {file.treebank for file in left_out} == {"es_pud", "fr_pud"}
    with pytest.raises(InputError, match="did you mean en_ewt"):
        find_files("en_ewd")
    with pytest.raises(InputError, match="pud/xx"):
        find_files("pud-xx")


def test_names_need_no_quotes_in_hydra():
    from hydra.core.override_parser.overrides_parser import OverridesParser

    (override,) = OverridesParser.create().parse_overrides(["a=[ud:pud-es,ud:en_ewt/dev]"])
    assert override.value() == ["ud:pud-es", "ud:en_ewt/dev"]


def test_the_list_shows_licences(cli):
    assert any("bg_btb" in row and "BY-NC" in row for row in cli("data").out.splitlines())


def test_a_file_is_fetched_once_and_again_if_damaged(cli, server, toy):
    outcome = cli("data", "xx_toy", "--base-url", f"{server.url}/mirror/")
    (path,) = resolve_data("ud:xx_toy")
    assert (outcome.out, path.read_bytes()) == (f"{path}\n", BODY) and "CC0" in outcome.err
    assert server.requests == [f"/mirror/o/UD_Toy/{FILE.commit}/{FILE.name}"]
    path.write_bytes(b"damaged")
    assert resolve_data("ud:xx_toy")[0].read_bytes() == BODY


def test_passing_faults_are_retried(server, toy):
    server.replies += [(503, b""), (None, b""), (200, BODY[:100])]
    assert resolve_data("ud:xx_toy")[0].read_bytes() == BODY
    assert len(server.requests) == 4


@pytest.mark.parametrize(
    ("reply", "tries", "cause"), [((404, b""), 1, "404"), ((200, BODY.lower()), 4, "checksum")]
)
def test_a_failure_leaves_no_file(cli, server, toy, tmp_path, reply, tries, cause):
    server.replies += [reply] * 4
    outcome = cli("data", "xx_toy")
    assert (outcome.status, outcome.out, len(server.requests)) == (2, "", tries)
    assert cause in outcome.err and not any(path.is_file() for path in tmp_path.rglob("*"))


def test_a_local_folder_is_verified(cli, server, toy, tmp_path, monkeypatch):
    (inner := tmp_path / "release/UD_Toy").mkdir(parents=True)
    assert f"has {FILE.name}" in cli("data", "xx_toy", "--from", inner.parent).err
    (inner / FILE.name).write_bytes(BODY[1:])
    assert "checksum" in cli("data", "xx_toy", "--from", inner.parent).err
    (inner / FILE.name).write_bytes(BODY)
    monkeypatch.setenv("XPARSE_DATA", str(inner.parent))
    assert resolve_data("ud:xx_toy")[0].read_bytes() == BODY and not server.requests
    assert resolve_data(str(inner)) == [inner / FILE.name]


def test_a_train_file_is_found_in_any_folder_by_its_name(server, toy, tmp_path, monkeypatch):
    (folder := tmp_path / "downloads").mkdir()
    for name in ("xx_toy-ud-train.conllu", "xx_other-ud-train.conllu"):
        (folder / name).write_text("1\tja\t_\tINTJ\t_\t_\t0\troot\t_\t_\n\n")
    monkeypatch.setenv("XPARSE_DATA", str(folder))
    assert [path.name for path in resolve_data("ud:xx_toy/train")] == ["xx_toy-ud-train.conllu"]
    assert not server.requests


def test_the_catalog_matches_the_real_files(shared):
    for file in catalog.catalog():
        (path,) = (shared / "data").glob(f"*/{file.name}")
        data = path.read_bytes()
        assert (len(data), hashlib.sha256(data).hexdigest()) == (file.size, file.sha256)


LISTING = (
    b'[{"name": "wo_x-ud-train-a.conllu"}, {"name": "wo_x-ud-train-b.conllu"},'
    b' "wo_x-ud-test.conllu"]'
)


def test_any_release_is_fetched_and_held_to_its_first_checksum(server):
    server.replies.append((200, LISTING))
    first, _ = resolve_data("ud:UD_Wolof-X@r2.15/train")
    repository = "UniversalDependencies/UD_Wolof-X"
    assert server.requests[:2] == [
        f"/api/{repository}?ref=r2.15",
        f"/{repository}/r2.15/wo_x-ud-train-a.conllu",
    ]
    assert resolve_data("ud:Wolof-X@2.15/train")[0] == first and len(server.requests) == 3
    first.unlink()
    server.replies += [(200, BODY.replace(b"Hi", b"Ho"))] * 4
    with pytest.raises(InputError, match="wrong checksum"):
        resolve_data("ud:UD_Wolof-X@r2.15/train")
    with pytest.raises(InputError, match="needs a release tag"):
        resolve_data("ud:UD_Wolof-X")


def test_a_catalogued_treebank_has_a_train_split(cli, server, toy):
    server.replies += [(200, b'<a href="xx_toy-ud-train.conllu">'), (200, b"<html>Log in</html>")]
    assert cli("data", "xx_toy/train", "--base-url", server.url).status == 2
    assert cli("data", "xx_toy/train", "--base-url", server.url).out.endswith("-train.conllu\n")
    assert server.requests[0] == f"/o/UD_Toy/{FILE.commit}/"
