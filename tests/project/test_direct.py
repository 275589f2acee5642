from dataclasses import replace

import networkx as nx
from helpers.projections import aligned, examples, shown
from hypothesis import given, settings

from xparse.corpus.formats.conll import parse_conll
from xparse.project.direct import project_direct, raw_tree, with_empty_nodes


def project(target, *sources):
    """The raw tree's heads (empty nodes follow the words), and the collapsed tree."""
    example = aligned(target, *sources)
    return raw_tree(example.target, example.sources[0]).heads, shown(
        project_direct(example).sentence
    )


def test_one_to_one_copies_the_arc():
    r"""
    red <- cars
       \  /
        \/
        /\
    coches -> rojos
    """
    raw, result = project("coches rojos", ("red/ADJ/2/amod cars/NOUN/0/root", "0-1 1-0"))
    assert raw == [0, 1]
    assert result == "coches/NOUN/0/root rojos/ADJ/1/amod"


def test_an_unaligned_source_word_becomes_an_empty_node():
    """
    drink -> cups -> tea
      |               |
    bebe  ->  ∅   ->  té       collapsed: bebe -> té
    """
    source = "drink/VERB/0/root cups/NOUN/1/obj tea/NOUN/2/nmod"
    raw, result = project("bebe té", (source, "0-0 2-1"))
    assert raw == [0, 3, 1]
    assert result == "bebe/VERB/0/root té/NOUN/1/nmod"


def test_one_to_many_makes_an_empty_parent():
    r"""
    Ana <---- left
     |        /  \
    Ana     se  marchó         raw: ∅ -> Ana, se, marchó
    """
    raw, result = project("Ana se marchó", ("Ana/PROPN/2/nsubj left/VERB/0/root", "0-0 1-1 1-2"))
    assert raw == [4, 4, 4, 0]
    assert result == "Ana/PROPN/3/nsubj se/_/3/_ marchó/VERB/0/root"


def test_many_to_one_keeps_the_link_of_the_head():
    r"""
    steel <- tooth <- brush
      |          \    /
    acero <----- cepillo       `tooth` loses its link, and its dependent is reconnected
    """
    source = "steel/NOUN/2/compound tooth/NOUN/3/compound brush/NOUN/0/root"
    raw, result = project("acero cepillo", (source, "0-0 1-1 2-1"))
    assert raw == [2, 0]
    assert result == "acero/NOUN/2/compound cepillo/NOUN/0/root"


def test_many_to_one_without_a_single_head_prefers_the_content_word():
    r"""
    will   not   really        `will` and `not` both hang on `go`, `really` on `will`
       \   /       |
       won't     really  go
    """
    source = "will/AUX/4/aux not/ADV/4/advmod really/ADV/1/advmod go/VERB/0/root"
    _, result = project("won't really go", (source, "0-0 1-0 2-1 3-2"))
    assert result == "won't/ADV/3/advmod really/ADV/1/advmod go/VERB/0/root"


def test_many_to_many_is_one_to_many_then_many_to_one():
    r"""
    Ana <- gave -> up
     |      | \  / |
     |      |  \/  |
     |      |  /\  |
    Ana    se    rindió        raw: ∅ -> Ana, se, rindió; `up` is gone
    """
    source = "Ana/PROPN/2/nsubj gave/VERB/0/root up/ADP/2/compound:prt"
    raw, result = project("Ana se rindió", (source, "0-0 1-1 1-2 2-1 2-2"))
    assert raw == [4, 4, 4, 0]
    assert result == "Ana/PROPN/3/nsubj se/_/3/_ rindió/VERB/0/root"


def test_an_unaligned_target_word_stays_out():
    """
    see ------> Ana
     |           |
    veo    a    Ana
    """
    example = aligned("veo a Ana", ("see/VERB/0/root Ana/PROPN/1/obj", "0-0 1-2"))
    result = project_direct(example)
    assert shown(result.sentence) == "veo/VERB/0/root a/_/_/_ Ana/PROPN/1/obj"
    assert result.heads.sum(1).tolist() == [1, 0, 1]


def test_a_content_word_replaces_an_empty_root():
    source = "has/AUX/3/aux Ana/PROPN/3/nsubj gone/VERB/0/root"
    assert project("ha Ana", (source, "0-0 1-1"))[1] == "ha/AUX/2/aux Ana/PROPN/0/root"


def test_sources_vote_by_weight():
    first, second = "a/NOUN/2/nsubj b/VERB/0/root", "a/VERB/0/root b/NOUN/1/obj"
    links = "0-0 1-1"
    assert project("a b", (first, links), (second, links), (second, links))[1] == second
    assert project("a b", (first, links), (second, links, 0.4), (second, links, 0.4))[1] == first


def test_a_source_word_of_weight_zero_has_no_vote():
    example = aligned("a b", ("a/NOUN/2/nsubj b/VERB/0/root", "0-0 1-1"))
    example.sources[0].analysis.weights[0] = 0
    assert project_direct(example).sentence.heads == [None, 0]


def test_empty_nodes_come_before_a_multiword_token():
    source = "go/VERB/0/root it/PRON/1/obj to/ADP/4/case sea/NOUN/1/obl"
    example = aligned("ve a mar", (source, "0-0 2-1 3-2"))
    target = replace(example.target, extra_lines=[(1, "2-3\tamar" + "\t_" * 8)])
    rows = with_empty_nodes(target, example.sources[0]).to_conllu().strip().split("\n")
    assert [(row.split("\t")[0], row.split("\t")[8]) for row in rows] == [
        ("1", "0:root"), ("1.1", "1:obj"), ("2-3", "_"), ("2", "3:case"), ("3", "1:obl"),
    ]  # fmt: skip


def acyclic(arcs):
    return nx.is_directed_acyclic_graph(nx.DiGraph([a for a in arcs if a[0] is not None]))


@settings(max_examples=300, derandomize=True, deadline=None)
@given(examples(sources=(1, 3)))
def test_no_alignment_gives_a_cycle(example):
    result = project_direct(example).sentence
    for heads in (raw_tree(example.target, example.sources[0]).heads, result.heads):
        assert acyclic((head, word) for word, head in enumerate(heads, 1))
    assert result.heads.count(0) <= 1
    linked = {t for source in example.sources for _, t in source.hard_links()}
    assert {word for word, head in enumerate(result.heads) if head is not None} <= linked

    written = with_empty_nodes(result, example.sources[0])
    assert list(parse_conll(enumerate(written.to_conllu().split("\n"), 1), "")) == [written]
    graph = [(t["deps"][0][1], t["id"]) for t in written.to_tokenlist() if t["deps"]]
    assert acyclic(graph)
    assert {head for head, _ in graph} <= {0, *(t["id"] for t in written.to_tokenlist())}
