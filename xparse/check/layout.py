"""What the validator asks of comments, spelling, multiword tokens and MISC."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

from xparse.check.finding import Remark
from xparse.corpus.sentence import Sentence

_COMMENT = re.compile(r"#\s*(sent_id|text|newdoc|newpar|parallel_id)(?:\s*=\s*(.*)|\s.*|$)")
_MISC_KEYS = ("SpaceAfter", "Lang", "Translit", "LTranslit", "Gloss", "LId", "LDeriv", "Ref")
_SPELLINGS = {key.lower(): key for key in _MISC_KEYS} | {"nospaceafter": "SpaceAfter=No"}


def layout_remarks(sentence: Sentence) -> Iterator[Remark]:
    yield from _comments(sentence)
    for name, column in (("form", sentence.forms), ("lemma", sentence.lemmas)):
        if unicodedata.is_normalized("NFC", whole := "\t".join(column)) and "  " not in whole:
            continue
        for word, text in enumerate(column):
            if not unicodedata.is_normalized("NFC", text):
                yield Remark(word, "unicode", f"the {name} is not in Unicode's composed form, NFC")
            if "  " in text:
                yield Remark(word, "spaces", f"the {name} has two spaces in a row")
    for word, (xpos, misc) in enumerate(zip(sentence.xpos, sentence.misc, strict=True)):
        if " " in xpos:
            yield Remark(word, "spaces", "XPOS has no spaces")
        if misc != "_":
            yield from (Remark(word, "misc", *fault) for fault in _misc_faults(misc))
    for before, line in sentence.range_lines():
        span, form, *middle, _ = line.split("\t")
        if " " in form or set(middle) - {"_", "Typo=Yes"}:
            text = f"the line {span} has a form without spaces, MISC, and else only _"
            yield Remark(before, "multiword-token", text)
        for word in range(before, int(span.partition("-")[2])):
            if "SpaceAfter=No" in sentence.misc[word]:
                yield Remark(word, "multiword-token", f"SpaceAfter=No belongs on the line {span}")


def _comments(sentence: Sentence) -> Iterator[Remark]:
    given: dict[str, str] = {}
    for found in filter(None, map(_COMMENT.match, sentence.comments)):
        if found[1] in given and found[2] is not None:
            yield Remark(None, "comments", f"the sentence has more than one {found[1]}")
        if found[2] is not None:
            given[found[1]] = found[2].strip()
    for key in ("sent_id", "text"):
        if not given.get(key):
            yield Remark(None, "missing-comment", f"a released treebank needs # {key} = …", False)
    if len(given.get("sent_id", "").split()) > 1:
        yield Remark(None, "comments", "a sent_id has no spaces")
    if (text := given.get("text")) and " ".join(text.split()) != (own := sentence.surface_text()):
        yield from _text_mismatch(" ".join(text.split()), " ".join(own.split()))


def _text_mismatch(text: str, own: str) -> Iterator[Remark]:
    if text == own:
        return
    pairs = enumerate(zip(text, own, strict=False))
    at = next((i for i, (a, b) in pairs if a != b), min(len(text), len(own)))
    start, end = max(0, at - 12), at + 12
    hint = "; mend SpaceAfter=No" if text.replace(" ", "") == own.replace(" ", "") else ""
    message = f"# text has “{text[start:end]}” where the words give “{own[start:end]}”{hint}"
    yield Remark(None, "text", message)


@lru_cache(maxsize=4096)
def _misc_faults(column: str) -> tuple[tuple[str, bool], ...]:
    """Each with whether it is an error."""
    pairs = [item.partition("=")[::2] for item in column.split("|")]
    counts = Counter(key for key, _ in pairs)
    faults = [(f"{key} is given twice", True) for key in _MISC_KEYS if counts[key] > 1]
    for key, value in pairs:
        if key == "SpaceAfter" and value != "No":
            faults.append(("SpaceAfter has only the value No", True))
        elif (meant := _SPELLINGS.get(key.strip().lower(), key)) != key:
            faults.append((f"MISC has {key!r}; did you mean {meant}?", key == "NoSpaceAfter"))
        elif not key or key != key.strip() or value != value.strip():
            faults.append(("an entry of MISC has no name, or a space at an end", False))
    return tuple(faults)
