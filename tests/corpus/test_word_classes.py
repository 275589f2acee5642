import pytest

from xparse.corpus.ud import UPOS
from xparse.corpus.word_classes import upos_of

NAMES = {
    "NOUN": ["n", "N.", "n.masc", "Noun.MLY", "common noun", "Nome", "n (takes a verb)", "n.num"],
    "PROPN": ["properNoun", "proper noun", "nprop", "name", "n.prop", "Nome próprio"],
    "VERB": ["vt", "v.tr.pl", "v.intr/tr", "Intransitive verb", "Irregular Verb - li", "v unsp"],
    "AUX": ["auxiliary verb", "Copula Verb", "cop", "v.aux"],
    "PRON": ["personal pronoun", "Pronome Pessoal", "pron pers", "interrogative pronoun"],
    "PART": ["verb particle", "modal particle", "PART"],
    "ADP": ["Preposição", "postp"],
    "SCONJ": ["subordinating conjunction", "subordconn"],
    "CCONJ SCONJ": ["conjunction", "Conjunção"],
    "DET PRON": ["Demonstrativo1", "dem"],
    "ADJ NOUN": ["n/adj", "noun or adjective"],
    "": ["", "x", "?", "prep phrase", "prep_phrase", "verb suffix", "Grammatical marker", "NUON"],
}


@pytest.mark.parametrize("tags", NAMES)
def test_names_of_word_classes(tags):
    assert {name: " ".join(upos_of(name)) for name in NAMES[tags]} == dict.fromkeys(
        NAMES[tags], tags
    )


def test_a_tag_is_its_own_name():
    assert [upos_of(tag) for tag in UPOS] == [(tag,) for tag in UPOS]
