"""The REST service. UDPipe's own library is the oracle for its formats."""

import json
from concurrent.futures import ThreadPoolExecutor

import conllu
import pytest
from helpers.builders import tree
from helpers.serving import MODEL, client_of
from ufal import udpipe

from xparse import Parser
from xparse.server.service import Service

TEXT = "  La niña,  lee\nun libro. Ya.\n\nEl perro duerme.\n"
TREES = (
    "# newpar\n1-2\tdu\t_\t_\t_\t_\t_\t_\t_\t_\n1\tde\t_\tADP\t_\t_\t3\tcase\t_\t_\n"
    "2\tle\t_\tDET\t_\t_\t3\tdet\t_\t_\n3\tb <c\tl\tNOUN\tx\tA=B\t0\troot\t_\t_\n\n"
) * 2
ALL = {"tokenizer": "", "tagger": "", "parser": ""}


@pytest.fixture(scope="module")
def parser():
    return Parser.load(MODEL)


@pytest.fixture(scope="module")
def client(parser):
    return client_of(Service("spanish-tiny", parser, max_words=50))


def result(client, **given):
    answer = client.post("/process", data=given)
    assert answer.status_code == 200, answer.text
    return answer.json()["result"]


def by_udpipe(data, kind, output):
    reader = udpipe.InputFormat.newInputFormat(kind)
    writer = udpipe.OutputFormat.newOutputFormat(output)
    reader.setText(data)
    sentence, written = udpipe.Sentence(), ""
    while reader.nextSentence(sentence):
        written += writer.writeSentence(sentence)
    return written + writer.finishDocument()


def test_models(client):
    assert client.get("/models").json() == {
        "models": {"spanish-tiny": ["tokenizer", "tagger", "parser"]},
        "default_model": "spanish-tiny",
    }


def test_every_way_of_asking_gives_the_parser_s_trees(client, parser):
    text, form = "La niña lee.", "application/x-www-form-urlencoded"
    answers = [
        client.get("/process?tokenizer&tagger&parser&data=La+ni%C3%B1a%20lee.&model=spanish"),
        client.post("/process", data={"data": text, **ALL}),
        client.post(
            "/process",
            content=f"tagger&data={text}&parser&tokenizer",
            headers={"Content-Type": form},
        ),
        client.post("/process", files={"data": ("a.txt", text.encode())}, data=ALL),
        client.post(
            "/process?parser", files={k: (None, v) for k, v in {"data": text, **ALL}.items()}
        ),
    ]
    first = answers[0].json()
    assert [answer.json() for answer in answers] == [first] * len(answers)
    assert list(first) == ["model", "acknowledgements", "result"]
    (words,), (wanted,) = conllu.parse(first["result"]), parser.parse(text)
    found = [[word[key] for word in words] for key in ("upos", "head", "deprel")]
    assert found == [wanted.tags, wanted.heads, wanted.labels]


def test_a_multipart_field_that_is_not_utf8_is_refused(client):
    answer = client.post("/process?tokenizer", files={"data": (None, "niña".encode("cp1252"))})
    assert answer.status_code == 400 and "'data' is not in UTF-8" in answer.text
    assert "niña" in client.post("/process?tokenizer", files={"data": (None, "niña")}).text


def test_each_step_fills_only_its_own_columns(client):
    def filled(**steps):
        word = conllu.parse(result(client, data="La niña", tokenizer="", **steps))[0][0]
        return word["upos"] != "_", word["head"] is not None

    assert [filled(), filled(tagger=""), filled(parser="", tagger="none")] == [
        (False, False), (True, False), (False, True),
    ]  # fmt: skip
    parsed = conllu.parse(result(client, data=TREES, parser=""))[0]
    assert [word["upos"] for word in parsed] == ["_", "ADP", "DET", "NOUN"]
    assert [word["head"] for word in conllu.parse(result(client, data=TREES, tagger=""))[0]][
        1:
    ] == [3, 3, 0]


def test_the_tagger_gives_lemmas_and_features_and_the_parser_alone_does_not(parser):
    taught = tree("las/DET/2/det niñas/NOUN/3/nsubj leen/VERB/0/root")
    taught.lemmas, taught.feats = ["el", "niña", "leer"], ["Number=Plur", "Number=Plur", "Person=3"]
    client = client_of(Service("taught", parser.adapt([taught])))

    def columns(**steps):
        rows = result(client, data="las niñas leen", tokenizer="", **steps).split("\n")
        return [[row.split("\t")[n] for row in rows if "\t" in row] for n in (2, 5)]

    assert columns(tagger="") == columns(tagger="", parser="") == [taught.lemmas, taught.feats]
    assert columns(parser="") == [["_"] * 3] * 2


@pytest.mark.parametrize(
    "output",
    ["conllu", "horizontal", "horizontal=paragraphs", "vertical=paragraphs", "plaintext",
     "plaintext=normalized_spaces", "matxin", "epe"],
)  # fmt: skip
@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (TREES, "conllu"),
        (TEXT, "generic_tokenizer"),
        (TEXT, "generic_tokenizer=ranges;normalized_spaces"),
        (TEXT, "generic_tokenizer=presegmented;normalized_spaces"),
        ("a\xa0b c\n\nd\te\n", "horizontal"),
        ("a b\tX\nc\n\n\nd\n\ne", "vertical"),
    ],
)
def test_formats_are_udpipe_s(client, data, kind, output):
    def comparable(text):
        if output == "epe":
            return list(map(json.loads, text.splitlines()))
        rows = (line.rpartition("\t") for line in text.split("\n"))
        return [(start, sorted(misc.split("|"))) for start, _, misc in rows]

    found = result(client, data=data, input=kind, output=output)
    assert comparable(found) == comparable(by_udpipe(data, kind, output))


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("tokenizer", "'data' is missing"),
        ("data=a&model=czech", "does not exist"),
        ("data=a&input=pdf", "Unknown input format"),
        ("data=a&tokenizer&output=pdf", "Unknown output format"),
        ("data=plain+text", "data:1: expected 10"),
        ("data=%FF&tokenizer", "UTF-8"),
        ("tokenizer&data=" + "a+" * 51, "the limit is 50"),
    ],
)
def test_errors_are_plain_text(client, query, cause):
    answer = client.get(f"/process?{query}")
    assert answer.status_code == 400 and cause in answer.text
    assert answer.headers["Content-Type"].startswith("text/plain")


def test_clients_at_once_get_their_own_answers(client):
    texts = [f"La niña {number} lee{' mucho' * number}." for number in range(24)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda text: result(client, data=text, **ALL), texts))
    assert together == [result(client, data=text, **ALL) for text in texts]
