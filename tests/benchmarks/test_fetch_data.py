"""fetch_data.py on made-up repositories, in a folder and behind a server on loopback."""

import gzip
import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from scripts.benchmarks.data.fetching.building import CONVERTING, EXACT
from scripts.benchmarks.data.fetching.command import main
from scripts.benchmarks.data.fetching.manifest import published
from xparse.corpus.bibles.verses import book_paths
from xparse.corpus.fetching import origins
from xparse.corpus.scripture.versification import original_verses


def trees(numbers):
    return "".join(f"# sent_id = {n}\n1\tw\t_\tX\t_\t_\t0\troot\t_\t_\n\n" for n in numbers)


def osis(**verses):
    body = "".join(f'<verse osisID="{k.replace("_", ".")}">{v}</verse>' for k, v in verses.items())
    return (
        f"<osis><osisText><header><refSystem>Bible.KJV</refSystem></header>{body}</osisText></osis>"
    )


def form(number, clean="y", heads="1 -1 # zup *TOP*\n2 1 # mi-ka zup"):
    questions = [
        "(S (NP (PRP We)) (VP (VBP can) (VB hop)))\n\n(S+hop (NP+We (PRP We)))",
        "We can hop\n1 3 # We hop\n2 3 # can hop\n3 -1 # hop *TOP*",
        "1 1 # zup hop.POT\n2 2 # mi-ka 1-PL\n 2.1 2.1 # mi 1",
        "1 3,2 # hop.POT hop,can x\n2 1 # 1-PL We\n 2.2 3 # -PL hop\n#a remark",
        heads,
    ]
    return (
        f"####\nIgt_id={number} flag=0\nzup mi-ka\nhop.POT 1-PL\nWe can hop\n\n"
        f"#### Q1: clean? Answer: {clean}\n"
    ) + "".join(
        f"\n#### Q{n}: title\n{body}\n\n## Q{n}: right? Answer: n\n"
        for n, body in enumerate(questions, 2)
    )


EBIBLE = {("GEN", 1, 1): "Old.", ("JHN", 2, 1): "Two verses.", ("JHN", 2, 2): "<range>"}
REPOSITORY = {
    "all.conllu": trees(range(45)),
    **dict.fromkeys(book_paths("xx/{osis}.xml"), osis()),
    **dict.fromkeys(book_paths("tx/{code}.tx"), ""),
    "tx/JUD.tx": "1 T\nJude\nT\n1\n_Title\n1 One ,40 days. 22 Two\n.more.\n",
    "words.tsv": 'ba|bat|b a|ab\t<i>noun</i><br><ol><li>(old) a "cow"; ox</li><li>no</li></ol>\n',
    "xx/gen.xml": "never read",
    "xx/acts.xml": osis(Acts_1_1="One.", Acts_1_2="Two.", Acts_1_3="Three.", Acts_19_41="Own."),
    "xx/mark.xml": osis(Mark_1_1="It`s <note>no</note> a\n wo\xadrd.", Mark_1_2=" "),
    "usfm/60_JASX.usfm": "\\id JAS\n\\c 1\n\\s Title\n\\p\n\\v 1-2 Hi\\f + \\ft no\\f* all.\n",
    "ces.xml": '<cesDoc><seg id="b.EST.1.1">Old.</seg><seg id="b.PHI.1.1">\n New.</seg></cesDoc>',
    "corpus/x.txt": "".join(f"{EBIBLE.get(verse, '')}\n" for verse in original_verses()),
    "a+b/forms": form(7) + form(8, "n") + form(9, heads="1 2 # a b\n2 1 # b a")
    + form(10, heads="1 -1 # a\n2 1,1 # b") + form(11, heads="1 -1 # a"),
}  # fmt: skip
# The file, its path in the repository, its recipe, and what it must hold.
FILES = [
    ("ud/copy.conllu", "all.conllu", "copy", trees(range(45))),
    ("ud/copy.conllu.gz", "all.conllu", "copy", trees(range(45))),
    ("ud/cut.conllu", "all.conllu", "blocks 1,2 of 3", trees([*range(10, 30), *range(40, 45)])),
    ("ud/even.conllu", "all.conllu", "words 12 by 2", trees([*range(10), 20, 21])),
    (
        "more/rest.conllu",
        "all.conllu",
        "words after 27 by 2",
        trees([*range(12, 20), *range(30, 40)]),
    ),
    ("more/sample.conllu", "all.conllu", "sample", trees(range(45))),
    ("more/th.tsv", "tx/{code}.tx", "numbered", "JUD.1.1\tOne 40 days.\nJUD.1.2\tTwo more.\n"),
    (
        "more/words.tsv",
        "words.tsv",
        "dictionary",
        "headword\tpart of speech\tgloss\tforms\nba\tnoun\ta cow\tab bat\n",
    ),
    (
        "bible/osis.tsv",
        "xx/{osis}.xml",
        "osis 0060=0027 00AD= gap=ACT.1.2 gap=ACT.19.1",
        "MAR.1.1\tIt's a word.\nACT.1.1\tOne.\nACT.1.3\tTwo.\nACT.1.4\tThree.\nACT.19.41\tOwn.\n",
    ),
    ("bible/usfm.tsv", "usfm/60_JASX.usfm", "usfm", "JAM.1.1\tHi all.\n"),
    ("bible/ces.tsv", "ces.xml", "ces", "PHI.1.1\tNew.\n"),
    ("bible/ebible.tsv", "corpus/x.txt", "ebible", "JOH.2.1\tTwo verses.\n"),
    ("igt/align", "a+b/forms", "questionnaire links", "0-1 1-0 2-0\n"),
    (
        "igt/gold.conllu",
        "a+b/forms",
        "questionnaire gold",
        "# sent_id = odin-7\n# text = zup mi-ka\n# text_en = We can hop\n"
        "1\tzup\t_\t_\t_\t_\t0\troot\t_\tGloss=hop.POT\n2\tmi-ka\t_\t_\t_\t_\t1\tdep\t_\tGloss=1-PL\n\n",
    ),
    (
        "igt/en.conllu",
        "a+b/forms",
        "questionnaire english",
        "# sent_id = odin-7\n# text = We can hop\n1\tWe\t_\t_\tPRP\t_\t3\tdep\t_\t_\n"
        "2\tcan\t_\t_\tVBP\t_\t3\tdep\t_\t_\n3\thop\t_\t_\tVB\t_\t0\troot\t_\t_\n\n",
    ),
]


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        super().do_GET()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def repository(tmp_path):
    for name, text in REPOSITORY.items():
        (path := tmp_path / "mirror/o/r/c" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return tmp_path / "mirror/o/r/c"


@pytest.fixture(autouse=True)
def server(repository, tmp_path, monkeypatch):
    """It stands in for the default addresses too, so that no test can leave the machine."""
    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "mirror")) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(origins, "DEFAULT_BASE_URL", server.url)
        monkeypatch.setattr(origins, "RETRY_DELAYS", ())
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("XPARSE_DATA", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fetch(tmp_path, capsys):
    rows = [
        [file, "o/r", "c", path, recipe, "CC0", "us", hashlib.sha256(text.encode()).hexdigest()]
        for file, path, recipe, text in FILES
    ]
    (manifest := tmp_path / "manifest.tsv").write_text("".join("\t".join(r) + "\n" for r in rows))

    def call(*arguments, out=tmp_path / "out"):
        status = main(list(map(str, [out, "--manifest", manifest, *arguments])))
        return status, *capsys.readouterr()

    return call


@pytest.mark.parametrize("origin", ["folder", "url", "default"])
def test_every_recipe_gives_its_file(fetch, server, tmp_path, origin):
    mirror = {"folder": ["--mirror", tmp_path / "mirror"], "url": ["--mirror", server.url]}
    status, out, err = fetch(*mirror.get(origin, []))
    for file, _, _, text in FILES:
        found = (tmp_path / "out/data" / file).read_bytes()
        assert (gzip.decompress(found) if file.endswith(".gz") else found).decode() == text
    assert (status, err) == (0, "") and f"{len(FILES)} of {len(FILES)} files" in out
    assert bool(server.requests) == (origin != "folder")
    assert not [path for path in server.requests if "GEN" in path.upper()]


def test_a_failure_spares_the_others_and_a_second_run_fetches_only_the_rest(
    fetch, server, repository, tmp_path
):
    hidden = (repository / "xx/mark.xml").read_bytes()
    (repository / "xx/mark.xml").unlink()
    status, out, err = fetch("--only", "bible/osis.tsv", "ud")
    assert status == 1 and "bible/osis.tsv: cannot fetch" in err and "404" in err
    assert "4 of 5 files" in out and out.endswith("otherwise):\n  bible/osis.tsv\n")
    assert list(tmp_path.rglob("*.tmp")) == []
    (repository / "xx/mark.xml").write_bytes(hidden)
    server.requests.clear()
    assert fetch("--only", "bible/osis.tsv", "ud")[0] == 0
    assert server.requests == [f"/o/r/c/{path}" for path in book_paths("xx/{osis}.xml")[1:]]
    again = "--only", "bible/osis.tsv", "--mirror", tmp_path / "out/downloads"
    assert fetch(*again, out=tmp_path / "other")[0] == 0


@pytest.mark.parametrize("is_local", [True, False])
@pytest.mark.parametrize("file", ["ud/copy.conllu", "ud/cut.conllu"])
def test_a_treebank_with_the_wrong_checksum_is_refused(fetch, repository, tmp_path, file, is_local):
    (repository / "all.conllu").write_text(trees(range(44)))
    status, _, err = fetch("--only", file, *["--mirror", tmp_path / "mirror"] * is_local)
    assert status == 1 and "all.conllu" in err and "wrong checksum" in err
    assert not (tmp_path / "out/data" / file).exists()


def test_a_conversion_that_differs_is_kept_and_reported(fetch, repository, tmp_path):
    (repository / "ces.xml").write_text(REPOSITORY["ces.xml"].replace("New", "Newer"))
    status, out, _ = fetch("--only", "bible/ces.tsv")
    assert status == 0 and "0 of 1 files" in out and out.endswith("may differ):\n  bible/ces.tsv\n")
    assert "Newer" in (tmp_path / "out/data/bible/ces.tsv").read_text()
    assert fetch("--only", "bible/ces.tsv", "--check")[0] == 1


def test_a_damaged_file_is_found_and_made_again(fetch, server, tmp_path):
    fetch("--only", "ud")
    (path := tmp_path / "out/data/ud/copy.conllu.gz").write_bytes(path.read_bytes()[:30])
    server.requests.clear()
    status, out, _ = fetch("--check")
    assert status == 1 and "differs\tud/copy.conllu.gz" in out and "missing\tigt/align" in out
    assert fetch("--only", "ud")[0] == fetch("--only", "ud", "--check")[0] == 0
    assert server.requests == []


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("ces.xml", "<html>Log in</html>", "ces.xml: has no verse"),
        ("a+b/forms", "<html>Log in</html>", "forms: has no clean example"),
        ("words.tsv", "<html>Log in</html>", "words.tsv: has no entry"),
    ],
)
def test_a_faulty_file_is_named(fetch, repository, tmp_path, name, text, cause):
    (repository / name).write_text(text)
    file = next(file for file, path, *_ in FILES if path == name)
    status, _, err = fetch("--only", file, "--mirror", tmp_path / "mirror")
    assert status == 1 and cause in err


def test_faulty_arguments_are_refused(fetch, tmp_path):
    (tmp_path / "short.tsv").write_text("a\tb\n")
    for outcome, cause in [
        (fetch("--only", "bib"), "its folders are bible, igt, more, ud"),
        (fetch("--mirror", tmp_path / "nowhere"), "nowhere: no such folder"),
        (fetch("--manifest", tmp_path / "short.tsv"), "short.tsv:1: expected the columns"),
        (fetch("--mirror", tmp_path / "mirror", out=tmp_path / "mirror"), "is an input"),
    ]:
        assert outcome[0] == 2 and cause in outcome[2]


def test_the_manifest_is_pinned_and_credited():
    entries = published()
    assert len({entry.file for entry in entries}) == len(entries) > 0
    for entry in entries:
        assert entry.kind in EXACT | CONVERTING and entry.licence and entry.credit
        assert (len(entry.commit), len(entry.sha256)) == (40, 64)
