"""The model card: what a person who is handed an export needs to know."""

import json
import re
from pathlib import Path

import yaml

from xparse.corpus.fetching.needs import is_non_commercial
from xparse.model.parser import Parser

LICENCES = "licences"  # the card's key for the works that it learned from, by their licences


def _hub_metadata(parser: Parser) -> dict[str, object]:
    """What the Hugging Face hub reads. The language and the licence are the owner's to add."""
    metadata: dict[str, object] = {
        "library_name": "xparse",
        "pipeline_tag": "token-classification",
        "tags": ["xparse", "dependency-parsing", "part-of-speech", "universal-dependencies"],
    }
    name = parser.encoder.name or ""
    is_hub_id = re.fullmatch(r"\w[\w.-]*/[\w.-]+", name) and not Path(name).exists()
    return metadata | ({"base_model": name} if parser.transformer is not None and is_hub_id else {})


def model_card(parser: Parser) -> str:
    reads = (
        "CoNLL-U with UPOS tags" if parser.needs_tags else "running text, tokenized text or CoNLL-U"
    )
    sections = [
        f"---\n{yaml.safe_dump(_hub_metadata(parser), sort_keys=False)}---",
        "# A Universal Dependencies parser trained with xparse",
        f"It reads {reads}:",
        "    xparse parse THIS_FOLDER input -o parsed.conllu",
        "The licences of its training data, and of its encoder if it has one, may bind its use.",
    ]
    if any(map(is_non_commercial, parser.card.get(LICENCES, ()))):
        sections.append("**Some of its training data is for non-commercial use only.**")
    for title, content in parser.card.items():
        # Indented, so that file names and settings are never read as Markdown.
        lines = json.dumps(content, indent=2, ensure_ascii=False).split("\n")
        sections += [f"## {title.capitalize()}", "\n".join(f"    {line}" for line in lines)]
    return "\n\n".join(sections) + "\n"
