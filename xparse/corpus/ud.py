"""The inventories of Universal Dependencies v2 (de Marneffe et al. 2021)."""

import re
from functools import lru_cache

UPOS = (
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN",
    "PUNCT", "SCONJ", "SYM", "VERB", "X",
)  # fmt: skip
RELATIONS = (
    "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound",
    "conj", "cop", "csubj", "dep", "det", "discourse", "dislocated", "expl", "fixed", "flat",
    "goeswith", "iobj", "list", "mark", "nmod", "nsubj", "nummod", "obj", "obl", "orphan",
    "parataxis", "punct", "reparandum", "root", "vocative", "xcomp",
)  # fmt: skip
FUNCTION_TAGS = frozenset({"ADP", "AUX", "CCONJ", "DET", "PART", "SCONJ"})
FUNCTION_RELATIONS = frozenset({"aux", "case", "cc", "clf", "cop", "det", "mark"})
# UD always makes the first word of these the head.
HEAD_FIRST_RELATIONS = frozenset({"appos", "conj", "fixed", "flat", "goeswith", "list"})


def base_relation(label: str) -> str:
    """The label without its language-specific subtype: `nmod:poss` gives `nmod`."""
    return label.partition(":")[0]


@lru_cache(maxsize=4096)
def is_relation(label: str | None) -> bool:
    """Whether it is one of UD's relations, with or without a subtype."""
    found = re.fullmatch(r"([a-z]+)(:[a-z]+)?", label or "")
    return bool(found and found[1] in RELATIONS)


def value_of(column: str, key: str) -> str:
    """The value of `key=value` in FEATS or MISC, or nothing."""
    if key not in column:
        return ""
    return f"|{column}".partition(f"|{key}=")[2].partition("|")[0]
