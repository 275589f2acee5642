"""`experiment=bible` from a mirror: what it announces, its licences, and carrying its cache."""

import json
import re
import shutil
from collections import Counter

import pytest
from helpers.mirrors import usfm, verses, write_mirror
from helpers.quick import OVERRIDES
from helpers.tiny_encoders import write_encoder
from huggingface_hub import constants

from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.treebanks import catalog
from xparse.pipeline import licences
from xparse.pipeline.coverage import warn_of_own_language, word_counts
from xparse.pipeline.run_files import RunFiles
from xparse.pipeline.settings import DataSettings

QUICK = *OVERRIDES, "base.steps=2", "base.tune=1", "base.target_steps=2", "base.width=12"


@pytest.fixture
def home(sample, tmp_path, monkeypatch):
    """A user's folder, with a project and an encoder. The cache is in its usual place."""
    write_mirror(sample, tmp_path / "mirror", monkeypatch)
    (project := tmp_path / "home" / "project").mkdir(parents=True)
    (project / "42MRK.SFM").write_text(usfm(verses(sample / "target.conllu")), "utf-8")
    monkeypatch.delenv("XPARSE_CACHE")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(project.parent))
    return project.parent


def recipe(home):
    own = f"data.target={home}/project", f"encoder.name={home}/encoder", f"output_dir={home}/run"
    return "experiment=bible", *own, *QUICK


def test_a_plan_says_what_is_missing_and_fetches_nothing(cli, home, monkeypatch):
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(home / "hub"))
    given = "experiment=bible", f"data.target={home}/project", f"output_dir={home}/run"
    usual, other = (
        cli("train", "--plan", *given, *more).out for more in ([], ["encoder.name=a/b"])
    )
    assert re.search(r"ud:world: 2 files, [\d.]+ kB; 1 for non-commercial", usual)
    assert "bible:default: 2 files" in usual and "hub, 1.1 GB" in usual
    assert re.search(r"Train a base parser +to run +\d+ (s|min)", usual)
    assert "a/b: from the Hugging Face hub, size not known" in other
    assert "xparse data experiment=bible" in other and "In all" not in other
    assert list(home.iterdir()) == [home / "project"]


def test_a_recipe_is_fetched_ahead(cli, home, tmp_path):
    outcome = cli("data", "experiment=bible", "encoder=chars", "data.treebanks=ud:world-fr")
    names = [line.rpartition("/")[2] for line in outcome.out.splitlines()]
    assert names == ["fr_toy.tsv", "en_toy.tsv", "en_toy-ud-test.conllu"]
    assert "never pruned" in cli("cache", "--prune", "--all").out
    shutil.rmtree(tmp_path / "mirror")
    again = cli("data", "bible:default", "world-fr")
    assert (again.out, again.err) == (outcome.out, "")
    assert cli("data", "experiment=bibel").status == cli("data", "data.tagret=x").status == 2


def test_the_run_and_then_its_cache_on_another_machine(cli, home, tmp_path, monkeypatch):
    write_encoder("xlmr", home / "encoder")
    monkeypatch.setattr(licences, "catalog", catalog.catalog)
    outcome = cli("train", *recipe(home))
    assert outcome.status == 0 and outcome.err.startswith("To download"), outcome.err
    treebanks = {"CC BY-NC-SA 4.0": ["UD_fr-Toy"], "CC BY-SA 4.0": ["UD_en-Toy"]}
    others = {"public domain": ["en_toy: Toy", "fr_toy: Toy"], licences.UNKNOWN: ["project"]}
    card = json.loads((home / "run/model/model.json").read_bytes())["card"]
    assert card["licences"] == treebanks | others
    assert "non-commercial use only" in (home / "run/model/README.md").read_text("utf-8")
    (base,) = (home / ".cache/xparse/bases").glob("*/model.json")
    assert licences.run_licences(RunFiles(DataSettings(base=base.parent))) == treebanks

    def entries(home):
        found = (home / ".cache/xparse").glob("*/*")
        return {(path.parent.name, path.name) for path in found if not path.suffix}

    before = entries(home)
    other = shutil.copytree(home, tmp_path / "far/away", copy_function=shutil.copyfile)
    for folder in (home, tmp_path / "mirror", other / "run"):
        shutil.rmtree(folder)
    monkeypatch.setenv("HOME", str(other))
    outcome = cli("train", *recipe(other))
    assert outcome.status == 0 and "Fetching" not in outcome.err, outcome.err
    assert entries(other) == before and {"bases", "vectors", "parses"} < {s for s, _ in before}


def test_licences_of_a_users_own_treebanks_and_of_an_older_base(tmp_path):
    (tmp_path / "README.md").write_text("License: no\nData available since: UD v2\nLicense: GPL\n")
    (own := tmp_path / "xx_own-ud-train.conllu").write_text("")
    card = {"data": {"treebanks": ["bg_btb-ud-dev.conllu"], "test": ["es_pud-ud-test.conllu"]}}
    (tmp_path / "model.json").write_text(json.dumps({"card": card}))
    files = RunFiles(DataSettings(treebanks=own, base=tmp_path))
    expected = {"CC BY-NC-SA 3.0": ["UD_Bulgarian-BTB"], "GPL": ["xx_own"]}
    assert licences.run_licences(files) == expected


def test_a_benchmarks_bible_is_known_by_its_content(shared):
    found = licences.licences([shared / "data/bible-more/hi.tsv"])
    assert list(found) == ["CC BY-SA 4.0"]


def test_a_treebank_of_the_targets_language_is_warned_of(cli, home, sample):
    given = "regime=delex", f"data.target={sample}/sources/fr.conllu", "data.treebanks=ud:world"
    outcome = cli("train", *given, *OVERRIDES, f"output_dir={home}/run")
    assert "language of fr_toy. " in outcome.err and "ud:world-fr leaves" in outcome.err


@pytest.mark.parametrize(
    ("language", "treebank", "is_own"),
    [
        ("wo", "ud/wo_wtb-ud-dev.conllu", True),
        ("gv", "ud-world/ga_idt.conllu.gz", False),
        ("gv", "ud-world/gd_arcosg.conllu.gz", False),
        ("tl", "ud-world/ceb_gja.conllu.gz", False),
    ],
)
def test_a_relative_is_not_the_target(shared, language, treebank, is_own):
    lines = (shared / "data/low-resource" / language / "text.tsv").read_text("utf-8").splitlines()
    target = [Sentence.from_words(re.findall(r"\w+", line)[3:]) for line in lines[:2000]]
    words = {"one": word_counts(list(read_sentences(shared / "data" / treebank))), "no": Counter()}
    assert warn_of_own_language(target, words) == ["one"] * is_own
