import json
from dataclasses import replace

import numpy as np
import pytest
from helpers.builders import tree
from helpers.quick import run_arguments, write_small_data

from xparse.corpus.sentence import Sentence
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks
from xparse.select.nearness import (
    Nearness,
    Profile,
    language_weights,
    order_likeness,
    source_weights,
    spelling_likeness,
)

ORDERS = {"svo": "NOUN VERB ADP NOUN", "vso": "VERB NOUN ADP NOUN", "sov": "NOUN NOUN ADP VERB"}


def profile(letters, *mixture):
    """Of sentences with these tags, whose words are made of these letters."""
    random = np.random.default_rng(1)
    rows = [tags.split() for tags, count in mixture for _ in range(count)]
    words = [["".join(random.choice(list(letters), 4)) for _ in tags] for tags in rows]
    return Profile.of(
        replace(Sentence.from_words(w), tags=t) for w, t in zip(words, rows, strict=True)
    )


def test_the_nearest_is_the_one_that_departs_from_the_sources_as_the_target_does():
    alphabets = "ab", "cd", "ef"
    treebanks = [
        profile(a, (tags, 100)) for a, tags in zip(alphabets, ORDERS.values(), strict=True)
    ]
    # Scripture has a way of its own, and most projected tags follow the source.
    genre = "CCONJ PRON VERB", 50
    source = profile("ab", (ORDERS["svo"], 100), genre)
    target = profile("xy", (ORDERS["svo"], 70), (ORDERS["vso"], 30), genre)
    assert order_likeness(target, treebanks).argmax() == 0
    assert order_likeness(target, treebanks, [source]).argmax() == 1


def test_spelling_is_compared_across_scripts_and_without_names():
    def words(text):
        return Profile.of([tree(text)])

    others = [words("woda/NOUN Petrus/PROPN"), words("вода/NOUN"), words("maji/NOUN")]
    found = spelling_likeness([words("voda/NOUN Petrus/PROPN"), words("Petrus/PROPN")], others)
    assert found[0, 1] == pytest.approx(1) and found[0, 1] > found[0, 0] > found[0, 2] == 0
    assert not found[1].any()


def test_weights_follow_the_scores_and_the_users_word():
    languages = [Nearness(str(order), order, 0, 0) for order in (0.6, 0.5, 0.0, -0.5)]
    weights = [each.weight for each in language_weights(languages, 1)]
    assert sum(weights) == pytest.approx(1) and weights == sorted(weights, reverse=True)
    assert min(weights) > 0.02
    assert {each.weight for each in language_weights(languages, 0)} == {0.25}
    languages[3] = replace(languages[3], is_named=True)
    for weigh in (language_weights, source_weights):
        assert max(weigh(languages, 1), key=lambda each: each.weight).is_named


def test_a_sample_gives_each_language_its_weight_as_far_as_copies_go():
    sizes = {"ga": 100, "en": 5000, "fi": 5000, "cy": 5}
    texts = [Text(name, name, [tree("a/X/0/root")] * size) for name, size in sizes.items()]
    sets = Treebanks(texts, weights=[10, 0.5, 1.5, 10]).sets(Budget(1240, "steps"), None)
    assert list(map(len, sets)) == pytest.approx([800, 100, 300, 40], abs=1)


def test_a_run_reports_its_ranking_and_obeys_a_named_relative(cli, sample, tmp_path):
    data = *write_small_data(sample, tmp_path / "data"), f"cache_dir={tmp_path / 'cache'}"
    for relative, name in (("fra", "French"), ("English", "English")):
        cli(*run_arguments(sample, tmp_path / name, *data, f"selection.relatives=[{relative}]"))
        weights = json.loads((tmp_path / name / "metrics.json").read_text())["treebanks"]
        assert weights[name] > 0.6
        assert f"{name} (named by you)" in (tmp_path / name / "report.html").read_text("utf-8")
    arguments = run_arguments(sample, tmp_path / "none", *data, "selection.relatives=[Irish]")
    assert "no treebank or source is of Irish" in cli(*arguments).err
