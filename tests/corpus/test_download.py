import gzip
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from xparse.corpus.fetching import origins
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.treebanks import catalog
from xparse.corpus.treebanks.catalog import TreebankFile, find_files
from xparse.corpus.treebanks.sample import sample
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
            if body.startswith(b"\x1f\x8b") and self.headers["Accept-Encoding"] == "gzip":
                self.send_header("Content-Encoding", "gzip")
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
    with pytest.raises(InputError, match="'xx' is no code"):
        find_files("pud-xx")
    with pytest.raises(InputError, match="no treebank is named 'pud/test'"):
        expand_paths("ud:pud/test")


def test_the_world_and_what_may_be_left_out_of_it():
    world = set(find_files("world"))

    def left_out(name):
        return {file.treebank for file in world - set(find_files(name))}

    assert left_out("world-ga") == left_out("world-gle") == left_out("world-Irish") == {"ga_idt"}
    assert left_out("world-se-kmr") == left_out("world-sme-ku") == {"sme_giella", "kmr_mg"}
    assert left_out("world-deu") == {"de_pud", "de_gsd", "de_lit"}
    assert left_out("world-wo") == left_out("world-qqq") == set()
    bound = {file.treebank for file in world if "NC" in file.licence}
    assert {"bg_btb", "ctn_ctntb"} < bound == left_out("world/commercial")
    assert left_out("world/commercial-cy") == bound | {"cy_ccg"}


def test_a_sample_is_of_evenly_spaced_blocks():
    def trees(numbers, comment=""):
        return "".join(f"# sent_id = {n}\n{comment}1\tw\t_\n2\t_\t_\n\n" for n in numbers)

    whole = "1\t_\t_\n\n" + trees(range(205), "# text_en = no\n")
    assert sample(whole, 410) == trees(range(205))
    assert sample(whole, 119) == trees([*range(40, 60), *range(140, 160)])


def test_a_compressed_reply_is_unpacked_and_one_cut_short_is_tried_again(server, toy):
    server.replies += [(200, gzip.compress(BODY)[:-20]), (200, gzip.compress(BODY))]
    assert expand_paths("ud:xx_toy")[0].read_bytes() == BODY and len(server.requests) == 2


def test_names_need_no_quotes_in_hydra():
    from hydra.core.override_parser.overrides_parser import OverridesParser

    (override,) = OverridesParser.create().parse_overrides(["a=[ud:pud-es,ud:en_ewt/dev]"])
    assert override.value() == ["ud:pud-es", "ud:en_ewt/dev"]


def test_the_list_shows_licences(cli):
    assert any("bg_btb" in row and "BY-NC" in row for row in cli("data").out.splitlines())


def test_a_file_is_fetched_once_and_again_if_damaged(cli, server, toy):
    outcome = cli("data", "xx_toy", "--base-url", f"{server.url}/mirror/")
    (path,) = expand_paths("ud:xx_toy")
    assert (outcome.out, path.read_bytes()) == (f"{path}\n", BODY) and "CC0" in outcome.err
    assert server.requests == [f"/mirror/o/UD_Toy/{FILE.commit}/{FILE.name}"]
    path.write_bytes(b"damaged")
    assert expand_paths("ud:xx_toy")[0].read_bytes() == BODY


def test_passing_faults_are_retried(server, toy):
    server.replies += [(503, b""), (None, b""), (200, BODY[:100])]
    assert expand_paths("ud:xx_toy")[0].read_bytes() == BODY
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
    assert expand_paths("ud:xx_toy")[0].read_bytes() == BODY and not server.requests
    assert expand_paths(str(inner)) == [inner / FILE.name]


def test_a_train_file_is_found_in_any_folder_by_its_name(server, toy, tmp_path, monkeypatch):
    (folder := tmp_path / "downloads").mkdir()
    for name in ("xx_toy-ud-train.conllu", "xx_other-ud-train.conllu"):
        (folder / name).write_text("1\tja\t_\tINTJ\t_\t_\t0\troot\t_\t_\n\n")
    monkeypatch.setenv("XPARSE_DATA", str(folder))
    assert [path.name for path in expand_paths("ud:xx_toy/train")] == ["xx_toy-ud-train.conllu"]
    assert not server.requests


def test_the_catalog_matches_the_real_files(shared):
    for file in (file for file in catalog.catalog() if file.world in ("", "whole")):
        (path,) = (shared / "data").glob(f"*/{file.name}*")
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        assert (len(data), hashlib.sha256(data).hexdigest()) == (file.size, file.sha256)


LISTING = (
    b'[{"name": "wo_x-ud-train-a.conllu"}, {"name": "wo_x-ud-train-b.conllu"},'
    b' "wo_x-ud-test.conllu"]'
)


def test_any_release_is_fetched_and_held_to_its_first_checksum(server):
    server.replies.append((200, LISTING))
    first, _ = expand_paths("ud:UD_Wolof-X@r2.15/train")
    repository = "UniversalDependencies/UD_Wolof-X"
    assert server.requests[:2] == [
        f"/api/{repository}?ref=r2.15",
        f"/{repository}/r2.15/wo_x-ud-train-a.conllu",
    ]
    assert expand_paths("ud:Wolof-X@2.15/train")[0] == first and len(server.requests) == 3
    first.unlink()
    server.replies += [(200, BODY.replace(b"Hi", b"Ho"))] * 4
    with pytest.raises(InputError, match="wrong checksum"):
        expand_paths("ud:UD_Wolof-X@r2.15/train")
    with pytest.raises(InputError, match="needs a release tag"):
        expand_paths("ud:UD_Wolof-X")


def test_a_catalogued_treebank_has_a_train_split(cli, server, toy):
    server.replies += [(200, b'<a href="xx_toy-ud-train.conllu">'), (200, b"<html>Log in</html>")]
    assert cli("data", "xx_toy/train", "--base-url", server.url).status == 2
    assert cli("data", "xx_toy/train", "--base-url", server.url).out.endswith("-train.conllu\n")
    assert server.requests[0] == f"/o/UD_Toy/{FILE.commit}/"


def test_no_part_of_a_treebank_is_dropped_without_a_word(cli, server):
    parts = [f"de_hdt-ud-train-{part}.conllu" for part in ("a-1", "a-2", "b-1")]
    server.replies.append((200, str([*parts, "extra.conllu"]).encode()))
    outcome = cli("data", "UD_German-HDT@r2.15/train")
    assert [line.rpartition("/")[2] for line in outcome.out.splitlines()] == parts
    assert "left out extra.conllu" in outcome.err


def test_an_earlier_releases_list_of_files_serves_only_offline(server, tmp_path):
    (folder := tmp_path / "cache/ud/r2.15").mkdir(parents=True)
    (folder / "UD_Wolof-X.files").write_text("wo_x-ud-test.conllu\n")
    server.replies += [(404, b""), (200, BODY), (200, LISTING)]
    assert [len(expand_paths("ud:UD_Wolof-X@r2.15")) for _ in range(2)] == [1, 3]
