import json
import shutil
from pathlib import Path

import pytest

from xparse import InputError, Parser
from xparse.corpus.reader import read_sentences
from xparse.parsing.manifest import read_manifest, write_manifest

FORMATS = Path(__file__).parents[1] / "data" / "formats"
COMPACT, FULL = FORMATS / "compact-v1", FORMATS / "export-v3"


@pytest.fixture
def text(english, tmp_path):
    path = tmp_path / "text.txt"
    path.write_text("".join(f"{each.sentence.surface_text()}\n" for each in english), "utf-8")
    return path


def test_it_reports_and_records_the_agreement(cli, chars, text, tmp_path):
    chars.save(tmp_path / "full")
    done = cli("export", tmp_path / "full", "-o", tmp_path / "small", "--text", text, "--float32")
    assert done.status == 0 and done.out.count("100.0%") == 5
    assert Parser.load(tmp_path / "small").card["compact"]["agreement"]["lemma"] == 100
    assert "compact parser" in (tmp_path / "small" / "README.md").read_text("utf-8")
    assert cli("parse", tmp_path / "small", text).out == cli("parse", tmp_path / "full", text).out


def test_distilling_gives_a_chars_parser_that_follows_its_teacher(cli, text, tmp_path, monkeypatch):
    monkeypatch.setattr("xparse.compacting.distilling._MOST_STEPS", 25)
    teacher = FORMATS / "export-v1-transformer"
    done = cli("export", teacher, "-o", tmp_path / "small", "--text", text, "--distil")
    assert done.status == 0 and "much will be lost" in done.err
    student = Parser.load(tmp_path / "small")
    assert student.transformer is None and student.card["compact"]["agreement"]["tag"] > 70


def test_what_would_lose_something_is_refused(cli, text, tmp_path):
    full = shutil.copytree(FULL, tmp_path / "full")
    (tmp_path / "empty.txt").write_text("\n")
    for arguments, message in [
        ((full, "-o", full), "would destroy it"),
        ((FULL, "-o", full), "is a full export"),
        ((FULL, "-o", tmp_path), "is not an exported parser"),
        ((FULL, "-o", tmp_path / "m", "--distil"), "needs --text"),
        ((FULL, "-o", tmp_path / "m", "--distil", "--text", text), "no transformer"),
        ((FULL, "-o", tmp_path / "m", "--text", tmp_path / "empty.txt"), "empty.txt"),
        ((COMPACT, "-o", tmp_path / "m"), "needs the full export"),
    ]:
        done = cli("export", *arguments)
        assert done.status == 2 and message in done.err
    assert not (tmp_path / "m").exists() and Parser.load(full)


def test_what_needs_the_full_export_says_so(cli, text, tmp_path):
    done = cli("adapt", COMPACT, "--text", text, "-o", tmp_path / "m")
    assert done.status == 2 and "needs the full export" in done.err
    with pytest.raises(InputError, match="needs the full export"):
        Parser.load(COMPACT).adapt(text="a b")
    with pytest.raises(InputError, match="runs on the CPU"):
        Parser.load(COMPACT, "cuda")


def test_format_1_parses_as_it_did_and_can_be_saved_again(tmp_path):
    expected, parser = list(read_sentences(FORMATS / "compact-v1.conllu")), Parser.load(COMPACT)
    parser.save(tmp_path / "copy")
    for each in (parser, Parser.load(tmp_path / "copy")):
        assert isinstance(each, Parser)
        assert each.parse(s.unannotated().without_morphology() for s in expected) == expected


def test_a_damaged_or_newer_one_is_refused(tmp_path):
    folder = shutil.copytree(COMPACT, tmp_path / "m")
    write_manifest(read_manifest(folder) | {"compact": 2}, folder)
    with pytest.raises(InputError, match=r"compact format 2.*upgrade"):
        Parser.load(folder)
    (folder / "labels.onnx").write_bytes(b"")
    with pytest.raises(InputError, match=r"labels\.onnx: is truncated"):
        Parser.load(folder)


@pytest.mark.parametrize("export", [COMPACT, FORMATS / "export-v1-transformer"])
def test_line_endings_from_git_alter_nothing_but_an_edit_does(export, tmp_path):
    folder = shutil.copytree(export, tmp_path / "m")
    for file in folder.rglob("*.json"):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert Parser.load(folder).parse("a dog ran") == Parser.load(export).parse("a dog ran")
    (tokenizer,) = folder.rglob("tokenizer.json")
    tokenizer.write_bytes(tokenizer.read_bytes().replace(b'"a"', b'"A"'))
    with pytest.raises(InputError, match="checksum differs"):
        Parser.load(folder)


@pytest.mark.parametrize("export", [COMPACT, FORMATS / "export-v1-transformer"])
def test_a_library_that_cuts_other_pieces_is_noticed(export, tmp_path):
    Parser.load(export).save(folder := tmp_path / "m")
    manifest = json.loads((folder / "model.json").read_bytes())
    manifest.get("transformer", manifest)["probes"]["nº"].append(0)
    write_manifest(manifest, folder)
    with pytest.raises(InputError, match="cuts 'nº' into the pieces"):
        Parser.load(folder)
