import pytest

from xparse.align.gloss import GlossAligner
from xparse.corpus.sentence import Sentence


def align(*examples, language="en"):
    translations, targets = [], []
    for glosses, translation in examples:
        target = Sentence.from_words(g if g == "." else "xx" for g in glosses.split())
        target.misc = [f"Gloss={gloss}" for gloss in glosses.split()]
        targets.append(target)
        translations.append(Sentence.from_words(translation.split()))
    found = GlossAligner(language).align(translations, targets)
    return [" ".join(f"{s}-{t}" for s, t in links) for links in found]


@pytest.mark.parametrize(
    ("glosses", "translation", "links"),
    [
        ("child\\PL-ERG carry-PST fish .", "Children carried fishes .", "0-0 1-1 2-2 3-3"),
        ("go.PST 1SG", "I went", "0-1 1-0"),
        ("3SG.F 3sm hit", "He hit her", "0-1 1-2 2-0"),
        ("see-1SG 1SG NEG", "I do n't see", "0-1 2-2 3-0"),
        ("1PL.POSS dog 1PL love", "We love our dog", "0-2 1-3 2-0 3-1"),
        ("saw the cat the dog", "the dog saw the cat", "0-3 1-4 2-0 3-1 4-2"),
        ("come_out house-ABL", "came out from house", "0-0 1-0 2-1 3-1"),
        ("sleep-A", "a sleep", "1-0"),
        ("1SG purchase rice", "I bought rice", "0-0 1-1 2-2"),
    ],
)
def test_links(glosses, translation, links):
    assert align((glosses, translation)) == [links]


def test_synonyms_are_learned_from_the_other_examples():
    doubtful = ("say woman", "wife told")
    assert align(doubtful) == ["0-0 1-1"]
    assert align(doubtful, ("say", "told"), ("woman", "wife"))[0] == "0-1 1-0"


def test_another_language_has_its_own_stems():
    assert align(("cantar-3PL gato-PL", "los gatos cantaban"), language="es") == ["1-1 2-0"]


def test_a_name_needs_no_gloss_and_an_empty_side_has_no_links():
    words, name = Sentence.from_words(["Ask", "Tomé"]), Sentence.from_words(["Tome-ka"])
    empty = Sentence.from_words([])
    assert GlossAligner().align([words, empty, words], [name, name, empty]) == [[(1, 0)], [], []]
