"""Scripts without spaces. The made-up language has words of one to three ideographs."""

import math
import random
from itertools import accumulate, pairwise, product

import numpy as np
import pytest
import regex
from helpers import quick
from helpers.builders import tokens

from xparse import Parser
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.corpus.tokenize.unspaced import cues
from xparse.corpus.tokenize.unspaced.clusters import RUN, clusters
from xparse.corpus.tokenize.unspaced.lattice import word_probabilities
from xparse.corpus.tokenize.unspaced.lexicon import Lexicon
from xparse.corpus.tokenize.unspaced.strings import Strings
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import DataSettings
from xparse.support.errors import InputError

_generator = random.Random(0)
LETTERS = [chr(0x4E00 + number) for number in range(200)]
WORDS = [
    "".join(_generator.choices(LETTERS, k=_generator.choice([1, 2, 2, 3]))) for _ in range(150)
]
TEXT = [_generator.choices(WORDS, [1 / n for n in range(3, 153)], k=8) for _ in range(700)]
LINES = ["".join(words) + "。" for words in TEXT]


@pytest.fixture(scope="module")
def induced():
    return Tokenizer.learn(LINES[:600])


def spans(words):
    return set(pairwise(accumulate(map(len, words), initial=0)))


def recall(tokenizer):
    found = [spans(words) & spans(tokenizer.passage("".join(words)).forms) for words in TEXT[600:]]
    return sum(map(len, found)) / sum(map(len, TEXT[600:]))


def cuttings(size):
    for cuts in product([False, True], repeat=size - 1):
        yield list(pairwise([0, *(i for i, is_cut in enumerate(cuts, 1) if is_cut), size]))


@pytest.mark.parametrize(
    "expected",
    ["เขา ไม่ กิ น ข้า ว", "จั น ทร์ น้ำ", "ເຈົ້າ ໄປ ໃສ", "ខ្ញុំ ស្រ ឡា ញ់", "မြန် မာ စာ ကျောင်း",
     "コーヒー を 飲 み ま しょ う", "人々 は", "བོད་ སྐད་ ཡིན"],
)  # fmt: skip
def test_clusters(expected):
    assert RUN.fullmatch(run := expected.replace(" ", ""))
    assert clusters(run) == expected.split()


def test_no_cut_falls_within_a_grapheme_cluster():
    generator = random.Random(0)
    blocks = [(0xE00, 0xEFF), (0xF00, 0xFBC), (0x1000, 0x109F), (0x1780, 0x17DD), (0x1A20, 0x1A7F),
              (0x3041, 0x30FF), (0xFF66, 0xFF9F), (0xA980, 0xA9C0), (0x1B00, 0x1B4C)]  # fmt: skip
    for first, last in blocks:
        letters = [*map(chr, range(first, last + 1)), "\u200d", "\u200c", "\ufe00", "\u0301"]
        for run in RUN.findall("".join(generator.choices(letters, k=8000))):
            parts = clusters(run)
            assert "".join(parts) == run
            graphemes = regex.findall(r"\X", run)
            assert set(accumulate(map(len, parts))) <= set(accumulate(map(len, graphemes))), run


def test_probabilities_are_those_of_all_cuttings():
    scores = np.random.default_rng(0).normal(size=(7, 3))
    expected = np.zeros((7, 3))
    whole = 0
    for words in (each for each in cuttings(7) if all(b - a <= 3 for a, b in each)):
        whole += (weight := math.exp(sum(scores[a, b - a - 1] for a, b in words)))
        for a, b in words:
            expected[a, b - a - 1] += weight
    every, found = word_probabilities(scores)
    assert every == pytest.approx(math.log(whole)) and found == pytest.approx(expected / whole)


def test_the_best_cutting_is_found(induced):
    for line in LINES[600:610]:
        scores = {span[:2]: span[2] for span in induced.lexicon.spans(line[:8], False)}
        best = max(sum(map(scores.get, words)) for words in cuttings(8))
        found = sum(map(scores.get, spans(induced.lexicon.cut(line[:8]))))
        assert found == pytest.approx(best)


def test_words_are_found_in_the_text_itself(induced):
    assert recall(induced) > 0.9


def test_latin_words_digits_and_marks_among_them(induced):
    a, b = [word for word in WORDS if len(word) == 2][:2]
    found = induced.passage(text := f"{a}iPhone{b}1,200.5{a}“Dr. Lee”{b}。{a}")
    assert found.forms == [a, "iPhone", b, "1,200.5", a, "“", "Dr.", "Lee", "”", b, "。", a]
    assert found.surface_text() == text and found.breaks == (11,)
    x, y = [word for word in WORDS if len(word) == 1][:2]
    assert induced.passage(f"{x}{a} iPad {y} 3 {b}").forms == [x, a, "iPad", y, "3", b]


def test_a_zero_width_space_is_a_cut_and_no_space(induced):
    word = next(word for word in WORDS if len(word) == 2)
    found = induced.passage(f"{word[0]}\u200b{word[1]}{word}")
    assert found.forms == [*word, word] and found.surface_text() == word * 2


@pytest.mark.parametrize("space", [" ", "\u200b"])
def test_a_segmented_text_teaches_to_cut_a_raw_one(space):
    assert recall(Tokenizer.learn(space.join(words) for words in TEXT[:150])) > 0.9


def test_the_users_own_spaces_are_kept(induced, tmp_path):
    words = [a + b for a, b in pairwise(word for word in WORDS if len(word) == 1)]
    (path := tmp_path / "own.txt").write_text(" ".join(words) + "。\n", encoding="utf-8")
    assert next(read_sentences(path, tokenizer=induced)).forms == [*words, "。"]
    path.write_text(f"{LINES[0]} {LINES[1]}\n", encoding="utf-8")
    given = read_sentences(path, ReadOptions(format="tokenized"), tokenizer=induced)
    assert next(given).forms == LINES[:2]


def test_a_dictionary_and_trees_add_words(induced):
    new, long = "甲乙丙丁", "子丑寅卯辰巳午未申酉戌亥"
    assert not {new, long} & set(induced.passage(new + long).forms)
    for tokenizer in (
        induced.with_words([new, long]),
        induced.with_trees([tokens(f"{long}|{new}")] * 3),
    ):
        assert tokenizer.passage(new + long).forms == [new, long]
        assert recall(tokenizer) > 0.9


@pytest.mark.parametrize("joint", ["|", " "])
def test_trees_alone_teach_it_with_or_without_their_spacing(joint):
    assert recall(Tokenizer().with_trees([tokens(joint.join(words)) for words in TEXT[:100]])) > 0.8


def test_a_few_foreign_words_make_no_lexicon():
    english = Tokenizer().with_words(["猫"]).with_trees([tokens("The word for a cat is 猫|.")])
    with pytest.raises(InputError, match="no spaces between words"):
        english.passage(LINES[0])


def test_a_change_of_script_is_a_cut():
    assert Lexicon({"猫": -5.0}).cut("のミルク猫") == ["の", "ミルク", "猫"]


def test_a_translation_points_to_a_word():
    strings = Strings(["甲乙丙", "丁甲乙", "戊甲乙己", "甲丁", "乙丙", "庚甲乙"])
    found = cues.translated(strings, np.arange(6), [{"cat"}] * 3 + [{"a"}, {"b"}, {"cat"}])
    assert [strings.spelled(each) for each in np.flatnonzero(found)] == ["甲乙"]


def test_without_final_marks_the_ends_of_lines_show_the_breaks():
    def line(number):
        return f"始{LINES[number][:-1]} {LINES[number + 1][:-1]}完"

    tokenizer = Tokenizer.learn(map(line, range(300)))
    lines = [line(number) for number in range(600, 620, 2)]
    assert [each.surface_text() for each in tokenizer.passage(" ".join(lines)).split()] == lines


@pytest.mark.parametrize("language", ["zh", "th"])
def test_real_text(shared, language):
    folder = shared / "data/unspaced" / language
    verses = (folder / "text.tsv").read_text(encoding="utf-8").splitlines()[:2500]
    tokenizer = Tokenizer.learn(verse.partition("\t")[2] for verse in verses)
    trees = list(read_sentences(folder / "dev.conllu"))
    pairs = [(spans(t.forms), spans(tokenizer.passage(t.surface_text()).forms)) for t in trees]
    assert 2 * sum(len(a & b) for a, b in pairs) > 0.65 * sum(len(a) + len(b) for a, b in pairs)


def test_from_raw_text_to_a_parser_that_reads_it(cli, sample, tmp_path):
    english = list(read_sentences(sample / "sources/en.conllu"))
    write_conllu(english, source := tmp_path / "en.conllu")
    lines = (f"{each.sent_id}\t{line}\n" for each, line in zip(english, LINES, strict=False))
    (target := tmp_path / "target.tsv").write_text("".join(lines), encoding="utf-8")
    (text := tmp_path / "text.txt").write_text("\n".join(LINES[:600]), encoding="utf-8")
    given = f"data.target={target}", f"data.sources={source}", f"data.text={text}"
    done = cli(*quick.run_arguments(sample, tmp_path / "run", *given, "transfer.text_steps=0"))
    assert done.status == 0, done.err
    assert recall(Parser.load(tmp_path / "run/model").tokenizer) > 0.9
    text.write_text(LINES[650], encoding="utf-8")
    assert f"\t{TEXT[650][0]}\t" in cli("parse", tmp_path / "run/model", text).out
    text.write_text("\n".join(LINES[:600]), encoding="utf-8")
    assert len(cli("convert", text, "--words").out.split()) > 600 * 9


def test_a_sentence_is_not_taken_for_an_id(cli, tmp_path):
    (path := tmp_path / "pairs.txt").write_text(
        "我有2只猫。\tTwo cats.\n他来了。\tHe came.\n", "utf-8"
    )
    assert cli("convert", path, "--side", "1").out == "1\t我有2只猫。\n2\t他来了。\n"
    path.write_text(
        "马太1:1\t他来了。\n马太1:2\t他走了。\n我们家有2只猫。\n马太1:3\t好。\n", "utf-8"
    )
    done = cli("convert", path)
    assert done.out.startswith("马太1:1\t他来了。\n") and "我们家有2只猫" in done.err


def test_a_run_uses_its_word_list_and_translation(tmp_path):
    (target := tmp_path / "target.txt").write_text("\n".join(LINES[:600]), encoding="utf-8")
    lines = (" ".join(f"w{WORDS.index(word)}" for word in words) for words in TEXT[:600])
    (source := tmp_path / "source.txt").write_text("\n".join(lines), encoding="utf-8")
    (listed := tmp_path / "words.csv").write_text("word,tags\n甲乙丙丁,NOUN\n", encoding="utf-8")
    plain = RunData(DataSettings(target=str(target))).tokenizer
    helped = RunData(DataSettings(str(target), str(source), words=str(listed))).tokenizer
    assert helped.passage("甲乙丙丁").forms == ["甲乙丙丁"] != plain.passage("甲乙丙丁").forms
    long = [word for word in WORDS[:30] if len(word) > 1]
    assert all(helped.lexicon.words[word] > plain.lexicon.words[word] + 0.5 for word in long)
