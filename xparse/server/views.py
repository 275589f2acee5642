"""A draft decoded around what is fixed in it, as the page draws it."""

import unicodedata
from dataclasses import replace
from typing import Any

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.corpus.ud_checks import objections
from xparse.corpus.ud_rules import relation_odds
from xparse.model.parser import Parser
from xparse.select.review import MARKED_DOUBT, doubts
from xparse.server.correcting.regrouping import multiwords_of
from xparse.server.correcting.text import translations
from xparse.training.training_set import encoded

_FIELDS = ("tag", "head", "label")
_MOST_REMEMBERED = 32
_UNSEEN = 1e-6  # the chance given to a name of UD's that the parser lacks


class Viewer:
    """It remembers a pretrained encoder's vectors, which are the slow part of decoding again."""

    def __init__(self) -> None:
        self._transformer: object = None
        self._vectors: dict[tuple[str, ...], np.ndarray] = {}

    def _vectors_of(self, parser: Parser, draft: Sentence) -> list[np.ndarray] | None:
        if parser.transformer is not self._transformer or len(self._vectors) > _MOST_REMEMBERED:
            self._transformer, self._vectors = parser.transformer, {}
        if (words := tuple(draft.words)) not in self._vectors:
            if (found := encoded(parser, [Supervision.from_tree(draft)]).vectors) is None:
                return None
            self._vectors[words] = found[0]
        return [self._vectors[words]]

    def view(self, parser: Parser, draft: Sentence) -> dict[str, Any]:
        vectors = self._vectors_of(parser, draft)
        analysis = next(parser.analyse([draft], vectors, keep=True))
        best = analysis.sentence
        tree = replace(draft, tags=best.tags, heads=best.heads, labels=best.labels)
        free = next(parser.score([best], vectors))
        tagged = next(parser.tagger.score([draft])) if parser.tagger else free
        tag_names, tags = _with_all(tagged.tags, UPOS)
        label_names, labels = _with_all(free.labels([head or 0 for head in tree.heads]), RELATIONS)
        labels = labels * relation_odds(tuple(tag or "" for tag in tree.tags), label_names)
        view = drawing(analysis)
        for index, word in enumerate(view["words"]):
            fixed = draft.tags[index], draft.heads[index], draft.labels[index]
            word["fixed"] = {n: v is not None for n, v in zip(_FIELDS, fixed, strict=True)}
            word["choices"] = {
                "tag": _ranked(tag_names, tags[index]),
                "label": _ranked(label_names, labels[index]),
            }
        return view | {
            "draft": draft.to_conllu(),
            "tree": tree.to_conllu(),
            "objections": [each._asdict() for each in objections(tree)],
        }


def drawing(analysis: Supervision) -> dict[str, Any]:
    tree = analysis.sentence
    doubt = np.maximum(doubts(analysis), 1 - analysis.tags.probabilities.max(1))
    return {
        "id": tree.sent_id,
        "text": tree.surface_text(),
        "translations": translations(tree),
        "direction": _direction("".join(tree.forms)),
        "words": [
            {
                "form": form,
                "gloss": tree.misc_value(index, "Gloss") or tree.misc_value(index, "MGloss"),
                "tag": tree.tags[index],
                "head": tree.heads[index],
                "label": tree.labels[index],
                "isDoubtful": bool(doubt[index] >= MARKED_DOUBT),
            }
            for index, form in enumerate(tree.forms)
        ],
        "multiwords": [
            {"start": token.start, "end": token.end, "form": token.form}
            for token in multiwords_of(tree)
        ],
    }


def _with_all(scores: Distribution, usual: tuple[str, ...]) -> tuple[tuple[str, ...], Floats]:
    names = tuple(sorted({*scores.names, *usual}))
    return names, scores.over(names) + _UNSEEN


def _ranked(names: tuple[str, ...], scores: Floats) -> list[tuple[str, float]]:
    chances = normalize_rows(scores).tolist()
    order = sorted(range(len(names)), key=lambda index: -chances[index])
    return [(names[index], round(chances[index], 3)) for index in order]


def _direction(text: str) -> str:
    kinds = [unicodedata.bidirectional(character) for character in text]
    return "rtl" if kinds.count("R") + kinds.count("AL") > kinds.count("L") else "ltr"
