"""How two analyses of one sentence differ, word by word."""

from difflib import SequenceMatcher
from typing import Any

from xparse.corpus.sentence import Sentence
from xparse.server.drawing import GLOSSING
from xparse.server.tokens import misc_values


def _values(tree: Sentence, word: int) -> dict[str, Any]:
    head, misc = tree.heads[word], misc_values(tree.misc[word])
    columns = {"lemma": tree.lemmas, "features": tree.feats, "xpos": tree.xpos}
    return {
        "head": None if head is None else f"{head} {tree.forms[head - 1]}" if head else "none",
        "label": tree.labels[word],
        "tag": tree.tags[word],
        **{field: column[word] for field, column in columns.items()},
        **{field: misc.get(key, "_") for field, key in GLOSSING.items()},
    }


def differences(old: Sentence, new: Sentence) -> list[dict[str, Any]]:
    """`word` counts in `new`. A value that is still open is None."""
    found: list[dict[str, Any]] = []
    runs = SequenceMatcher(None, old.forms, new.forms, False).get_opcodes()
    pairs = {a + n: b + n for kind, a, end, b, _ in runs if kind == "equal" for n in range(end - a)}
    for kind, start, end, new_start, new_end in runs:
        if kind != "equal":
            values = " · ".join(old.forms[start:end]), " · ".join(new.forms[new_start:new_end])
            found.append(_difference(new, min(new_start, len(new) - 1), "words", *values))
            continue
        for word in range(start, end):
            before, after = _values(old, word), _values(new, pairs[word])
            if (head := old.heads[word]) and pairs.get(head - 1, -2) + 1 == new.heads[pairs[word]]:
                before["head"] = after["head"]
            found += [
                _difference(new, pairs[word], field, value, after[field])
                for field, value in before.items()
                if value != after[field]
            ]
    return found


def _difference(tree: Sentence, word: int, field: str, old: Any, new: Any) -> dict[str, Any]:
    return {"word": word, "form": tree.forms[word], "field": field, "old": old, "new": new}
