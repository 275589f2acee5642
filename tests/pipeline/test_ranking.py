import json

import pytest

from xparse.pipeline.run_folder import FORMAT_VERSION, IDENTITY, METRICS


@pytest.mark.parametrize(
    ("regimes", "scored_on", "warns"),
    [
        (("both", "projection"), "held_out", True),
        (("both", "projection"), "dev", False),
        (("both", "both"), "held_out", False),
    ],
)
def test_ranking_regimes_without_gold_trees_warns(cli, tmp_path, regimes, scored_on, warns):
    for number, regime in enumerate(regimes):
        (folder := tmp_path / str(number)).mkdir()
        files = {
            IDENTITY: {"settings": {"regime": regime}},
            METRICS: {"objective": number, scored_on: {"LAS": number}},
        }
        for name, content in files.items():
            (folder / name).write_text(json.dumps({"format": FORMAT_VERSION, **content}))
    outcome = cli("runs", tmp_path, "--json")
    assert [row["objective"] for row in json.loads(outcome.out)] == [1, 0]
    assert ("differ in regime" in outcome.err) == warns
