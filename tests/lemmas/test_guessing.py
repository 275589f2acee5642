import random

from helpers.lemmas import lemmatized, stems

from xparse.lemmas.guessing import guessed

STEMS = stems(40)


def translated(paradigm):
    """Every form of a stem has that stem's translation. `paradigm` gives (words before, form)."""
    return [
        (lemmatized(f"{before}/DET {form}/NOUN"), [[], [(0, f"{number:03}x")]])
        for number, stem in enumerate(STEMS)
        for before, form in paradigm(stem)
    ]


def lemmas(lemmatizer, forms):
    return lemmatizer.lemmas(lemmatized(" ".join(f"{form}/NOUN" for form in forms)))


def suffixed():
    return translated(lambda stem: [("a", stem + ending) for ending in ("", "lar", "larda")])


def test_the_plainest_relative_is_the_lemma_also_of_new_words():
    forms = [f"{STEMS[0]}larda", STEMS[1], "Tumunilar", "tumuni"]
    assert lemmas(guessed(suffixed()), forms) == [STEMS[0], STEMS[1], "tumuni", "tumuni"]


def test_words_that_are_translated_otherwise_are_no_relatives():
    others = [(lemmatized("pil/NOUN pillar/NOUN"), [[(0, "pill")], [(0, "column")]])] * 10
    assert lemmas(guessed(suffixed() + others), ["pillar"]) == ["pillar"]


def test_a_mutation_follows_few_words():
    def paradigm(stem):
        mutated = {"p": "b", "t": "d", "k": "g"}[stem[0]] + stem[1:]
        return [("e", mutated)] * 5 + [(before, stem) for before in "aiu"]

    stem = next(stem for stem in STEMS if stem[0] == "p")
    assert lemmas(guessed(translated(paradigm)), ["b" + stem[1:], stem]) == [stem, stem]


def test_a_stem_that_never_stands_alone():
    prefixes = ["xa", "xe", "xo", "xu", "wa", "we", "qin", "ch"]
    sentences = translated(lambda stem: [("a", prefix + stem) for prefix in prefixes])
    assert lemmas(guessed(sentences), [f"xu{STEMS[0]}"]) == [STEMS[0]]


def test_without_relatives_the_form_is_the_lemma():
    rng = random.Random(0)
    lemmatizer = guessed(translated(lambda _: [("a", "".join(rng.choices("abcdefghij", k=8)))]))
    found = lemmatizer.lemmas(lemmatized("Walking/VERB Paris/PROPN 1990/NUM"))
    assert found == ["walking", "Paris", "1990"]


def test_a_dictionary_and_trees_overrule_guesses():
    first, second = (f"{stem}lar" for stem in STEMS[:2])
    lemmatizer = guessed(suffixed(), dictionary=[(first, "listed", ("NOUN",))])
    taught = lemmatizer.taught([lemmatized(f"{second}/NOUN/corrected")])
    assert lemmas(taught, [first, second, f"{STEMS[2]}lar"]) == ["listed", "corrected", STEMS[2]]
