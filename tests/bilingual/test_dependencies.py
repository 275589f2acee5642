from pathlib import Path

import numpy as np
import pytest
import torch
from helpers.builders import tree
from helpers.oracles import is_tree

import xparse
from xparse import Parser
from xparse.bilingual.factors import calibrated
from xparse.bilingual.links import given_links
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision_file import read_supervision
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.table import EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.parsing.vocabulary import Vocabulary

SAMPLE = Path(xparse.__file__).parent / "sample"
ENGLISH = [
    tree("dogs/NOUN/2/nsubj chase/VERB/0/root black/ADJ/4/amod cats/NOUN/2/obj", "a"),
    tree("birds/NOUN/2/nsubj sing/VERB/0/root", "b"),
]
WITH_TREES = "--translation", "en.conllu", "--alignment", "links"


@pytest.fixture(scope="module")
def untrained(tmp_path_factory):
    """It has next to no opinion, so the translation decides."""
    tags, labels = ({name for s in ENGLISH for name in getattr(s, c)} for c in ("tags", "labels"))
    vocabulary = Vocabulary.build({"tags": tags, "labels": labels}, ["perros"])
    torch.manual_seed(0)
    shape = NetworkSettings(embedding=8, hidden=8, layers=1, arc=8, label=8)
    network = BiaffineNetwork(vocabulary, EncoderSettings(), shape, None)
    torch.nn.init.normal_(network.arc.weight, std=0.05)  # so that no two trees tie
    path = tmp_path_factory.mktemp("bilingual") / "model"
    Parser(network, vocabulary, EncoderSettings()).save(path)
    return path


@pytest.fixture
def parse(cli, untrained, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_conllu(ENGLISH[::-1], "en.conllu")
    write_conllu([tree("perros cazan gatos negros", "a"), tree("cantan aves", "b")], "es.conllu")
    Path("links").write_text("0-0 1-1 2-3 3-2\n0-1 1-0\n")
    return lambda *arguments, text="es.conllu": cli("parse", untrained, text, *arguments)


def heads_in(path):
    return [sentence.heads for sentence in read_sentences(path)]


def test_the_translation_guides_the_parse(parse):
    assert parse(*WITH_TREES, "-o", "out.conllu", "--alignment-output", "matched").status == 0
    assert heads_in("out.conllu") == [[2, 0, 2, 3], [0, 1]]
    assert Path("matched").read_text() == Path("links").read_text()


def test_scores_have_the_same_trees(parse):
    parse(*WITH_TREES, "--scores", "-o", "out.conllu")
    first = next(read_supervision("out.conllu"))
    assert first.sentence.heads == first.heads.argmax(1).tolist() == [2, 0, 2, 3]
    assert first.heads.max() < 1


def test_without_weight_or_translation_the_parse_is_the_plain_one(parse):
    plain = parse().out
    assert parse(*WITH_TREES, "--translation-weight", 0).out == plain
    write_conllu(ENGLISH[:1], "en.conllu")
    Path("links").write_text("0-0\n\n")
    assert parse(*WITH_TREES).out.split("\n\n")[1] == plain.split("\n\n")[1]


def test_a_partial_translation_with_two_roots(parse):
    write_conllu([tree("dogs/_/0 chase/_/0 black cats/_/2", "a"), ENGLISH[1]], "en.conllu")
    assert parse(*WITH_TREES, "-o", "out.conllu").status == 0
    assert all(map(is_tree, heads_in("out.conllu")))


def test_raw_passages_are_parsed_on_both_sides(parse, untrained):
    Path("es.txt").write_text("Cantan aves. Perros cazan gatos.\n\nLlueve.\n")
    Path("en.txt").write_text("Birds sing, and dogs chase cats.\nHello.\nIt rains. It pours.\n")
    outcome = parse(
        *("--translation", "en.txt", "--translation-model", untrained, "--format", "raw"),
        *("--translation-output", "en.out", "--alignment-output", "matched", "-o", "es.out"),
        text="es.txt",
    )
    assert "Few pairs" in outcome.err
    assert list(map(len, heads_in("es.out"))) == [3, 4, 2]
    assert list(map(len, heads_in("en.out"))) == [8, 2, 3, 3]
    assert all(map(is_tree, heads_in("es.out") + heads_in("en.out")))
    assert Path("matched").read_text().count("\n") == 3


def test_extra_text_teaches_the_aligner(parse):
    sides = SAMPLE / "sources" / "en.conllu", SAMPLE / "target.conllu"
    english, spanish = (list(read_sentences(path)) for path in sides)
    write_conllu(english[:3], "en.conllu")
    write_conllu(spanish[:3], "es.conllu")
    Path("analyses").write_text("perros\tperro/N+s/PL\n")
    counts = []
    for extra in (), ("--parallel", *sides, "--morphemes", "analyses"):
        parse("--translation", "en.conllu", *extra, "--alignment-output", "m", "-o", "out.conllu")
        counts.append(len(Path("m").read_text().split()))
        assert len(heads_in("out.conllu")) == 3
    assert counts[1] > counts[0]


def test_empty_input(parse, untrained):
    Path("empty.txt").touch()
    outcome = parse(
        "--translation", "empty.txt", "--translation-model", untrained, text="empty.txt"
    )
    assert (outcome.status, outcome.out) == (0, "")


def test_union_and_intersection_of_files(tmp_path):
    (tmp_path / "one").write_text("0-0 1-1\n")
    (tmp_path / "two").write_text("0-0 1-0\n")
    paths, pair = [tmp_path / "one", tmp_path / "two"], [ENGLISH[1:]] * 2
    (union,), (both,) = (given_links(paths, *pair, way) for way in ("union", "intersection"))
    assert union.candidates.tolist() == [[True, False], [True, True]]
    assert both.candidates.tolist() == [[True, False], [False, False]]
    assert union.posteriors.tolist() == [[1, 0], [0.5, 0.5]]


def test_calibration_flattens_only_wide_scores():
    narrow = np.array([[-1.0, -np.inf, 0], [0, -1, -np.inf]])
    assert calibrated(narrow)[0, 2] - calibrated(narrow)[0, 0] == pytest.approx(1)
    assert 0 < calibrated(50 * narrow)[0, 2] - calibrated(50 * narrow)[0, 0] < 10
    assert calibrated(np.array([[0.0, -np.inf]]))[0, 0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--encoder", "x"], "--encoder needs --translation"),
        (["--translation", "es.conllu"], "es.conllu: has no trees"),
        ([*WITH_TREES, "--morphemes", "x"], "which --alignment replaces"),
        ([*WITH_TREES, "--translation-output", "x"], "needs --translation-model"),
        ([*WITH_TREES, "--translation-weight", "nan"], "from 0 to 10"),
        ([*WITH_TREES, "--alignment-output", "-"], "same place"),
        ([*WITH_TREES, "--alignment", "en.conllu"], "en.conllu:1: expected a link"),
    ],
)
def test_bad_arguments(parse, arguments, message):
    outcome = parse(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
