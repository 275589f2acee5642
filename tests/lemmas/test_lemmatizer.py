import json
import pickle
import random
import subprocess
import sys
import unicodedata
from collections import Counter

import pytest
from helpers.lemmas import lemmatized, stems

from xparse.corpus.sentence import Sentence
from xparse.lemmas.lemmatizer import Lemmatizer

TAUGHT, UNSEEN = stems(60)[:45], stems(60)[45:]
MUTATED = {"p": "b", "t": "d", "k": "g"}
INFLECTIONS = {
    "suffix": lambda lemma: lemma + "lar",
    "prefix": lambda lemma: "xu" + lemma,
    "circumfix": lambda lemma: "xu" + lemma + "ew",
    "new ending": lambda lemma: lemma[:-1] + "ew",
    "infix": lambda lemma: lemma[0] + "um" + lemma[1:],
    "reduplication": lambda lemma: lemma[:2] + lemma,
    "mutation": lambda lemma: MUTATED[lemma[0]] + lemma[1:],
}


def lemmas(lemmatizer, text):
    return " ".join(lemmatizer.lemmas(lemmatized(text)))


def plurals():
    return [lemmatized(f"{stem}lar/NOUN/{stem} {stem}/NOUN/{stem}") for stem in TAUGHT]


def test_an_empty_one_knows_nothing():
    empty = Lemmatizer().taught([lemmatized("cats/NOUN/_")], {"cat": 1})
    assert not Lemmatizer()
    assert not empty
    assert lemmas(empty, "cats") == "_"


@pytest.mark.parametrize("name", INFLECTIONS)
def test_inflections_of_unseen_words(name):
    inflected = INFLECTIONS[name]
    trees = [lemmatized(f"{inflected(stem)}/VERB/{stem} {stem}/VERB/{stem}") for stem in TAUGHT]
    taught = Lemmatizer().taught(trees)
    for tag in "VERB", "NOUN", "_":
        forms = [*map(inflected, UNSEEN), *UNSEEN]
        assert lemmas(taught, " ".join(f"{form}/{tag}" for form in forms)).split() == UNSEEN * 2


def test_tags_and_features_tell_lemmas_apart():
    tree = lemmatized("I/PRON/I saw/NOUN/saw saw/VERB/see saw/VERB/saw")
    tree.feats[2] = "Tense=Past"
    assert Lemmatizer().taught([tree]).lemmas(tree) == tree.lemmas


def test_teaching_again_forgets_nothing_and_corrections_win():
    first = Lemmatizer().taught([*plurals(), *[lemmatized("went/VERB/wend mice/_/mic")] * 5])
    second = first.taught([lemmatized("went/VERB/go mice/NOUN/mouse")])
    assert lemmas(second, f"went/VERB mice {UNSEEN[0]}lar/NOUN") == f"go mouse {UNSEEN[0]}"
    assert lemmas(first, "went/VERB") == "wend"
    assert lemmas(second.taught(dictionary=[("went", "wend", ("VERB",))]), "went/VERB") == "go"


def test_the_same_trees_count_once():
    taught = Lemmatizer().taught(plurals(), {"word": 2})
    assert taught.taught(plurals(), {"word": 2}) == taught


def test_the_text_decides_between_two_rules():
    endings = dict(zip([*TAUGHT, *UNSEEN], random.Random(0).choices("uw", k=60), strict=True))
    trees = [lemmatized(f"{stem}lar/NOUN/{stem}{endings[stem]}") for stem in TAUGHT]
    taught = Lemmatizer().taught(trees, Counter(map("".join, endings.items())))
    found = lemmas(taught, " ".join(f"{stem}lar/NOUN" for stem in UNSEEN))
    assert found.split() == [stem + endings[stem] for stem in UNSEEN]


def test_a_dictionary_alone_serves_forms_that_it_does_not_list():
    entries = [(f"{stem}lar", stem, ("NOUN",)) for stem in TAUGHT]
    entries += [(stem, stem, ("NOUN",)) for stem in UNSEEN]
    entries += [("saw", "see", ("VERB",)), ("saw", "saw", ("NOUN",))]
    taught = Lemmatizer().taught(dictionary=entries)
    found = lemmas(taught, f"saw/VERB saw/NOUN {UNSEEN[0]}lar/NOUN other/NOUN")
    assert found == f"see saw {UNSEEN[0]} other"


def test_trees_show_how_lemmas_differ_from_headwords():
    entries = [(f"{stem}di", f"{stem}mek", ("VERB",)) for stem in TAUGHT]
    listed = Lemmatizer().taught(dictionary=[*entries, ("went", "gomek", ("VERB",))])
    taught = listed.taught([lemmatized(f"{stem}di/VERB/{stem}") for stem in TAUGHT])
    assert (lemmas(listed, "went/VERB"), lemmas(taught, "went/VERB")) == ("gomek", "go")


def test_capitals():
    taught = Lemmatizer().taught(plurals(), {f"{stem}mı": 1 for stem in UNSEEN})
    text = "Tamunilar/NOUN McKonilar/PROPN İki/NUM Işık/NOUN"
    assert lemmas(taught, text) == "tamuni McKoni iki ışık"
    german = [lemmatized(f"x/X/x {s.title()}lar/NOUN/{s.title()}") for s in TAUGHT]
    assert lemmas(Lemmatizer().taught(german), "x Tamunilar/NOUN") == "x Tamuni"


def test_normalization_makes_no_difference():
    decomposed = unicodedata.normalize("NFD", "étés/NOUN/été")
    for taught, asked in ("étés/NOUN/été", decomposed), (decomposed, "étés/NOUN"):
        assert lemmas(Lemmatizer().taught([lemmatized(taught)]), asked) == "été"


@pytest.mark.parametrize("seed", range(5))
def test_any_words_get_lemmas_that_survive_storing(seed):
    rng = random.Random(seed)

    def word():
        return "".join(rng.choices("aabbIİıẞ1_ -", k=rng.randint(1, 7))).strip() or "_"

    def sentence():
        tree = Sentence.from_words(word() for _ in range(8))
        tree.lemmas = [rng.choice([form[1:].strip() or "_", form, word()]) for form in tree.forms]
        tree.tags = rng.choices(["NOUN", "PROPN", None], k=8)
        return tree

    entries = [(word(), word(), rng.choice([(), ("NOUN",)])) for _ in range(30)]
    trees = [sentence() for _ in range(4 * seed)]
    taught = Lemmatizer().taught(trees, Counter(word() for _ in range(50)), entries)
    stored = Lemmatizer.from_dict(json.loads(json.dumps(taught.to_dict())))
    assert stored == taught
    for asked in [sentence() for _ in range(30)]:
        found = taught.lemmas(asked)
        assert all(lemma and lemma == lemma.strip() for lemma in found)
        assert stored.lemmas(asked) == found
    assert pickle.loads(pickle.dumps(taught)).lemmas(asked) == found


def test_predicting_needs_neither_scipy_nor_torch():
    code = (
        "import json, sys; from xparse.lemmas.lemmatizer import Lemmatizer, Sentence;"
        "print(*Lemmatizer.from_dict(json.load(sys.stdin)).lemmas(Sentence.from_words(['tamilar'])),"
        "*{'scipy', 'torch'} & set(sys.modules))"
    )
    stored = json.dumps(Lemmatizer().taught(plurals()).to_dict())
    command = [sys.executable, "-c", code]
    assert subprocess.check_output(command, input=stored, text=True).split() == ["tami"]
