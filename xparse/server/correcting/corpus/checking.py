"""What `xparse check` finds in the file's trees, as the page lists it."""

import re
from dataclasses import replace
from typing import Any

from xparse.check.findings import findings
from xparse.server.correcting.corpus.outline import Outline
from xparse.server.correcting.corpus.searching import MOST_LISTED, in_context

_OTHER_SENTENCE = re.compile(r"(?<=\b(?:at|of) sentence )\d+")


def checked(outline: Outline) -> dict[str, Any]:
    """Errors come first. A finding names another sentence by its number in the text."""
    rows = [row for row in outline.first_rows if row.entry and row.entry.teaches]
    trees = [replace(row.tree, path="") for row in rows if row.tree]
    numbers = {str(n): str(outline.places[row.key] + 1) for n, row in enumerate(rows, 1)}
    found = sorted(findings(trees), key=lambda each: not each.is_error)
    errors = sum(each.is_error for each in found)
    lines = [
        {
            "key": rows[each.sentence].key,
            "id": rows[each.sentence].sent_id,
            "isError": each.is_error,
            "rule": each.rule,
            "message": _OTHER_SENTENCE.sub(lambda n: numbers.get(n[0], n[0]), each.message),
        }
        | in_context(trees[each.sentence], each.word or 0)
        for each in found[:MOST_LISTED]
    ]
    return {"trees": len(trees), "errors": errors, "doubts": len(found) - errors, "lines": lines}
