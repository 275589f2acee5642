"""Each program runs where only the libraries of `light/pyproject.toml` can be imported."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
FORMATS = ROOT / "tests" / "data" / "formats"
LIGHT, WHOLE = (
    tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
    for folder in (ROOT / "light", ROOT)
)
PREAMBLE = """
import sys
from importlib.metadata import packages_distributions

absent = sys.argv[1].split()
for module, names in packages_distributions().items():
    if any(name.lower().replace("_", "-") in absent for name in names):
        sys.modules[module] = None
from xparse.cli.main import run
compact, full, trees = sys.argv[2:]
"""


def run_light(program):
    absent = set(WHOLE["dependencies"]) - set(LIGHT["dependencies"])
    names = " ".join(re.match(r"[\w-]+", each)[0] for each in absent)
    files = (FORMATS / name for name in ("compact-v1", "export-v3", "compact-v1.conllu"))
    command = [sys.executable, "-X", "utf8", "-c", PREAMBLE + program, names, *files]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done


def test_the_light_install_is_a_part_of_the_whole_with_the_same_bounds():
    assert set(LIGHT["dependencies"]) < set(WHOLE["dependencies"])
    for key in ("name", "requires-python", "scripts", "entry-points"):
        assert LIGHT[key] == WHOLE[key]


def test_the_commands_parse_and_say_what_needs_more():
    done = run_light("""
assert run(["parse", compact, trees, "--overwrite"]) == 0
assert run(["parse", compact, trees, "--valid", "--scores"]) == 0
assert run(["parse", full, trees]) == run(["export", full, "-o", "unused"]) == run(["train"]) == 2
""")
    assert done.stdout.startswith((FORMATS / "compact-v1.conllu").read_text("utf-8"))
    assert done.stderr.count("needs the whole framework") == 3
    assert "export-v3: is a full export" in done.stderr


def test_spacy_and_the_service_parse():
    done = run_light("""
import spacy
import uvicorn
from starlette.testclient import TestClient

nlp = spacy.blank("xx")
nlp.add_pipe("xparse", config={"model": compact})
print(*(token.pos_ for token in nlp("the dog ran")))

def ask(server, listeners):
    client = TestClient(server.config.app, base_url="http://127.0.0.1")
    asked = {"data": "the dog ran", "tokenizer": "", "tagger": "", "parser": ""}
    lines = client.post("/process", data=asked).json()["result"].splitlines()
    print(*(line.split()[3] for line in lines if line[:1].isdigit()))

uvicorn.Server.run = ask
assert run(["serve", compact, "--port", "0", "--no-browser"]) == 0
""")
    from_spacy, from_service = done.stdout.splitlines()
    assert from_spacy == from_service and len(from_spacy.split()) == 3
