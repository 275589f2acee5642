from pathlib import Path

import numpy as np
import pytest
from helpers.builders import tree

from xparse.corpus.supervision import Distribution, Supervision, normalize_rows
from xparse.corpus.supervision_file import read_supervision, write_supervision
from xparse.support.errors import InputError

VERSION_1 = Path(__file__).parents[1] / "data/formats/supervision-v1.conllu"


@pytest.fixture
def edited(tmp_path):
    def read(old, new):
        text = VERSION_1.read_text()
        assert old in text
        (tmp_path / "x.conllu").write_text(text.replace(old, new))
        return next(read_supervision(tmp_path / "x.conllu"))

    return read


def test_format_1_opens_and_is_written_back(tmp_path):
    (read,) = read_supervision(VERSION_1)
    assert read.heads[0].tolist() == [0, 0, 0.75, 0.25, 0]
    assert read.labels.over(("nsubj", "nmod:poss"))[0] == pytest.approx([0.6, 0.4])
    assert read.weights.tolist() == [0.5, 1, 0, 1]
    assert not read.heads[3].any() and read.tags.best() == ["NOUN", "VERB", "ADV", None]
    assert read.sentence.misc[0] == "Gloss=bird"
    write_supervision([read], tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize("seed", range(5))
def test_round_trip(tmp_path, seed):
    random = np.random.default_rng(seed)
    names = ("a,b|c=d%", "nmod:poss", "root")
    labels = Distribution(names, normalize_rows(random.random((3, 3))))
    heads = normalize_rows(random.random((3, 4)) * (1 - np.eye(3, 4, 1)))
    sentence = tree("a/X/2/nmod:poss b/X/0/root c/X/2/a,b|c=d%")
    tags = Distribution.from_values(sentence.tags)
    written = Supervision(sentence, heads, labels, tags, random.random(3))
    write_supervision([written], tmp_path / "x.conllu")
    (read,) = read_supervision(tmp_path / "x.conllu")
    assert read.sentence == sentence
    assert read.heads == pytest.approx(heads, abs=0.01)
    assert read.labels.over(names) == pytest.approx(labels.probabilities, abs=0.01)
    assert read.weights == pytest.approx(written.weights, abs=0.001)


def test_a_corrected_column_wins_over_stale_scores(edited):
    head = edited("2\tnsubj", "3\tnsubj")
    assert (head.heads[0].tolist(), head.weights[0]) == ([0, 0, 0, 1, 0], 1)
    label = edited("2\tnsubj", "2\tobj")
    assert label.labels.over(("obj",))[0, 0] == 1 and label.heads[0, 2] == 0.75
    assert not edited("2\tnsubj", "_\tnsubj").heads[0].any()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("supervision = 1", "supervision = 2", "upgrade xparse"),
        ("3:0.25", "9:0.25", ":4: .*impossible head"),
        ("3:0.25", "1:0.25", ":4: .*impossible head"),
        ("3:0.25", "3:nan", ":4: HeadScores needs a number"),
        ("3:0.25", "3", ":4: HeadScores needs entries"),
        ("Weight=0\n", "Weight=-1\n", ":6: Weight needs a number"),
    ],
)
def test_faults(edited, old, new, message):
    with pytest.raises(InputError, match=message):
        edited(old, new)
