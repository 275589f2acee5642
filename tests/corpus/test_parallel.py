import random

import pytest
from helpers.builders import tree
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse import InputError
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.tables.tag_map import map_tags, read_tag_map


def side(*ids):
    return [tree(f"w{sent_id}/X/0", sent_id) for sent_id in ids]


def matched(target, source):
    return [sentence.forms for sentence in match_side(target, source)]


def test_ids_match_in_any_order_and_may_be_missing():
    assert matched(side("a", "b", "c"), side("c", "z", "a")) == [["wa"], [], ["wc"]]


def test_merged_verses_match_both_ways():
    assert matched(side("M.1.2-3"), side("M.1.2", "M.1.3")) == [["wM.1.2", "wM.1.3"]]
    assert matched(side("M.1.2", "M.1.3"), side("M.1.2-3")) == [["wM.1.2-3"]] * 2
    assert match_side(side("M.1.2-3"), side("M.1.2", "M.1.3"))[0].breaks == (1,)


def test_an_id_that_only_looks_merged_is_not_expanded():
    assert matched(side("1-3", "2"), side("1-3")) == [["w1-3"], []]


def test_positions_hold_across_empty_lines():
    assert matched(
        [tree("a"), tree("b"), tree("c"), tree("")], [tree("x"), tree(""), tree("z")]
    ) == [["x"], [], ["z"], []]


def test_different_lengths_and_repeated_ids_are_errors():
    with pytest.raises(InputError, match=r"has 1 sentences, but .* has 2"):
        match_side([tree("a"), tree("b")], [tree("x")])
    with pytest.raises(InputError, match="'a' is already used"):
        match_side(side("a", "b"), side("a", "a"))


def links(tmp_path, text):
    (tmp_path / "links").write_text(text, encoding="utf-8")
    return [m.tolist() for m in read_pharaoh(tmp_path / "links", [tree("a b c")], [tree("x y")])]


def test_pharaoh_links_may_have_posteriors(tmp_path):
    assert links(tmp_path, "\ufeff0-1 2-0:0.5\r\n\n") == [[[0, 1], [0, 0], [0.5, 0]]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0-9", r"links:1: the link 0-9 is past the end"),
        ("0-0 1-2", "the opposite direction"),
        ("1-1 3-2", "count from 1"),
        ("0:1", "expected a link"),
        ("0-0\n1-1", "links:2: has more lines"),
        ("", "has 0 lines for 1"),
    ],
)
def test_faulty_links_name_their_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        links(tmp_path, text)


def test_tags_are_mapped_by_the_fine_column_first(tmp_path):
    (tmp_path / "map").write_text('# Penn tags\n"N"\t"noun"\tany noun\nNNP PROPN\n#\t.\n')
    mapping = read_tag_map(tmp_path / "map")
    sentence = tree("dog/N Rex/N #/# runs/VERB")
    sentence.xpos[1] = "NNP"
    assert map_tags(sentence, mapping).tags == ["NOUN", "PROPN", "PUNCT", "VERB"]
    with pytest.raises(InputError, match="'JJ' is not in the tag map"):
        map_tags(tree("big/JJ"), mapping)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"0129-:?. \t\n#٣", "NOUN", "9" * 30])).map("".join))
def test_fuzzed_files_read_or_name_their_line(tmp_path_factory, text):
    folder = tmp_path_factory.getbasetemp()
    for read in (lambda: links(folder, text), lambda: read_tag_map(folder / "links")):
        try:
            read()
        except InputError as error:
            assert error.line or not text


def test_references_match_in_any_spelling():
    target = side("MAT_1:1", "Mark.1.2", "b.JOH.1.3", "1_John_2:3", "50001001")
    source = side("PHI.1.1", "1JN.2.3", "JHN.1.3", "MAR.1.2", "Matt.1.1")
    assert match_side(target, source).partners == [(4,), (3,), (2,), (1,), (0,)]
    with pytest.raises(InputError, match=r"it has LUK\.1\.1, against MRK\.1\.1"):
        match_side(side("MRK.1.1"), side("LUK.1.1"))


def test_a_treebanks_own_parts_match_one_by_one():
    assert match_side(side("d-s1", "d-s2"), side("d-s2")).partners == [(), (0,)]
    assert match_side(side("d"), side("d-s1", "d-s2")).partners == [(0, 1)]


def bible(sizes, book="MRK"):
    """`sizes` has the lengths of each chapter's verses."""
    return [
        tree("x" * size, f"{book}.{chapter}.{verse}")
        for chapter, row in sizes.items()
        for verse, size in enumerate(row, 1)
    ]


def lengths(seed, count=30):
    return [round(25 * 8 ** random.Random(f"{seed} {n}").random()) for n in range(count)]


def test_shifted_chapters_are_realigned_or_dropped_and_named(caplog):
    own = {chapter: lengths(chapter) for chapter in range(1, 9)}
    other = {chapter: [round(1.2 * n) for n in row] for chapter, row in own.items()}
    other[2] = [*other[2][:4], other[2][4] + other[2][5], *other[2][6:]]  # two verses in one
    other[4], other[5] = [*other[4], other[5][0]], other[5][1:]  # a verse in the chapter before
    other[7] = lengths("another text")
    partners = match_side(bible(own), bible(other)).partners
    assert partners[:35] == [(n,) for n in range(35)]
    assert partners[35:180] == [(n - 1,) for n in range(35, 180)]
    assert sum(map(bool, partners[180:210])) == 0 and partners[210] == (209,)
    assert "MRK 2, MRK 5: realigned" in caplog.text and "MRK 7: left out" in caplog.text


def test_english_numbering_is_found_without_being_declared():
    sizes = lengths("malachi", 24)
    english = bible({3: sizes[:18], 4: sizes[18:]}, "MAL")
    assert match_side(english, bible({3: sizes}, "MAL")).partners == [(n,) for n in range(24)]
