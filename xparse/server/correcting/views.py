"""A draft decoded around what is fixed in it, as the page draws it."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.corpus.ud_checks import objections
from xparse.corpus.ud_rules import relation_odds
from xparse.model.parser import Parser
from xparse.server.correcting.differences import differences
from xparse.server.correcting.drafts.enhanced import in_step
from xparse.server.correcting.drafts.fixing import as_written
from xparse.server.drawing import drawing
from xparse.training.training_set import encoded

_COLUMNS = {
    "tag": "tags",
    "head": "heads",
    "label": "labels",
    "lemma": "lemmas",
    "features": "feats",
}
_MOST_REMEMBERED = 32
_UNSEEN = 1e-6  # the chance given to a name of UD's that the parser lacks


class View(NamedTuple):
    draft: Sentence  # its DEPS now go with the tree
    tree: Sentence
    drawn: dict[str, Any]


class Viewer:
    """It remembers a pretrained encoder's vectors, which are the slow part of decoding again."""

    def __init__(self, valid: bool = True) -> None:
        self._valid = valid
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

    def view(
        self,
        parser: Parser,
        draft: Sentence,
        before: Sentence | None = None,
        labels_in_use: Collection[str] = (),
    ) -> View:
        """`before` is the tree that was last shown for these words."""
        before = before if before and len(before) == len(draft) else None
        vectors = self._vectors_of(parser, draft)
        analysis = next(parser.analyse([as_written(draft)], vectors, keep=True, valid=self._valid))
        best = analysis.sentence
        tree = replace(draft, tags=best.tags, heads=best.heads, labels=best.labels)
        for name in ("lemmas", "feats"):
            pairs = zip(getattr(draft, name), getattr(best, name), strict=True)
            setattr(tree, name, [found if own == "_" else own for own, found in pairs])
        tree = in_step(as_written(tree), before)
        draft = replace(draft, deps=tree.deps)

        free = next(parser.score([best], vectors))
        tagged = next(parser.tagger.score([draft])) if parser.tagger else free
        tag_names, tags = _with_all(tagged.tags, UPOS)
        by_label = free.labels([head or 0 for head in tree.heads])
        label_names, labels = _with_all(by_label, (*RELATIONS, *labels_in_use))
        labels = labels * relation_odds(tuple(tag or "" for tag in tree.tags), label_names)
        drawn = drawing(analysis, tree)
        for index, word in enumerate(drawn["words"]):
            word["fixed"] = {
                field: getattr(draft, name)[index] not in (None, "_")
                for field, name in _COLUMNS.items()
            }
            word["choices"] = {
                "tag": _ranked(tag_names, tags[index]),
                "label": _ranked(label_names, labels[index]),
            }
        changed = differences(replace(before, forms=tree.forms), tree) if before else []
        drawn |= {
            "draft": draft.to_conllu(),
            "tree": tree.to_conllu(),
            "objections": [each._asdict() for each in objections(tree)],
            "changed": [each for each in changed if each["old"] and each["field"] in _COLUMNS],
        }
        return View(draft, tree, drawn)


def _with_all(scores: Distribution, usual: tuple[str, ...]) -> tuple[tuple[str, ...], Floats]:
    names = tuple(sorted({*scores.names, *usual}))
    return names, scores.over(names) + _UNSEEN


def _ranked(names: tuple[str, ...], scores: Floats) -> list[tuple[str, float]]:
    chances = normalize_rows(scores).tolist()
    order = sorted(range(len(names)), key=lambda index: -chances[index])
    return [(names[index], round(chances[index], 3)) for index in order]
