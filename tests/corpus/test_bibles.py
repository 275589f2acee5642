"""`bible:NAME`, against a mirror in a folder and behind a server on loopback."""

import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from helpers.mirrors import COMMIT, lines, verses, write_mirror

from xparse.corpus.bibles.catalog import DEFAULT, all_bibles, find_bibles
from xparse.corpus.bibles.verses import new_testament
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.language_codes import find_language, language_name
from xparse.corpus.named import language_of_text
from xparse.corpus.treebanks.catalog import catalog
from xparse.support.errors import InputError


@pytest.fixture
def mirror(sample, tmp_path, monkeypatch):
    monkeypatch.setenv("XPARSE_CACHE", str(tmp_path / "cache"))
    return write_mirror(sample, tmp_path / "mirror", monkeypatch)


def names(spec):
    return [bible.name for bible in find_bibles(spec)]


def test_names():
    assert names("bible:default") == list(DEFAULT)
    assert names("default-en-Czech") == [n for n in DEFAULT if n[:2] not in ("en", "cs")]
    assert names("fr") == names("fra") == names("French") == ["fr_segond"]
    assert names("eng-web") == ["eng-web"] and names("engdby") == ["engDBY"]
    assert len({bible.name.lower() for bible in all_bibles()}) == len(all_bibles())
    with pytest.raises(InputError, match=r"Swahili has several .* bible:swhonen"):
        names("sw")
    with pytest.raises(InputError, match="did you mean de_luther"):
        names("de_luter")


def test_every_catalogued_file_tells_its_language_and_that_has_a_name():
    files = [(bible.file_name, bible.language) for bible in all_bibles()]
    for name, language in [*files, *((file.name, file.language) for file in catalog())]:
        assert language_of_text(name) == find_language(language) == language
        assert language_name(language) != language
    for file in catalog():
        assert find_language(language_name(file.language)) == file.language


def test_the_list_shows_licences(cli):
    rows = cli("data", "--bibles", "wol").out.splitlines()[1:]
    assert [row.split()[0] for row in rows] == ["bible:wo_nt", "bible:wol2010", "bible:wolmbs"]
    assert all("CC" in row for row in rows) and cli("data", "--bibles", "Elvish").status == 2


def test_translations_come_through_a_server_and_then_from_the_cache(cli, mirror, sample):
    handler = partial(SimpleHTTPRequestHandler, directory=mirror)
    with HTTPServer(("127.0.0.1", 0), handler) as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        outcome = cli("data", "bible:default", "bible:porx", "--base-url", url)
        server.shutdown()
    assert outcome.err.startswith("To download") and "bible:default: 2 files" in outcome.err
    shutil.rmtree(mirror)
    assert outcome.out.split() == list(map(str, expand_paths(["bible:default", "bible:pt"])))
    for name, code in (("fr_toy", "fr"), ("porx", "pt")):
        expected = lines(verses(sample / "sources" / f"{code}.conllu")).replace("MAR.", "MRK.")
        assert cli("convert", f"bible:{name}").out.replace("MAR.", "MRK.") == expected


def test_commands_take_a_name_for_a_file(cli, mirror):
    assert len(cli("align", "bible:en", "bible:porx").out.splitlines()) == 30
    assert "stands for 2 files" in cli("convert", "bible:default").err


@pytest.mark.parametrize(("name", "file"), [("en", "en/JUD.usfm"), ("porx", "porx.txt")])
def test_another_text_is_refused(cli, mirror, tmp_path, name, file):
    next(mirror.rglob(file)).write_text("<html>Log in</html>")
    outcome = cli("data", f"bible:{name}")
    assert outcome.status == 2 and "checksum" in outcome.err
    assert {p.name for p in (tmp_path / "cache").rglob("*") if p.is_file()} <= {"vref.txt"}


def test_a_damaged_copy_is_made_again_from_a_clone(mirror, monkeypatch):
    english, portuguese = expand_paths(["bible:en", "bible:porx"])
    damaged = {path: path.read_bytes() for path in (english, portuguese.with_name("vref.txt"))}
    for path in damaged:
        path.write_text("damaged")
    (mirror / "o/bibles" / COMMIT).rename(mirror / "clone")
    expand_paths(["bible:en", "bible:porx"])
    assert {path: path.read_bytes() for path in damaged} == damaged


def test_the_changes_of_a_recipe(tmp_path):
    (path := tmp_path / "book.usfm").write_text(
        "\\id 3JN\n\\c 1\n\\v 1 :\n\\v 2 a\\f + \\ft no\\f*b\\f + \\ft no\\f*, c (Ps 2:7) (d)\n"
    )
    recipe = "usfm drop=3JN.1.1 gap=3JN.1.2 3JN>JAS spaced-notes references 0063=0043"
    assert new_testament(recipe, [path]) == "JAM.1.3\ta b, C (d)\n"
    with pytest.raises(InputError, match="unknown change 'gap=x'"):
        new_testament("usfm gap=x", [path])
