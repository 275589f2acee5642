import re

from xparse import Parser


def test_the_demo_trains_adapts_and_gains(cli, tmp_path):
    outcome = cli("demo", "-o", tmp_path)
    assert outcome.status == 0, outcome.err
    alike, before, after = map(float, re.findall(r"  \d+\.\d +(\d+\.\d) +\d+\.\d\n", outcome.out))
    assert alike > 80 and after > before + 15
    assert Parser.load(tmp_path / "adapted").card["adapted to"][0]["corrected sentences"] == 20


def test_the_tutorials_files_replace_nothing(cli, tmp_path):
    assert cli("demo", "--files", tmp_path / "new").status == 0
    (tmp_path / "new" / "corrected.conllu").write_text("my work")
    outcome = cli("demo", "--files", tmp_path / "new")
    assert outcome.status == 2 and "exists" in outcome.err
    assert (tmp_path / "new" / "corrected.conllu").read_text() == "my work"
