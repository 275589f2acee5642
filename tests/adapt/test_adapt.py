import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers.builders import tree
from helpers.oracles import is_tree
from helpers.quick import run_arguments, settings, weights

from xparse import InputError, Parser
from xparse.adapt.data import AdaptationData
from xparse.adapt.gain import _estimates
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import range_line
from xparse.corpus.supervision_file import read_supervision
from xparse.evaluate.scores import evaluate
from xparse.model.growing import with_vocabulary
from xparse.parsing.vocabulary import Vocabulary
from xparse.stages import train_parser

FORMATS = Path(__file__).parents[1] / "data" / "formats"


@pytest.fixture(scope="module")
def export(sample, tmp_path_factory):
    """A parser of Portuguese, to be adapted to Spanish."""
    sizes = {"embedding": 32, "hidden": 32, "arc": 32, "label": 16, "dropout": 0.1}
    trees = list(read_supervision(sample / "sources" / "pt.conllu"))
    folder = tmp_path_factory.mktemp("export") / "model"
    train_parser(trees, settings=settings(network=sizes, max_steps=60, lr=0.01)).save(folder)
    return folder


@pytest.fixture(scope="module")
def spanish(sample):
    return list(read_sentences(sample / "test.conllu"))


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def las(parser, gold):
    return evaluate(gold, parser.parse(sentence.forms for sentence in gold))["LAS"]


def test_trees_make_a_better_parser_and_leave_the_old_one(export, spanish, sample):
    parser = Parser.load(export)
    before = las(parser, spanish[20:])
    tuned = parser.adapt(spanish[:20])
    self_trained = parser.adapt(spanish[:20], str(sample / "target.conllu"))
    assert las(parser, spanish[20:]) == before
    assert min(las(tuned, spanish[20:]), las(self_trained, spanish[20:])) > before + 8
    assert tuned.vocabulary.words < self_trained.vocabulary.words
    assert "adapted to" not in parser.card


def test_the_command_reports_the_gain_and_records_it(cli, export, spanish, tmp_path):
    write_conllu(spanish[:18], tmp_path / "trees.conllu")
    before = contents(export)
    outcome = cli("adapt", export, "-o", tmp_path / "new", tmp_path / "trees.conllu")
    assert (outcome.status, contents(export)) == (0, before)
    old, new, gain, low, high = map(float, re.findall(r"[-+]?[\d.]+", outcome.out.splitlines()[2]))
    assert old == pytest.approx(las(Parser.load(export), spanish[:18]), abs=0.06)
    # Parsed after training on them, the trees would score far higher.
    assert low < gain < high and old < new < las(Parser.load(tmp_path / "new"), spanish[:18])
    (record,) = Parser.load(tmp_path / "new").card["adapted to"]
    assert (record["files"], record["corrected sentences"]) == (["trees.conllu"], 18)
    assert "trees.conllu" in (tmp_path / "new" / "README.md").read_text()


def test_the_interval_is_that_of_a_paired_mean():
    random = np.random.default_rng(0)
    counts = np.full((200, 2, 2, 5), 10.0)
    counts[:, :, 0] = random.integers(0, 11, (200, 2, 1))
    gains = 10 * (counts[:, 1, 0, 0] - counts[:, 0, 0, 0])
    margin, found = 1.96 * gains.std() / 200**0.5, _estimates(counts, random)["LAS"]
    assert found[2:] == pytest.approx((gains.mean() - margin, gains.mean() + margin), abs=0.6)


def test_partial_trees_teach_new_words_tags_subtypes_and_tokens(export):
    partial = tree("Ojalá/INTJ/4/discourse:wish a/_ el/_/_/_ perro/NOUN/0/root")
    partial.extra_lines = [(1, range_line(1, 3, "al"))]
    (parsed,) = Parser.load(export).adapt([partial] * 150).parse("Ojalá al perro")
    assert (parsed.tags[0], parsed.labels[0], parsed.heads[0]) == ("INTJ", "discourse:wish", 4)
    assert (parsed.forms, parsed.extra_lines) == (partial.forms, partial.extra_lines)


def test_a_larger_vocabulary_alone_changes_no_parse(export, spanish):
    parser = Parser.load(export)
    old = parser.vocabulary
    larger = Vocabulary(
        ("w nuevo", *old.features[::-1]),
        {"tags": ("AAA", *old.tags), "labels": ("a", "det:x", *old.labels)},
    )
    assert with_vocabulary(parser, larger).parse(spanish) == parser.parse(spanish)


@pytest.mark.parametrize("name", ["export-v1", "export-v1-tags", "export-v1-transformer"])
def test_released_exports_adapt(cli, name, spanish, tmp_path):
    write_conllu(spanish[:3], tmp_path / "trees.conllu")
    (tmp_path / "text.txt").write_text("El perro duerme. La niña lee.", encoding="utf-8")
    (tmp_path / "words.txt").write_text("duerme INTJ\n")
    given = (
        tmp_path / "trees.conllu",
        "--text",
        tmp_path / "text.txt",
        "--words",
        tmp_path / "words.txt",
    )
    outcome = cli("adapt", FORMATS / name, *given, "-o", tmp_path / "new")
    assert outcome.status == 0, outcome.err
    old, new = Parser.load(FORMATS / name), Parser.load(tmp_path / "new")
    (parsed,) = new.parse("El perro duerme")
    assert is_tree(parsed.heads) and parsed.tags[2] == "INTJ"
    assert not new.network.root.equal(old.network.root)
    if old.transformer:
        after = new.transformer.state_dict()
        assert all(v.equal(after[k]) for k, v in old.transformer.state_dict().items())


@pytest.mark.parametrize("output", ["model", "link", "model/inner", "."])
def test_no_input_is_written_over(cli, export, spanish, tmp_path, output):
    shutil.copytree(export, tmp_path / "model")
    (tmp_path / "link").symlink_to(tmp_path / "model")
    write_conllu(spanish[:3], tmp_path / "trees.conllu")
    before = contents(tmp_path)
    outcome = cli("adapt", tmp_path / "model", tmp_path / "trees.conllu", "-o", tmp_path / output)
    assert (outcome.status, contents(tmp_path)) == (2, before)


def test_nothing_to_learn_from_is_an_error(export, sample):
    with pytest.raises(InputError, match="nothing to adapt to"):
        Parser.load(export).adapt()
    with pytest.raises(InputError, match="plain text goes after --text"):
        Parser.load(export).adapt(sample / "target.conllu")


def test_data_gold_is_train_followed_by_adapt(cli, sample, spanish, tmp_path):
    write_conllu(spanish[:4], tmp_path / "gold.conllu")
    cli(*run_arguments(sample, tmp_path / "at once", f"data.gold={tmp_path / 'gold.conllu'}"))
    cli(*run_arguments(sample, tmp_path / "first"))
    cli("adapt", tmp_path / "first/model", tmp_path / "gold.conllu", "-o", tmp_path / "then/model")
    assert (
        weights(tmp_path / "at once") == weights(tmp_path / "then") != weights(tmp_path / "first")
    )
    card = json.loads((tmp_path / "at once/model/model.json").read_text())["card"]
    assert card["adapted to"][0]["corrected sentences"] == 4


@pytest.mark.parametrize("regime", ["supervised", "projection"])
def test_a_run_learns_multiword_tokens_from_its_trees(cli, sample, tmp_path, regime):
    split = tree("Va/VERB/0/root a/ADP/4/case el/DET/4/det río/NOUN/1/obl")
    split.extra_lines = [(1, range_line(1, 3, "al"))]
    write_conllu([split], tmp_path / "gold.conllu")
    texts = [s.metadata("text") for s in read_sentences(sample / "target.conllu")]
    (tmp_path / "raw.txt").write_text("\n".join(texts), encoding="utf-8")
    data = {
        "supervised": [f"data.target={tmp_path / 'gold.conllu'}"],
        "projection": [
            f"data.target={tmp_path / 'raw.txt'}",
            f"data.gold={tmp_path / 'gold.conllu'}",
        ],
    }
    assert (
        cli(*run_arguments(sample, tmp_path / "run", f"regime={regime}", *data[regime])).status == 0
    )
    (tmp_path / "in.txt").write_text("Mira al gato", encoding="utf-8")
    assert "\n2-3\tal\t" in cli("parse", tmp_path / "run/model", tmp_path / "in.txt").out
    if regime == "projection":
        trained_on = (tmp_path / "run/projected.conllu").read_text(encoding="utf-8")
        assert re.search(r"\n\d+-\d+\tal\t", trained_on) and not re.search(
            r"\n\d+\tal\t", trained_on
        )


def test_a_text_without_spaces_teaches_its_words(export, tmp_path):
    words = ["我们", "喜欢", "图书馆", "学生", "吃", "苹果", "今天", "朋友", "看", "电影"]
    lines = ["".join(line) + "。" for line in np.random.default_rng(0).choice(words, (500, 7))]
    (path := tmp_path / "text.txt").write_text("\n".join(lines), encoding="utf-8")
    parser = Parser.load(export)
    with pytest.raises(InputError, match="no spaces between words"):
        list(parser.parse(lines[0]))
    tokenizer = AdaptationData.gather(parser, None, path, None).tokenizer
    assert tokenizer.passage("学生喜欢图书馆").forms == ["学生", "喜欢", "图书馆"]
