"""The manual against the code."""

import re
from dataclasses import asdict
from pathlib import Path

from xparse import stages
from xparse.cli.main import COMMANDS
from xparse.pipeline.run_folder import flattened

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def test_the_public_names_are_the_documented_ones():
    page = PAGES[ROOT / "docs" / "api.md"]
    assert [name for name in stages.__all__ if f"`{name}" not in page] == []


def test_every_command_and_setting_is_documented():
    text = "".join(PAGES.values())
    assert [name for name in COMMANDS if f"xparse {name}" not in text] == []
    keys = [key for key in flattened(asdict(stages.RunSettings())) if ".filters." not in key]
    assert [
        key for key in keys if f"`{key}" not in text and f"`.{key.split('.')[-1]}" not in text
    ] == []


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target.exists(), (path.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", PAGES[target], re.M)
                slugs = [
                    re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings
                ]
                assert anchor in slugs, (path.name, file, anchor)
