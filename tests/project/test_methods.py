from itertools import combinations, count, islice

import networkx as nx
import numpy as np
import pytest
from helpers.builders import tree
from helpers.projections import aligned, examples, random_forest, shown
from hypothesis import given, settings
from omegaconf import OmegaConf

from xparse.align.morphemes import head_morphemes
from xparse.corpus.supervision_file import read_supervision
from xparse.project.filters import FilterSettings, has_crossing_arcs
from xparse.project.joint import project_joint
from xparse.project.methods import METHODS, ProjectionCounts, ProjectionSettings, project_corpus
from xparse.project.soft import project_soft
from xparse.project.sources import link_source
from xparse.support.errors import InputError

FIVE = "a/NOUN/2/nsubj b/VERB/0/root c/DET/4/det d/NOUN/2/obj e/PUNCT/2/punct"
DIAGONAL = "0-0 1-1 2-2 3-3 4-4"
CLEAN = aligned("a b c d e", (FIVE, DIAGONAL))


def run(corpus, *filters, method="direct"):
    counts = ProjectionCounts()
    chosen = ProjectionSettings(method, filters=FilterSettings.parse(filters))
    return list(project_corpus(corpus, chosen, counts)), counts


@pytest.mark.parametrize("method", METHODS)
def test_every_method_copies_a_tree_across_perfect_links(method):
    assert shown(run([CLEAN], "paper", "crossing", method=method)[0][0].sentence) == FIVE


@pytest.mark.parametrize("method", ["direct", "joint"])
@settings(max_examples=60, derandomize=True, deadline=None)
@given(example=examples())
def test_any_input_gives_a_partial_tree(method, example):
    result = run([example], method=method)[0][0]
    heads = result.sentence.heads
    arcs = [(head, word) for word, head in enumerate(heads, 1) if head is not None]
    assert nx.is_directed_acyclic_graph(nx.DiGraph(arcs))
    assert heads.count(0) <= 1
    assert [label == "root" for label in result.sentence.labels] == [head == 0 for head in heads]
    assert result.heads.sum(1).tolist() == [head is not None for head in heads]


def test_joint_counts_an_arc_only_with_its_tags():
    """Three sources make `b` the head, but they disagree on the tags."""
    split = [f"a/{tag}/2/dep b/{tag}/0/root" for tag in ("ADJ", "ADV", "NUM")]
    agreed = "a/VERB/0/root b/NOUN/1/obj"
    example = aligned("a b", *((text, "0-0 1-1") for text in [*split, agreed, agreed]))
    assert project_soft(example).sentence.heads == [2, 0]
    assert shown(project_joint(example)[0].sentence) == agreed


def test_joint_gives_a_word_without_arcs_its_commonest_tag():
    sources = [(f"a/{tag}", "0-0") for tag in ("ADJ", "NOUN", "NOUN", "VERB")]
    assert shown(project_joint(aligned("a", *sources))[0].sentence) == "a/NOUN/_/_"


def test_joint_lets_an_untagged_source_agree_with_any_tag():
    untagged = ("a/_/0/root b/_/1/obj", "0-0 1-1")
    example = aligned("a b", ("a/NOUN/2/nsubj b/VERB/0/root", "0-0 1-1"), untagged, untagged)
    assert shown(project_joint(example)[0].sentence) == "a/NOUN/0/root b/VERB/1/obj"


@pytest.mark.parametrize(
    ("name", "target", "links", "loose"),
    [
        ("unaligned_source", "a b c", "0-0 1-1 3-2", "0.4"),
        ("unaligned_target", "a b c d e f g h", DIAGONAL, "0.375"),
        ("fan_out", "a b c d e f g h i", f"{DIAGONAL} 4-5 4-6 4-7 4-8", "5"),
        ("crossing", "a b c d e", "0-2 1-1 2-0 3-3 4-4", None),
        ("unattached", "a b c d e f", DIAGONAL, "0.2"),
        ("unknown_tags", "a b c d e f", DIAGONAL, "0.2"),
    ],
)
def test_each_filter_drops_and_counts(name, target, links, loose):
    corpus = [aligned(target, (FIVE, links)), CLEAN]
    results, counts = run(corpus, name)
    assert [result is None for result in results] == [True, False]
    assert (counts.sentences, counts.dropped) == (2, {name: 1})
    assert not run(corpus, *([f"{name}={loose}"] if loose else []))[1].dropped
    with pytest.raises(InputError, match=f"{name} dropped 1"):
        run(corpus[:1], name)


def test_the_papers_values_are_inclusive_and_can_be_overridden():
    corpus = [aligned("a b c d", (FIVE, "0-0 1-1 2-2 3-3")), CLEAN]
    assert not run(corpus, "paper")[1].dropped
    assert run(corpus, "paper", "unaligned-source=0")[1].dropped == {"unaligned_source": 1}


def test_the_chinese_filters_add_to_the_spanish_ones():
    faults = {
        "unaligned_source": aligned("a b c", (FIVE, "0-0 1-1 3-2")),
        "crossing": aligned("a b c d e", (FIVE, "0-2 1-1 2-0 3-3 4-4")),
        "unattached": aligned("a b c d e f", (FIVE, DIAGONAL)),
        "unknown_tags": aligned("a b c d e f g", (FIVE, f"{DIAGONAL} 4-5 4-6")),
    }
    corpus = [*faults.values(), CLEAN]
    assert run(corpus, "paper")[1].dropped == {"unaligned_source": 1}
    assert run(corpus, "paper_zh")[1].dropped == dict.fromkeys(faults, 1)
    assert "unattached" not in run(corpus, "unattached=0.2", "paper-zh")[1].dropped


def test_a_link_filter_drops_single_sources_first():
    poor = ("x/X/0/root y/X/1/dep", "0-0")
    results, _ = run([aligned("a b c d e", poor, poor, (FIVE, DIAGONAL))], "paper")
    assert shown(results[0].sentence) == FIVE


def test_crossing_arcs_against_every_pair():
    for seed in range(100):
        heads = random_forest(np.random.default_rng(seed), 5).heads
        spans = sorted(sorted((w, h)) for w, h in enumerate(heads, 1) if h is not None)
        expected = any(a < c < b < d for (a, b), (c, d) in combinations(spans, 2))
        assert has_crossing_arcs(heads) == expected


def test_streams_in_order_on_several_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    endless, counts = (aligned(f"w{n}", ("a/X/0/root", "0-0")) for n in count()), ProjectionCounts()
    results = islice(project_corpus(endless, ProjectionSettings("joint"), counts), 9)
    assert [result.sentence.forms for result in results] == [[f"w{n}"] for n in range(9)]
    assert counts.solver == {"bound": 9}


def test_settings_are_a_structured_config():
    chosen = ProjectionSettings("direct", "es", FilterSettings(paper=True, unattached=0.1))
    assert OmegaConf.to_object(OmegaConf.structured(chosen)) == chosen


@pytest.fixture
def project(cli, tmp_path):
    """The command, on a target whose own annotation is wrong."""
    example = aligned(
        "Ana/X/0/root se/X/1/dep marchó/X/1/dep",
        ("Ana/PROPN/3/nsubj has/AUX/3/aux left/VERB/0/root", ""),
    )
    files = {
        "target.conllu": example.target.to_conllu(),
        "source.conllu": example.sources[0].analysis.sentence.to_conllu(),
        "links": "0-0 2-2\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    target, source, links = (tmp_path / name for name in files)
    return lambda *flags: cli("project", target, source, "--alignment", links, *flags)


@pytest.mark.parametrize("method", METHODS)
def test_the_command_applies_rules_after_any_method(project, tmp_path, method):
    outcome = project("--method", method, "--rules", "es", "-o", tmp_path / "out.conllu")
    assert "Projected 1 of 1" in outcome.err
    (result,) = read_supervision(tmp_path / "out.conllu")
    assert (result.sentence.heads, result.sentence.tags) == ([3, 3, 0], ["PROPN", "PRON", "VERB"])


def test_the_command_reads_target_tags_only_on_request(project):
    assert project().out.count("\tX\t") == 0
    assert project("--keep-tags").out.count("\tX\t") == 3


def test_the_command_writes_empty_nodes(project):
    assert "1.1\t_\t_\tAUX\t_\t_\t_\t_\t3:aux\t_" in project("--empty-nodes").out


def test_the_command_aligns_on_morphemes_and_writes_whole_words(cli, tmp_path, monkeypatch):
    seen = []

    def link(name, target, *rest, stems):
        seen.extend(sentence.forms for sentence in stems)
        return link_source(name, target, *rest, stems=stems)

    monkeypatch.setattr("xparse.project.sources.link_source", link)
    files = {
        "target.conllu": tree("evler yandı").to_conllu(),
        "source.conllu": tree("houses/NOUN/2/nsubj burned/VERB/0/root").to_conllu(),
        "list.tsv": "evler\tev/N+ler/PL\nyandı\tyan/V+dı/PAST\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    target, source, analyses = (tmp_path / name for name in files)
    outcome = cli("project", target, source, "--morphemes", analyses)
    heads = head_morphemes([tree("evler yandı")], analyses)[0].forms
    assert seen == [heads] != [["evler", "yandı"]]
    assert "1\tevler\t" in outcome.out


def test_the_command_writes_features(project):
    rows = [line.split("\t") for line in project("--features").out.splitlines() if "\t" in line]
    assert [row[6] for row in rows] == ["_"] * 3
    assert rows[0][9].endswith("=3")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--method hard", "unknown method 'hard'"),
        ("--filter unattached", "unattached dropped 1"),
        ("--filter short", "unknown filter 'short'"),
        ("--filter unattached=20", "a share from 0 to 1"),
        ("--filter unattached=nan", "a share from 0 to 1"),
        ("--filter fan_out=2.5", "a whole number"),
        ("--filter crossing=1", "takes no value"),
        ("--method joint --time-limit 0", "above 0"),
        ("--method soft --corrections c.json", "belong to the method quirk"),
        ("--corrections missing.json", "missing.json"),
        ("--method soft --empty-nodes", "belong to the method direct"),
        ("--method joint --features", "belongs to the method quirk"),
        ("--features --rules es", "writes no trees"),
        ("--morphemes list.tsv", "does not go with --alignment"),
        ("--rules missing.yaml", "no such rule file"),
    ],
)
def test_the_command_refuses_and_leaves_no_file(project, tmp_path, flags, cause):
    outcome = project(*flags.split(), "-o", tmp_path / "out.conllu")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert not list(tmp_path.glob("*out*"))
