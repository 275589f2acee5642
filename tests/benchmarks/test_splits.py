import argparse
import subprocess
import sys

import pytest

from scripts.benchmarks.data.first_trees import first_trees
from scripts.benchmarks.data.pud_split import write_split
from scripts.benchmarks.data.root import FETCHED, add_data_root
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

TREE = """# sent_id = {}
# text_en = a leak
# text = ab
1-2\tab\t_\t_\t_\t_\t_\t_\t_\tTranslit=x|SpaceAfter=No
1\ta\ta\tADP\tP\tCase=Acc\t2\tcase\t2:case\tGloss=to
2\tb\tb\tNOUN\tN\t_\t0\troot\t0:root\t_
2.1\tc\tc\tVERB\t_\t_\t_\t_\t2:conj\t_

"""
IDS = [f"n{document:05}{number:03}" for document in range(1, 11) for number in (1, 2)]


@pytest.fixture
def root(tmp_path):
    (pud := tmp_path / "data/pud").mkdir(parents=True)
    for language, ids in (("aa", IDS), ("bb", IDS[::-1])):
        (pud / f"{language}_pud-ud-test.conllu").write_text("".join(map(TREE.format, ids)))
    return tmp_path


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.conllu")}


def test_every_fifth_document_is_held_out_in_every_language(root):
    folder = write_split(root, "aa", root / "split")
    ids = {
        str(name.with_suffix("")): [s.sent_id for s in read_sentences(folder / name)]
        for name in contents(folder)
    }
    test = IDS[8:10] + IDS[18:]
    train = [each for each in IDS if each not in test]
    assert ids == dict.fromkeys(("target", "oracle", "sources/bb"), train) | dict.fromkeys(
        ("input", "test"), test
    )


def test_the_target_has_only_its_words(root):
    text = (write_split(root, "aa", root / "split") / "target.conllu").read_text()
    blank = "\t_" * 7
    assert text.startswith(
        f"# sent_id = {IDS[0]}\n# text = ab\n1-2\tab{blank}\tSpaceAfter=No\n"
        f"1\ta{blank}\t_\n2\tb{blank}\t_\n\n"
    )


def test_an_interrupted_split_is_completed(root):
    whole = contents(folder := write_split(root, "aa", root / "split"))
    (folder / "sources/bb.conllu").unlink()
    assert contents(write_split(root, "aa", folder)) == whole


def test_bad_input_is_named(root):
    with pytest.raises(InputError, match=r"pud: has no cc_pud.*it has aa, bb"):
        write_split(root, "cc", root / "split")
    (root / "data/pud/aa_pud-ud-test.conllu").write_text(TREE.partition("\n")[2])
    with pytest.raises(InputError, match=r"aa_pud-ud-test.conllu:1: the sentence has no sent_id"):
        write_split(root, "aa", root / "split")


def test_a_draw_ends_with_the_tree_that_reaches_the_number():
    pool = [Sentence.from_words("abc", str(number)) for number in range(20)]
    draws = [list(first_trees(pool, words)) for words in (0, 6, 7, 1000)]
    assert list(map(len, draws)) == [0, 2, 3, 20]
    assert all(draw == draws[-1][: len(draw)] for draw in draws)
    assert list(first_trees(pool, 1000, seed=1)) != draws[-1]


@pytest.mark.parametrize("target", ["es", "en"])
def test_the_split_is_the_reference_tools(shared, tmp_path, target):
    tool = [sys.executable, shared / "tools/pud_split.py", target, tmp_path / "theirs"]
    subprocess.run(tool, check=True)
    ours, theirs = write_split(shared, target, tmp_path / "ours"), contents(tmp_path / "theirs")
    assert len(theirs) == 15 and contents(ours).keys() == theirs.keys()
    assert [name for name, text in theirs.items() if (ours / name).read_bytes() != text] == []


@pytest.mark.parametrize("language", ["wo", "quc", "gv", "br", "tl", "eu", "tr", "ta"])
def test_the_draw_is_the_reference_tools(shared, language):
    path = shared / f"data/low-resource/{language}/pool.conllu"
    pool = list(read_sentences(path))
    for words, seed in ((2000, 0), (100, 3)):
        tool = [sys.executable, shared / "tools/first_trees.py", path, str(words), str(seed)]
        ours = "".join(tree.to_conllu() for tree in first_trees(pool, words, seed))
        assert ours and ours.encode() == subprocess.check_output(tool)


def test_the_data_root_is_found_and_checked(tmp_path, monkeypatch, capsys):
    def chosen(*arguments):
        add_data_root(parser := argparse.ArgumentParser())
        return parser.parse_args(arguments).shared.resolve()

    (checkout := tmp_path / "checkout").mkdir()
    monkeypatch.chdir(checkout)
    with pytest.raises(SystemExit):
        chosen()
    assert "fetch_data.py" in capsys.readouterr().err
    (FETCHED / "data").mkdir(parents=True)
    assert chosen() == checkout / FETCHED
    (tmp_path / "shared/data").mkdir(parents=True)
    assert chosen() == tmp_path / "shared"
    assert chosen("--shared", str(FETCHED)) == chosen("--data-root", str(FETCHED)) != chosen()
