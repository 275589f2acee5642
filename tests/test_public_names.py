"""Every name that a release documented keeps importing, and the API page lists it."""

import inspect
import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

RELEASED = {
    "xparse": "Parser Sentence InputError Parser.load Parser.save Parser.parse Parser.parse_stream"
    " Parser.analyse Sentence.sent_id Sentence.from_words Sentence.to_conllu Sentence.to_tokenlist",
    "xparse.stages": "read_sentences write_conllu read_supervision write_supervision Supervision"
    " Supervision.from_tree source_from_scores align_corpus FrozenEncoder link_source"
    " aligned_sentences project_corpus sentence_weights train_parser evaluate train RunSettings"
    " DataSettings EncoderSettings NetworkSettings OptimSettings ProjectionSettings"
    " SelectionSettings ParserSettings",
    "xparse.project.filters": "FilterSettings",
    "xparse.project.methods": "ProjectionCounts ProjectionSettings project_corpus",
    "xparse.project.sources": "aligned_sentences",
    "xparse.align.morphemes": "head_morphemes",
    "xparse.evaluate.scores": "evaluate",
    "xparse.evaluate.significance": "compare",
}
PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_import_and_are_listed(module):
    assert module in PAGE
    for name in RELEASED[module].split():
        assert resolve_name(f"{module}:{name}") is not None
        assert name.rpartition(".")[2] in PAGE


def test_documented_parameters_exist_and_their_functions_explain_them():
    calls = dict(re.findall(r"`\.?(?:\w+\.)?(\w+)\(([^)`]*(?:\(\)[^)`]*)*)\)`", PAGE))
    checked = 0
    for module, names in RELEASED.items():
        for name in names.split():
            found = resolve_name(f"{module}:{name}")
            assert found.__doc__ and not found.__doc__.startswith(f"{name}("), name
            for parameter in re.findall(r"(?:^|, )(\w+)", calls.get(name.split(".")[-1], "")):
                assert parameter in inspect.signature(found).parameters, (name, parameter)
                assert f"`{parameter}`" in found.__doc__, (name, parameter)
                checked += 1
    assert checked > 30
