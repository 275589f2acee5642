import pytest
from builders import tree
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse import InputError
from xparse.corpus.parallel import match_side
from xparse.corpus.pharaoh import read_pharaoh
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
