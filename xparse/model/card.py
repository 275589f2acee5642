"""The model card: what a person who is handed an export needs to know."""

import json

from xparse.model.parts import ParserParts


def model_card(parser: ParserParts) -> str:
    reads = (
        "CoNLL-U with UPOS tags" if parser.needs_tags else "running text, tokenized text or CoNLL-U"
    )
    sections = [
        "# A Universal Dependencies parser trained with xparse",
        f"It reads {reads}:",
        "    xparse parse THIS_FOLDER input -o parsed.conllu",
        "The licences of its training data, and of its encoder if it has one, may bind its use.",
    ]
    for title, content in parser.card.items():
        # Indented, so that file names and settings are never read as Markdown.
        lines = json.dumps(content, indent=2, ensure_ascii=False).split("\n")
        sections += [f"## {title.capitalize()}", "\n".join(f"    {line}" for line in lines)]
    return "\n\n".join(sections) + "\n"
