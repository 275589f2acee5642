"""What runs compute, store and reuse."""

import json
import os
import shutil
import sys
from collections import Counter
from dataclasses import replace
from functools import partial

import pytest
import torch
from helpers.builders import tree
from helpers.quick import run_arguments, weights, write_small_data
from helpers.tiny_encoders import write_encoder
from safetensors.torch import load_file, save_file

from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.pipeline.results import writing
from xparse.pipeline.run_data import Text
from xparse.pipeline.steps.treebank_sample import Budget, Treebanks, languages_of
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.stored_vectors import CorpusVectors
from xparse.support.cache import STAGES, StageCache
from xparse.training import batching


@pytest.fixture
def data(sample, tmp_path):
    return [*write_small_data(sample, tmp_path / "data"), f"cache_dir={tmp_path / 'cache'}"]


@pytest.fixture
def encoder(tmp_path):
    return "encoder=transformer", f"encoder.name={write_encoder('xlmr', tmp_path / 'encoder')}"


@pytest.fixture
def encoded(monkeypatch):
    """The sentences that frozen encoders read."""
    sentences, embed = [], WordEncoder.embed

    def noting(self, words, *arguments):
        sentences.extend(map(tuple, words))
        return embed(self, words, *arguments)

    monkeypatch.setattr(WordEncoder, "embed", noting)
    return sentences


def entries(tmp_path, stage):
    return sorted(path for path in (tmp_path / "cache" / stage).glob("*") if path.is_dir())


def test_each_text_is_encoded_once_and_a_raw_source_keeps_one_layer(
    train, data, encoder, encoded, tmp_path
):
    data = [*data, "selection.nearness=0"]  # ranking encodes a few sentences of its own
    _, outcome = train(*data, *encoder, "transfer.steps=1")
    assert len(encoded) == 4 * 30  # the target, the raw source and two treebanks
    layers = [CorpusVectors(e).mean.shape[0] for e in entries(tmp_path, "vectors")]
    assert sorted(layers) == [1, 3, 3, 3]
    assert {path.name for path in (tmp_path / "cache").glob("[!.]*")} <= set(STAGES)
    assert "Running on cpu" in outcome.err
    assert "words are left unused" in outcome.err


def test_new_weights_in_the_same_folder_reuse_nothing(cli, train, sample, data, encoder, tmp_path):
    folder, _ = train(*data, *encoder)
    before = {stage: len(entries(tmp_path, stage)) for stage in ("parsers", "parses", "fused")}
    moved = shutil.copytree(tmp_path / "encoder", tmp_path / "elsewhere" / "encoder")
    assert "already finished" in train(*data, encoder[0], f"encoder.name={moved}")[1].err

    file = tmp_path / "encoder" / "model.safetensors"
    save_file({name: values + 0.1 for name, values in load_file(file).items()}, file)
    assert "encoder.name was" in cli(*run_arguments(sample, folder, *data, *encoder)).err
    train(*data, *encoder, "overwrite=true")
    assert all(len(entries(tmp_path, stage)) == 2 * count for stage, count in before.items())


def test_a_source_parser_counts_by_its_content(cli, train, sample, data, tmp_path):
    formats = sample.parents[1] / "tests" / "data" / "formats"

    def run(place, export):
        shutil.rmtree(tmp_path / place, ignore_errors=True)
        given = shutil.copytree(formats / export, tmp_path / place / "parser")
        more = "regime=projection", f"data.source_parser={given}"
        return cli(*run_arguments(sample, tmp_path / "run", *data, *more))

    assert run("here", "export-v1").status == 0
    assert "already finished" in run("there", "export-v1").err
    assert "data.source_parser was" in run("here", "export-v2").err


def test_helper_parsers_follow_the_runs_sizes_and_batches(train, data, tmp_path, monkeypatch):
    budgets = []

    def noting(lengths, budget, seed):
        budgets.append(budget)
        return batching.shuffled_batches(lengths, budget, seed)

    monkeypatch.setattr("xparse.training.module.shuffled_batches", noting)
    _, outcome = train(*data, "optim.batch_words=60", "model.arc=6")
    assert set(budgets) == {60}
    helpers = [Parser.load(entry).network.settings for entry in entries(tmp_path, "parsers")]
    assert sorted((each.hidden, each.arc) for each in helpers) == [(6, 6), (8, 6)]
    assert "raise transfer.steps" in outcome.err  # 4 steps of 60 words


def test_words_are_shared_by_language_and_sampled_before_encoding(sample):
    def text(name, words):
        return Text(name, name, [tree(f"{words}/X/0/root")] * 100)

    names = "ko_kaist-ud-dev", "ko_kaist-ud-test", "ko_pud-ud-test", "fi_pud-ud-test"
    given = []

    class Frozen:
        def vectors_of_each(self, corpora):
            given.extend(map(len, corpora))
            return corpora

    sets = Treebanks([text(name, name) for name in names]).sets(Budget(120, "steps"), Frozen())
    assert list(map(len, sets)) == given == [20, 20, 20, 60]

    english, german = (
        list(read_sentences(sample / "sources" / f"{c}.conllu")) for c in ("en", "de")
    )
    parts = english[::2], german, english[1::2]
    assert languages_of([Text("train", "", part) for part in parts]) == [0, 1, 0]


def test_every_long_stage_resumes_in_shards(
    cli, train, sample, data, encoder, tmp_path, monkeypatch
):
    monkeypatch.setattr("xparse.pretrained.vectors._WORDS_A_SHARD", 200)
    for module in ("projecting", "fusing"):
        monkeypatch.setattr(f"xparse.pipeline.steps.{module}._SENTENCES_A_SHARD", 20)
    whole, _ = train(*data[:-1], *encoder, f"cache_dir={tmp_path / 'other'}", name="whole")
    built, stopped, build = Counter(), set(), StageCache._build_shard

    def within_a_time_limit(self, shards, number):
        def noting(*arguments):
            if number == 1 and shards.stage not in stopped:
                stopped.add(shards.stage)
                raise SystemExit(143)
            shards.build(*arguments)
            built[shards.stage, shards.key, number] += 1

        build(self, replace(shards, build=noting), number)

    monkeypatch.setattr(StageCache, "_build_shard", within_a_time_limit)
    arguments = run_arguments(sample, tmp_path / "run", *data, *encoder)
    assert [cli(*arguments).status for _ in range(6)] == [143] * 5 + [0]
    assert stopped == {"vectors", "parses", "projections", "tags", "fused"}
    assert set(built.values()) == {1}
    assert weights(tmp_path / "run") == weights(whole)


def test_loader_workers_make_the_batches_and_change_nothing(train, data, tmp_path, monkeypatch):
    collate = batching.collate

    def noting(*arguments):
        (tmp_path / f"{os.getpid()}.pid").touch()
        return collate(*arguments)

    alone, _ = train(*data, "regime=projection", name="alone")
    monkeypatch.setattr(batching, "collate", noting)
    helped, _ = train(*data, "regime=projection", "trainer.workers=2", name="helped")
    makers = {int(file.stem) for file in tmp_path.glob("*.pid")}
    assert makers and os.getpid() not in makers
    assert weights(helped) == weights(alone)


def test_the_export_is_saved_before_scoring_and_nothing_is_aligned_twice(
    train, sample, data, tmp_path, monkeypatch
):
    score, was_saved = writing.held_out_scores, []

    def noting(*arguments):
        was_saved.append((tmp_path / "run" / "model" / "model.json").exists())
        return score(*arguments)

    monkeypatch.setattr(writing, "held_out_scores", noting)
    analyses = sample.parents[1] / "tests" / "data" / "formats" / "analyses-v1.tsv"
    leftover = tmp_path / "run" / ".model.0123abcd.tmp"
    leftover.mkdir(parents=True)
    folder, outcome = train(*data, "regime=projection", f"align.morphemes={analyses}")
    assert was_saved == [True]
    assert "held_out" in json.loads((folder / "metrics.json").read_text())
    assert outcome.err.count("Aligning") == 2
    assert not leftover.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@pytest.mark.parametrize("kind", ["chars", "transformer"])
def test_a_run_on_two_cores_is_the_same_with_copies(
    train, data, encoder, tmp_path, monkeypatch, request, kind
):
    for size in (
        "support.forking._ITEMS_A_TASK",
        "pipeline.steps.projecting._SENTENCES_A_SHARD",
        "pipeline.steps.fusing._SENTENCES_A_SHARD",
        "pipeline.steps.rehearsal._SENTENCES_A_SHARD",
    ):
        monkeypatch.setattr(f"xparse.{size}", 8)
    monkeypatch.setattr("xparse.pretrained.vectors._WORDS_A_SHARD", 60)
    request.addfinalizer(partial(torch.set_num_threads, torch.get_num_threads()))
    torch.set_num_threads(2)
    forks, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    settings = [*data, *(encoder if kind == "transformer" else ())]
    alone, _ = train(*settings, "trainer.workers=0", name="alone")
    assert not forks
    shutil.rmtree(tmp_path / "cache")
    helped, _ = train(*settings, name="helped")
    assert len(forks) > 10
    assert weights(helped) == weights(alone)
    assert (helped / "projected.conllu").read_bytes() == (alone / "projected.conllu").read_bytes()
