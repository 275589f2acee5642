"""`encoder=auto`, `data.text`, `data.words`, and the verdict."""

import csv
import json
import random
import shutil

import pytest
from helpers.quick import run_arguments, weights

from xparse import Parser
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision_file import read_supervision


def metrics(folder):
    return json.loads((folder / "metrics.json").read_text())


@pytest.mark.parametrize(
    ("threshold", "kind", "same"),
    [
        (0, "transformer", ["encoder=transformer", "encoder.name={}"]),
        (2, "chars", ["align.encoder={}"]),
    ],
)
def test_without_a_base_auto_trains_the_parser_of_the_encoder_that_it_chooses(
    train, sample, tiny_encoder, monkeypatch, threshold, kind, same
):
    monkeypatch.setattr("xparse.transfer.encoder_fit._THRESHOLD", threshold)
    text = f"data.text={sample / 'target.conllu'}", "transfer.text_steps=2"
    auto, _ = train("encoder=auto", f"encoder.name={tiny_encoder}", "base.steps=0", *text)
    named, _ = train(*(each.format(tiny_encoder) for each in same), *text, name="named")
    assert weights(auto) == weights(named)
    assert Parser.load(auto / "model").encoder.kind == metrics(auto)["encoder"]["kind"] == kind
    assert ("witness" in metrics(auto)) == (kind == "transformer")
    for said in (metrics(auto)["verdict"], [(auto / "report.html").read_text()]):
        assert any(
            f"encoder=auto chose {kind}" in line and "your own text" in line for line in said
        )


def test_an_encoder_that_knows_the_language_teaches_a_chars_parser(
    train, sample, tiny_encoder, monkeypatch
):
    found = []
    for threshold in (0, 2):
        monkeypatch.setattr("xparse.transfer.encoder_fit._THRESHOLD", threshold)
        text = f"data.text={sample / 'test.conllu'}", "transfer.text_steps=2"
        folder, outcome = train(f"align.encoder={tiny_encoder}", *text, name=str(threshold))
        assert Parser.load(folder / "model").transformer is None
        assert ("Warning: The parser is chars" in outcome.err) == (threshold == 0)
        found.append(weights(folder))
    assert found[0] != found[1]


@pytest.mark.parametrize("regime", ["both", "projection", "delex"])
def test_own_text_is_learned_from_and_its_annotation_is_not(train, sample, tmp_path, regime):
    annotated = sample / "test.conllu"
    write_conllu((s.unannotated() for s in read_sentences(annotated)), tmp_path / "bare.conllu")
    common = f"regime={regime}", "transfer.text_steps=2"

    def learned(name, *text):
        parser = Parser.load(train(*common, *text, name=name)[0] / "model")
        reader = parser.tagger or parser
        return reader.vocabulary, [p.tolist() for p in reader.network.parameters()]

    full = learned("full", f"data.text={annotated}")
    assert learned("bare", f"data.text={tmp_path / 'bare.conllu'}") == full != learned("none")
    assert {word.lower() for s in read_sentences(annotated) for word in s.words} <= full[0].words


@pytest.mark.parametrize("regime", ["both", "projection"])
def test_the_template_is_corrected_and_overrules_the_votes(train, tmp_path, regime):
    folder, _ = train(f"regime={regime}")
    with (folder / "words.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 100
    assert (rows[0]["word"], rows[0]["tags"], rows[0]["relation"]) == ("el", "DET", "")
    assert "[el]" in rows[0]["example"].lower()
    rows[0] |= {"tags": "PART", "relation": "clf:mine"}
    with (tmp_path / "mine.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    folder, _ = train(f"regime={regime}", f"data.words={tmp_path / 'mine.csv'}", name="listed")
    parsed = Parser.load(folder / "model").parse("Veo el perro.")
    for sentences in (parsed, read_sentences(folder / "projected.conllu")):
        uses = [
            (s.tags[i], s.labels[i], s.heads[i])
            for s in sentences
            for i, w in enumerate(s.words)
            if w.lower() == "el"
        ]
        assert {tag for tag, _, _ in uses} == {"PART"}
        assert {label for _, label, head in uses if head} <= {"clf:mine"}


def test_a_dictionary_changes_the_guessed_tags_and_reaches_the_export(train, tmp_path):
    rows = ["el\tpreposition\tthe", "perro\tn.masc\tdog", "un\tart\ta", "yo\tpers\tI"]
    (tmp_path / "es.tsv").write_text("\n".join(["headword\tpos\tgloss", *rows]))

    def as_adposition(folder):
        return sum(
            tree.tags.over(("ADP",))[place, 0]
            for tree in read_supervision(folder / "projected.conllu")
            for place, word in enumerate(tree.sentence.words)
            if word == "el"
        )

    plain, _ = train("regime=both")
    folder, _ = train("regime=both", f"data.words={tmp_path / 'es.tsv'}", name="dictionary")
    assert as_adposition(folder) > 5 * as_adposition(plain)
    words = Parser.load(folder / "model").words
    assert not words.entries
    assert (
        words.log_odds(["perro"], ("NOUN", "ADP")).argmax()
        == 0
        > words.log_odds(["perro"], ("ADP",))
    )


@pytest.mark.parametrize(("key", "name"), [("words", "words.csv"), ("gold", "projected.conllu")])
def test_a_corrected_file_of_the_run_is_never_written_over(train, cli, sample, key, name):
    folder, _ = train("regime=projection")
    before = (folder / name).read_bytes()
    again = "regime=projection", f"data.{key}={folder / name}", "overwrite=true"
    outcome = cli(*run_arguments(sample, folder, *again))
    assert (outcome.status, (folder / name).read_bytes()) == (2, before)
    assert "would destroy it" in outcome.err


def test_a_good_run_ends_with_what_to_expect_and_what_to_do(train):
    longer = "optim.max_steps=40", "optim.lr=0.02", "regime=projection"
    folder, outcome = train(*longer)
    verdict = metrics(folder)["verdict"]
    assert outcome.err.splitlines()[-len(verdict) :] == verdict
    assert verdict[1].startswith("Expect ") and verdict[-1].startswith("Next: ")
    assert not any(word in outcome.err for word in ("swapped", "same words", "do not seem"))
    assert train(*longer)[1].err.splitlines()[-len(verdict) :] == verdict


def lines(path, sentences):
    path.write_text("".join(f"{s.metadata('text')}\n" for s in sentences), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("mispaired", "do not seem to translate"),
        ("swapped", "Are the sides swapped"),
        ("copied", "has the same words as the target"),
    ],
)
def test_a_run_on_the_wrong_files_does_not_end_like_a_good_one(
    train, sample, tmp_path, fault, said
):
    english, spanish = (
        list(read_sentences(sample / name)) for name in ("sources/en.conllu", "target.conllu")
    )
    target, source = {
        "mispaired": (spanish, random.Random(0).sample(english, len(english))),
        "swapped": (english, spanish),
        "copied": (spanish, spanish),
    }[fault]
    folder, outcome = train(
        "regime=projection",
        f"data.target={lines(tmp_path / 'target.txt', target)}",
        f"data.sources={lines(tmp_path / 'source.txt', source)}",
        f"data.treebanks={sample / 'sources' / 'en.conllu'}",
    )
    for text in (outcome.err, (folder / "report.html").read_text()):
        assert "Do not rely on this parser" in text and said in text
    assert "Expect " not in outcome.err


def test_logged_warnings_reach_the_verdict(train, sample, tmp_path):
    folder, _ = train("regime=projection", "data.max_words=12", "data.skip_long=true")
    assert any("skipped" in line for line in metrics(folder)["verdict"])
    assert "skipped" in (folder / "report.html").read_text()


def test_a_run_begun_under_format_1_goes_on_with_its_own_defaults(train, cli, sample, tmp_path):
    old = "transfer.refill=false", "transfer.word_vectors=false", "transfer.sharpness=1"
    folder, _ = train(*old, "keep_checkpoints=true")
    finished = weights(folder)
    identity = json.loads((folder / "run.json").read_text())
    for key in ("refill", "word_vectors", "sharpness", "text_steps"):
        del identity["settings"][f"transfer.{key}"]
    (folder / "run.json").write_text(json.dumps(identity | {"format": 1}))
    (folder / "metrics.json").unlink()
    shutil.rmtree(folder / "model")
    assert weights(train()[0]) == finished
