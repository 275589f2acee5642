import gzip
import unicodedata

import conllu
import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xparse.corpus.formats import conll
from xparse.corpus.formats.conll import find_cycle, write_conllu
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.support.errors import InputError

CLEAN = """\
# sent_id = a
# text = Él vino.
1|Él|él|PRON|_|_|2|nsubj|_|_
2|vino|venir|VERB|_|_|0|root|_|SpaceAfter=No
3|.|.|PUNCT|_|_|2|punct|_|_

# sent_id = b
1|Sí|sí|INTJ|_|_|0|root|_|_

""".replace("|", "\t")
ODD = """\
# newdoc
#no space = a = b
1-2;del;_;_;_;_;_;_;_;_
1;de;de;ADP;_;_;3;case;3:case;_
2;el;el;DET;_;Z=1|A=2;3;det;3:det;a=b=c|bare|x=
2.1;fue;_;AUX;_;_;_;_;3:cop;_
3;10 000;_;NUM;_;_;0;root;0:root;_
4;#;#;SYM;_;_;_;_;_;_
5;_;_;_;_;_;3;dep;_;_

""".replace(";", "\t")


@pytest.fixture
def read(tmp_path):
    def call(data, name="a b,c=d.conllu", **options):
        path = tmp_path / name
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return list(read_sentences(path, ReadOptions(**options)))

    return call


def test_columns_match_the_conllu_library(read):
    for ours, theirs in zip(read(CLEAN), conllu.parse(CLEAN), strict=True):
        assert ours.sent_id == theirs.metadata["sent_id"]
        assert list(zip(ours.forms, ours.tags, ours.heads, ours.labels, strict=True)) == [
            (word["form"], word["upos"], word["head"], word["deprel"]) for word in theirs
        ]


SAVED_AS = {
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": CLEAN.replace("\n", "\r"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "extra blanks": "\n\n" + CLEAN.replace("\n\n", "\n \t\n\n"),
    "no final blank": CLEAN.rstrip(),
    "trailing tabs": CLEAN.replace("\n", "\t\n"),
    "joined with cat": CLEAN.replace("# sent_id", "\ufeff# sent_id"),
    "comments set apart": CLEAN.replace("= a\n", "= a\n\n"),
}


@pytest.mark.parametrize("name", ["x.conllu", "x.txt"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(read, way, name):
    assert read(SAVED_AS[way], name) == read(CLEAN)


@pytest.mark.parametrize("name", ["out.conllu", "out.conllu.gz"])
def test_odd_fields_are_written_back_unchanged(read, tmp_path, name):
    assert write_conllu(read(ODD), tmp_path / name) == 1
    data = (tmp_path / name).read_bytes()
    assert (gzip.decompress(data) if name.endswith(".gz") else data) == ODD.encode()


def test_a_new_analysis_drops_only_deps_and_empty_nodes(read):
    (old,) = read(ODD)
    new = old.annotated(["X"] * 5, [0, 1, 1, 1, 1], ["dep"] * 5)
    assert (new.forms, new.misc, new.comments) == (old.forms, old.misc, old.comments)
    assert new.deps == ["_"] * 5
    assert [line.split("\t")[0] for _, line in new.extra_lines] == ["1-2"]


def test_nfd_is_kept_in_the_file_and_composed_for_models(read):
    sentence = read(unicodedata.normalize("NFD", CLEAN))[0]
    assert (sentence.forms[0], sentence.words[0]) == ("E\u0301l", "Él")


def test_a_code_page_is_never_guessed(read):
    with pytest.raises(InputError, match=r":2: .*--encoding"):
        read(CLEAN.encode("cp1252"))
    assert read(CLEAN.encode("cp1252"), encoding="cp1252") == read(CLEAN)
    with pytest.raises(InputError, match="unknown encoding"):
        read(CLEAN, encoding="base64")


def test_truncated_gzip(read):
    with pytest.raises(InputError, match="gzip"):
        read(gzip.compress(CLEAN.encode())[:-12])


@pytest.mark.parametrize("ending", ["", "\t0\tROOT"])
def test_conllx_with_two_roots(read, ending):
    text = "".join(f"{n}\tja\t_\tI\tI\t_\t0\tROOT{ending}\n" for n in (1, 2))
    (sentence,) = read(text, "x.conll")
    assert (sentence.heads, sentence.deps, sentence.misc) == ([0, 0], ["_", "_"], ["_", "_"])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0\troot\t_\tSpace", "1\troot\t_\tSpace", ":3: .*cycle"),
        ("2\tpunct", "9\tpunct", ":5: .*out of range"),
        ("2\tpunct", "-1\tpunct", ":5: .*not a word id"),
        ("\tvenir", "", ":4: .*found 9"),
        ("venir", "", ":4: column 3 is empty"),
        ("3\t.", "4\t.", ":5: expected the word id 3"),
        ("\n\n#", "\n#", ":6: .*blank line missing"),
        ("\n\n#", "\n# late\n\n#", ":6: a comment follows"),
        ("1\tSí", "1-2\tx" + "\t_" * 8 + "\n1\tSí", ":8: the range ends past"),
    ],
)
def test_faults_are_named_with_their_line(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))


def test_a_file_without_blank_lines_is_not_held_in_memory(read, monkeypatch):
    monkeypatch.setattr(conll, "MAX_SENTENCE_LINES", 4)
    with pytest.raises(InputError, match="more than 4 lines"):
        read(CLEAN)


def test_faulty_trees_do_not_matter_when_trees_are_not_read(tmp_path):
    (tmp_path / "x.conllu").write_text(CLEAN.replace("2\tpunct", "9\tpunct"), "utf-8")
    first, _ = read_sentences(tmp_path / "x.conllu", trees=False)
    assert first.heads == first.labels == [None] * 3


@settings(derandomize=True, deadline=None)
@given(st.lists(st.none() | st.integers(0, 6), min_size=6, max_size=6))
def test_cycles_match_networkx(heads):
    graph = networkx.DiGraph([(word, head) for word, head in enumerate(heads, 1) if head])
    cycles = [set(cycle) for cycle in networkx.simple_cycles(graph)]
    assert set(find_cycle(heads)) in (cycles or [set()])


@pytest.mark.parametrize("name", ["bom-crlf", "extra-blanks", "no-final-blank", "utf16"])
def test_shared_files_equal_the_clean_one(shared, name):
    clean = list(read_sentences(shared / "inputs/clean.conllu"))
    assert clean and list(read_sentences(shared / f"inputs/same-{name}.conllu")) == clean


@pytest.mark.parametrize("pattern", ["clean*", "keep-*", "parse-*", "train-*"])
def test_shared_files_are_written_back_byte_for_byte(shared, tmp_path, pattern):
    paths = list((shared / "inputs").glob(pattern))
    assert paths
    for path in paths:
        write_conllu(read_sentences(path), tmp_path / "out")
        assert (tmp_path / "out").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("name", "cause"), [("cycle", "cycle"), ("head-out-of-range", "range"), ("nine-columns", "9")]
)
def test_shared_faulty_files_are_refused(shared, name, cause):
    with pytest.raises(InputError, match=rf"{name}\.conllu:\d+: .*{cause}"):
        list(read_sentences(shared / f"inputs/refuse-{name}.conllu"))
