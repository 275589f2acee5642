import json
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.feature_values import UNIVERSAL_VALUES
from xparse.corpus.igt.abbreviations import FEATURES
from xparse.corpus.igt.convention_table import read_conventions
from xparse.corpus.igt.features import glossed_features
from xparse.support.errors import InputError


@pytest.mark.parametrize(
    ("gloss", "feats"),
    [
        ("island-GEN.PL", "Case=Gen|Number=Plur"),
        ("eat-Caus-Pst", "Tense=Past|Voice=Cau"),
        ("1pl.excl.erg", "Case=Erg|Clusivity=Ex|Number=Plur|Person=1"),
        ("3MascGen", "Case=Gen|Gender=Masc|Person=3"),
        ("go-3MS", "Gender=Masc|Number=Sing|Person=3"),
        ("leave<PRS>-INF", "Tense=Pres|VerbForm=Inf"),
        ("father\\PL-DAT.PL", "Case=Dat|Number=Plur"),
        ("two-ORD.SG", "Number=Sing|NumType=Ord"),
        ("POSS.2SG", "Number=Sing|Person=2|Poss=Yes"),
        ("RECP", "PronType=Rcp"),
        # Objects and possessors.
        ("house-3PL.POSS", "_"),
        ("1sPOSS-house-PL", "Number=Plur"),
        ("2DU>3SG.F.PST-poke", "Number=Dual|Person=2|Tense=Past"),
        ("2DU.A.3SG.P-poke", "Number=Dual|Person=2"),
        ("3PL.ABS-1SG.ERG-see", "Number=Sing|Person=1"),
        ("3SG.M-1SG-see", "Number=Sing"),
        ("wash-REFL", "_"),
        # What is in doubt.
        ("man-ERG-GEN-PL", "Number=Plur"),
        ("go-2/3s", "Number=Sing"),
        ("dog-PL?", "_"),
        ("go-NON.PST", "_"),
        ("3-tree", "_"),
        ("see-3P", "_"),
        ("11S-3OM-see", "_"),
        ("EXCL", "_"),
        ("go.Imp", "_"),
        *((word, "_") for word in ("sing", "go.past", "at.all", "Ben", "M", "2nd", "3rd", "du")),
    ],
)
def test_glosses(gloss, feats):
    assert glossed_features(gloss) == feats


def test_the_tag_settles_what_a_person_is():
    assert glossed_features("1SG-house", "NOUN") == "_"
    assert glossed_features("1SG-go", "VERB") == "Number=Sing|Person=1"
    assert glossed_features("1SG", "PRON") == "Number=Sing|Person=1|PronType=Prs"


def test_any_gloss_gives_sorted_features_that_the_validator_calls_universal():
    data = json.loads((files("udtools") / "data/feats.json").read_text(encoding="utf-8"))
    universal = {
        f"{name}={value}"
        for features in data["features"].values()
        for name, entry in features.items()
        if entry["type"] == "universal"
        for value in (*entry["uvalues"], *entry["unused_uvalues"])
    }
    assert {f"{name}={value}" for each in FEATURES.values() for name, value in each} <= universal
    assert all(value in UNIVERSAL_VALUES[name] for f in FEATURES.values() for name, value in f)
    pieces = st.sampled_from([*FEATURES, "go", "POSS", "3sf", *"123-.=:>/<\\ " * 5])

    @settings(max_examples=300, deadline=None, derandomize=True)
    @given(st.lists(pieces).map("".join), st.sampled_from([None, "PRON", "NOUN"]))
    def check(gloss, tag):
        found = glossed_features(gloss, tag).split("|")
        assert {*found} <= {"_", *universal} and found == sorted(found, key=str.lower)
        assert len({each.partition("=")[0] for each in found}) == len(found)

    check()


@pytest.mark.parametrize("gap", ["\t", ",", ";", "   "])
@pytest.mark.parametrize("heading", ["", "Gloss~Features\n"])
def test_a_table_of_a_projects_own(write, gap, heading):
    rows = "AOR~Aspect=Perf|Tense=Past\n3~Person=3\nGEN~_\nverbal enclitic~AUX PART\nn~_\n"
    own = read_conventions(write("own.txt", (heading + rows).replace("~", gap)))
    assert glossed_features("3-go-AOR-GEN", own=own.glosses) == "Aspect=Perf|Person=3|Tense=Past"
    assert own.tags_of("Verbal_enclitic") == ("AUX", "PART")
    assert (own.tags_of("n"), own.tags_of("vt"), own.tags_of("v-adv")) == ((), ("VERB",), ())


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("AOR\ttense=past", "not written like"),
        ("AOR\tpast", "expected a gloss"),
        ("cli\tNUON", "expected a gloss"),
        ("PST.REM\tTense=Past", "not one abbreviation"),
    ],
)
def test_a_faulty_row_is_named(write, row, cause):
    with pytest.raises(InputError, match=f"own.tsv:2: .*{cause}"):
        read_conventions(write("own.tsv", f"Pr\tPRON\n{row}\n"))
