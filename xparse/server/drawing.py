"""A tree as the page draws it."""

import re
import unicodedata
from typing import Any

import numpy as np

from xparse.corpus.sentence import SPEAKER, START_TIME, Sentence
from xparse.corpus.supervision import Supervision
from xparse.select.review import MARKED_DOUBT, doubts
from xparse.server.tokens import misc_values, multiwords_of

TRANSLATION = re.compile(r"#\s*(?:text[_\[]([a-z]{2,3})\]?|translation\w*|english_text)\s*=(.+)")
# The interlinear rows, by their keys in MISC.
GLOSSING = {"morphemes": "MSeg", "morphemeGloss": "MGloss", "gloss": "Gloss"}


def translations(sentence: Sentence) -> list[str]:
    found = filter(None, map(TRANSLATION.fullmatch, sentence.comments))
    return [text for each in found if (text := each[2].strip())]


def drawing(analysis: Supervision, tree: Sentence | None = None) -> dict[str, Any]:
    """`tree` stands in for that of the analysis."""
    tree = tree or analysis.sentence
    doubt = np.maximum(doubts(analysis), 1 - analysis.tags.probabilities.max(1))
    return {
        "id": tree.sent_id,
        "text": tree.surface_text(),
        "speaker": tree.metadata(SPEAKER),
        "start": tree.metadata(START_TIME),
        "translations": translations(tree),
        "direction": _direction("".join(tree.forms)),
        "words": [
            _word(tree, index) | {"isDoubtful": bool(doubt[index] >= MARKED_DOUBT)}
            for index in range(len(tree))
        ],
        "multiwords": [
            {"start": token.start, "end": token.end, "form": token.form}
            for token in multiwords_of(tree)
        ],
    }


def _word(tree: Sentence, index: int) -> dict[str, Any]:
    misc = misc_values(tree.misc[index])
    written = {"lemma": tree.lemmas, "xpos": tree.xpos, "features": tree.feats}
    return {
        "form": tree.forms[index],
        **{field: misc.get(key) for field, key in GLOSSING.items()},
        **{field: None if c[index] == "_" else c[index] for field, c in written.items()},
        "tag": tree.tags[index],
        "head": tree.heads[index],
        "label": tree.labels[index],
    }


def _direction(text: str) -> str:
    kinds = [unicodedata.bidirectional(character) for character in text]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"
