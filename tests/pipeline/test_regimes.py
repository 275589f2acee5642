import json
import shutil
import subprocess
import sys

import pytest
from helpers.oracles import is_tree
from helpers.quick import XPARSE, run_arguments, weights

from xparse import Parser
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences


def metrics(folder):
    return json.loads((folder / "metrics.json").read_text())


@pytest.mark.parametrize("regime", ["both", "projection", "delex"])
def test_each_regime_exports_a_parser_of_running_text(train, sample, regime):
    folder, outcome = train(f"regime={regime}", f"data.test={sample / 'test.conllu'}")
    assert {"config.yaml", "metrics.csv", "model", "report.html"} <= {
        f.name for f in folder.iterdir()
    }
    assert f"LAS {metrics(folder)['test']['LAS']:.2f}" in outcome.out
    assert metrics(folder)["objective"] == metrics(folder)["held_out"]["LAS"]
    parser = Parser.load(folder / "model")
    assert is_tree(parser.parse("El perro duerme.")[0].heads)
    assert parser.card["scores"]["test"]["UAS"] == pytest.approx(
        metrics(folder)["test"]["UAS"], abs=0.01
    )
    assert (parser.tagger is not None) == (regime == "delex")


@pytest.mark.parametrize(
    ("regime", "floor"), [("both", 70), ("projection", 70), ("delex", 60), ("supervised", 70)]
)
def test_each_regime_learns_the_sample(train, sample, tmp_path, regime, floor):
    sizes = [f"model.{name}=32" for name in ("embedding", "hidden", "arc", "label")]
    steps = "optim.max_steps=120", "transfer.steps=160", "optim.lr=0.01", "model.dropout=0.1"
    data = [f"data.test={sample / 'test.conllu'}"]
    if regime == "supervised":  # the sample has few Spanish trees
        english = list(read_sentences(sample / "sources" / "en.conllu"))
        write_conllu(english[:120], tmp_path / "train.conllu")
        write_conllu(english[120:], tmp_path / "test.conllu")
        data = [f"data.target={tmp_path / 'train.conllu'}", f"data.test={tmp_path / 'test.conllu'}"]
    folder, _ = train(f"regime={regime}", *sizes, *steps, *data)
    assert metrics(folder)["test"]["LAS"] > floor


@pytest.mark.parametrize("regime", ["both", "projection"])
def test_the_targets_annotation_and_the_test_file_never_reach_the_model(
    train, sample, tmp_path, regime
):
    assert_no_leak(train, sample, tmp_path, f"regime={regime}")


def test_nor_do_they_reach_a_transformer(train, sample, tmp_path, tiny_encoder):
    tuned = f"encoder.tune={int('xlmr' in tiny_encoder.name)}"
    assert_no_leak(
        train, sample, tmp_path, "encoder=transformer", f"encoder.name={tiny_encoder}", tuned
    )


def assert_no_leak(train, sample, tmp_path, *overrides):
    gold, sources = sample / "sources" / "pt.conllu", sample / "sources" / "en.conllu"
    write_conllu((s.unannotated() for s in read_sentences(gold)), tmp_path / "words.conllu")
    common = *overrides, f"data.sources={sources}"
    bare, _ = train(*common, f"data.target={tmp_path / 'words.conllu'}", name="bare")
    full, _ = train(*common, f"data.target={gold}", f"data.test={gold}", name="full")
    asked, _ = train(*common, f"data.target={gold}", "data.target_tags=true", name="asked")
    assert weights(bare) == weights(full) != weights(asked)


def test_a_target_inside_the_sources_folder_is_no_source(train, sample):
    folder, _ = train(f"data.target={sample / 'sources' / 'pt.conllu'}")
    assert list(metrics(folder)["projection"]["sources"]) == ["de", "en", "fr"]


@pytest.mark.parametrize(
    "recipe", ["agic2016", "hwa2005", "johannsen2016", "sogaard2011", "georgi2013"]
)
def test_the_recipes_of_published_methods_train(train, sample, recipe):
    folder, _ = train(f"experiment={recipe}", f"data.sources={sample / 'sources' / 'pt.conllu'}")
    assert metrics(folder)["objective"] > 0


def test_delex_without_any_tags_says_so(cli, sample, tmp_path):
    overrides = "regime=delex", "data.sources=null", f"data.treebanks={sample / 'sources'}"
    outcome = cli(*run_arguments(sample, tmp_path, *overrides))
    assert outcome.status == 2
    assert "no way to get them" in outcome.err


def test_the_kept_fraction_is_chosen_on_the_dev_sample(train, sample):
    tagged = sample / "test.conllu"
    folder, _ = train(
        "regime=delex",
        f"data.target={tagged}",
        f"data.dev={tagged}",
        "selection.candidates=[0.2,1.0]",
    )
    rows = [line.split(",") for line in (folder / "metrics.csv").read_text().splitlines()]
    best = max((float(value), name) for name, _, value in rows if name.endswith("dev_UAS"))
    assert best[1] == f"keep-{metrics(folder)['kept_fraction']}/dev_UAS"


@pytest.mark.parametrize("features", [False, True])
def test_corrected_trees_are_trained_on(train, sample, tmp_path, features):
    target = sample / "sources" / "pt.conllu"
    corrected = list(read_sentences(target))[:5]
    corrected[0].labels[0] = "det:mine"
    write_conllu(corrected, tmp_path / "gold.conllu")
    folder, _ = train(
        f"data.target={target}",
        f"data.gold={tmp_path / 'gold.conllu'}",
        f"model.projected_features={features}",
        "regime=projection",
    )
    assert "det:mine" in Parser.load(folder / "model").vocabulary.labels


def verses(path):
    """Two sentences to a verse."""
    texts = [sentence.metadata("text") for sentence in read_sentences(path)]
    return [f"V.{number}\t{' '.join(texts[2 * number : 2 * number + 2])}\n" for number in range(40)]


def test_raw_verses_are_parsed_and_projected_once(train, sample, tmp_path):
    (tmp_path / "es.tsv").write_text("".join(verses(sample / "target.conllu")), encoding="utf-8")
    (tmp_path / "en.tsv").write_text(
        "".join(verses(sample / "sources" / "en.conllu")[3:]), encoding="utf-8"
    )
    files = (
        f"data.target={tmp_path / 'es.tsv'}",
        f"data.sources={tmp_path / 'en.tsv'}",
        f"data.treebanks={sample / 'sources'}",
    )
    folder, first = train(*files)
    assert "en is parsed from en\n" in first.err
    assert len(list(read_sentences(folder / "projected.conllu"))) == 80
    assert metrics(folder)["projection"]["sources"]["en"]["sentences"] == 37
    _, second = train(*files, "optim.lr=0.001", name="second")
    assert not any(word in second.err for word in ("source-", "Aligning", "Projected", "transfer:"))


def test_a_bitext_is_parsed_by_a_given_export(train, sample, tmp_path):
    english, _ = train(
        "regime=supervised", f"data.target={sample / 'sources' / 'en.conllu'}", name="english"
    )
    pairs = zip(
        *map(read_sentences, (sample / "sources" / "en.conllu", sample / "target.conllu")),
        strict=True,
    )
    lines = [f"{a.metadata('text')} ||| {b.metadata('text')}\n" for a, b in pairs]
    (tmp_path / "bitext.txt").write_text("".join(lines), encoding="utf-8")
    folder, _ = train(
        f"data.target={tmp_path / 'bitext.txt'}",
        "data.sources=null",
        f"data.source_parser={english / 'model'}",
    )
    assert metrics(folder)["projection"]["kept"] == 150


def test_paths_may_have_spaces_commas_and_equals_signs(train, sample, tmp_path):
    odd = tmp_path / "año 1, a=b's [x]"
    shutil.copytree(sample, odd)
    folder, _ = train(
        "regime=projection",
        f"data.target={odd / 'target.conllu'}",
        f"data.sources={odd / 'sources'}",
        name="my run, n=1",
    )
    assert metrics(folder)["projection"]["kept"] == 150


def test_an_export_needs_neither_its_encoder_nor_its_run(train, tiny_encoder, tmp_path):
    encoder = shutil.copytree(tiny_encoder, tmp_path / "encoder")
    tune = int("xlmr" in tiny_encoder.name)
    folder, _ = train("encoder=transformer", f"encoder.name={encoder}", f"encoder.tune={tune}")
    expected = Parser.load(folder / "model").parse("El perro duerme.")[0]
    export = (folder / "model").rename(tmp_path / "moved")
    shutil.rmtree(folder)
    shutil.rmtree(encoder)
    parsed = subprocess.run(
        [*XPARSE, "parse", export], input=b"El perro duerme.", capture_output=True, check=True
    )
    assert parsed.stdout.decode().endswith(expected.to_conllu())


def test_a_terminal_gets_progress_bars_on_stderr_only(cli, sample, tmp_path, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    outcome = cli(*run_arguments(sample, tmp_path, "regime=projection"))
    assert "parser 2/2" in outcome.err
    assert outcome.out.startswith("held-out:")
