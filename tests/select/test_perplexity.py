import math
from itertools import product

import pytest

from xparse.corpus.supervision_file import read_supervision
from xparse.select.perplexity import SelectionSettings, sentence_weights
from xparse.select.tag_model import TagModel

TARGET = [["DET", "NOUN", "VERB"], ["NOUN", "VERB"], ["DET", "NOUN", "VERB"]]
SOURCES = [["VERB", "NOUN", "DET"], ["DET", "NOUN", "VERB"], ["DET", "NOUN"], ["NOUN", "VERB"]]


def test_unsmoothed_surprisal_by_hand():
    model = TagModel(TARGET, smoothed=False)
    assert model.surprisal(["NOUN", "VERB"]) == pytest.approx((0, math.log(3) / 3))
    assert model.surprisal(["VERB"]) == (1, 0)


def test_smoothed_probabilities_sum_to_one():
    model = TagModel(TARGET)
    for context in product(["<s>", "DET", "NOUN", "unseen"], repeat=2):
        outcomes = ["DET", "NOUN", "VERB", "</s>", "unseen"]
        assert sum(model.probability((*context, tag)) for tag in outcomes) == pytest.approx(1)


@pytest.mark.parametrize("smoothed", [True, False])
def test_the_least_like_the_target_goes_first(smoothed):
    settings = SelectionSettings(keep=0.75, smoothed=smoothed)
    assert sentence_weights(TARGET, SOURCES, settings) == [0, 1, 1, 1]


def test_importance_weights_average_one():
    weights = sentence_weights(TARGET, SOURCES, SelectionSettings("importance"))
    assert sum(weights) == pytest.approx(4)
    assert weights[0] < 1 < weights[1]


def test_the_command_keeps_a_share_or_writes_weights(cli, sample, tmp_path):
    files = sample / "test.conllu", sample / "sources"
    assert cli("select", *files, "--keep", "0.5").out.count("# sent_id") == 300
    cli("select", *files, "--method", "importance", "--delexicalize", "-o", tmp_path / "out.conllu")
    written = list(read_supervision(tmp_path / "out.conllu"))
    assert written[0].sentence.forms == written[0].sentence.tags
    assert len({float(example.weights[0]) for example in written}) > 20


def test_a_target_without_tags_says_how_to_get_them(cli, sample):
    outcome = cli("select", sample / "target.conllu", sample / "sources")
    assert outcome.status == 2
    assert "xparse project" in outcome.err
