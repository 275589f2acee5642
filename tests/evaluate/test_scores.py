import random
import unicodedata
from dataclasses import replace

import networkx as nx
import pytest
from helpers.builders import tree
from udtools import udeval

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.sentence import Sentence
from xparse.evaluate.brackets import subtree_spans
from xparse.evaluate.morphology import MORPHOLOGY_SCORES
from xparse.evaluate.scores import evaluate
from xparse.support.errors import InputError

GOLD = tree("The/DET/2/det dog/NOUN/3/nsubj saw/VERB/0/root me/PRON/3/obj ./PUNCT/3/punct")


def random_tree(n, rng):
    order = rng.sample(range(1, n + 1), n)
    heads = {word: rng.choice(order[:place] or [0]) for place, word in enumerate(order)}
    return Sentence.from_words(f"w{i}" for i in range(n)).annotated(
        rng.choices(["NOUN", "VERB", "PUNCT"], k=n),
        [heads[word] for word in range(1, n + 1)],
        rng.choices(["nmod", "nmod:poss", "obj", "case", "punct", "unheard"], k=n),
    )


def random_analysis(n, rng):
    feats = ["_", "Case=Nom", "Case=Nom|Number=Sing", "Number=Sing|Case=Nom", "Case=Nom|Typo=Yes"]
    return replace(
        random_tree(n, rng),
        lemmas=rng.choices(["_", "a", "A", "b"], k=n),
        xpos=rng.choices(["_", "N", "V"], k=n),
        feats=rng.choices([*feats, "Number[psor]=Sing"], k=n),
    )


def partly_wrong(gold, rng):
    other = random_analysis(len(gold), rng)
    columns = {
        name: [rng.choices(pair, [3, 1])[0] for pair in zip(*sides, strict=True)]
        for name in ("lemmas", "tags", "xpos", "feats", "labels")
        for sides in [(getattr(gold, name), getattr(other, name))]
    }
    return replace(rng.choice([gold, gold, other]), **columns)


@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_udeval(tmp_path, seed):
    rng = random.Random(seed)
    gold = [random_analysis(rng.randint(1, 8), rng) for _ in range(300)]
    sides, loaded = [gold, [partly_wrong(sentence, rng) for sentence in gold]], []
    for number, side in enumerate(sides):
        write_conllu(side, tmp_path / str(number))
        loaded.append(udeval.load_conllu_file(str(tmp_path / str(number))))
    official, scores = udeval.evaluate(*loaded), evaluate(*sides)
    for name in "UAS", "LAS", "UPOS", "CLAS", *MORPHOLOGY_SCORES:
        assert 5 < scores[name] < 95
        assert scores[name] == pytest.approx(100 * official[name].f1)


@pytest.mark.parametrize(
    ("column", "value", "scored"),
    [
        ("lemmas", "_", []),
        ("lemmas", "a", ["Lemmas", "BLEX"]),
        ("xpos", "N", ["XPOS", "AllTags"]),
        ("feats", "Case=Nom", ["UFeats", "AllTags", "MLAS"]),
    ],
)
def test_a_column_that_the_gold_lacks_has_no_score(column, value, scored):
    scores = evaluate([GOLD, replace(GOLD, **{column: [value] * 5})], [GOLD, GOLD])
    assert [name for name in MORPHOLOGY_SCORES if scores[name] is not None] == scored


def test_morphology_of_a_partial_gold_tree():
    gold = replace(tree("The dog/_/3/nsubj saw me ."), feats=["_", "Case=Nom", "_", "_", "_"])
    scores = evaluate([gold], [replace(GOLD, feats=gold.feats)])
    assert [scores[name] for name in ("UFeats", "AllTags", "MLAS")] == [100, None, 100]


def test_spans_are_those_of_the_descendants():
    rng = random.Random(1)
    for n in list(range(1, 9)) * 10:
        heads = random_tree(n, rng).heads
        graph = nx.DiGraph((head - 1, word) for word, head in enumerate(heads))
        subtrees = [nx.descendants(graph, word) | {word} for word in range(n)]
        expected = {(min(words), max(words)) for words in subtrees if len(words) > 1}
        assert subtree_spans(heads, range(n)) == expected - {(0, n - 1)}


def test_breakdowns():
    system = tree("The/DET/3/det dog/NOUN/3/obj saw/VERB/0/root me/NOUN/3/obj ./PUNCT/3/punct")
    scores = evaluate([GOLD], [system])
    assert [scores[name] for name in ("UAS", "LAS", "UPOS")] == [80, 60, 80]
    assert (scores["relations"]["obj"]["precision"], scores["relations"]["obj"]["recall"]) == (
        50,
        100,
    )
    assert (scores["lengths"]["2"]["gold"], scores["lengths"]["2"]["system"]) == (1, 2)
    assert scores["lengths"]["1"]["recall"] == pytest.approx(200 / 3)


def test_crossing_brackets():
    system = tree("The/_/0 dog/_/3 saw/_/1 me/_/1 ./_/4")
    brackets = evaluate([GOLD], [system])["brackets"]
    assert brackets == {"precision": 0, "recall": 0, "f1": 0, "gold": 1, "system": 2, "crossing": 1}
    assert evaluate([GOLD], [system], punctuation=False)["brackets"]["system"] == 1


def test_a_nonprojective_tree_does_not_cross_itself():
    gold = tree("a/_/3 b/_/4 c/_/5 d/_/5 e/_/0")
    assert evaluate([gold], [gold])["brackets"]["crossing"] == 0


def test_partial_system():
    scores = evaluate([GOLD], [tree("The/_/2 dog/_/4 saw me .")])
    assert (scores["UAS"], scores["arcs"]["precision"], scores["arcs"]["recall"]) == (20, 50, 20)


def test_unknown_gold_is_not_counted():
    scores = evaluate([tree("The/DET/2 dog saw me .")], [GOLD])
    assert [scores[name] for name in ("UAS", "LAS", "UPOS", "CLAS")] == [100, None, 100, None]
    assert scores["brackets"]["f1"] is None


def test_the_length_limit_counts_scored_words():
    assert evaluate([GOLD], [GOLD], max_length=4)["sentences"] == 0
    assert evaluate([GOLD], [GOLD], punctuation=False, max_length=4)["words"] == 4


def test_normalization_makes_no_difference():
    decomposed = tree(unicodedata.normalize("NFD", "été/NOUN/0/root"))
    sides = ([replace(side, lemmas=side.forms)] for side in (tree("été/NOUN/0/root"), decomposed))
    scores = evaluate(*sides)
    assert scores["LAS"] == scores["Lemmas"] == 100


@pytest.mark.parametrize("system", [[], [GOLD, GOLD], [tree("The dog")], [tree("A dog saw me .")]])
def test_other_words_are_an_error(system):
    with pytest.raises(InputError):
        evaluate([GOLD], system)
