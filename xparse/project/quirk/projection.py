"""Projection after Quirk et al. (2005) and Georgi et al. (2013), as supervision or as features."""

from dataclasses import replace

import numpy as np

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.ud import base_relation
from xparse.project.hard import fitting_label
from xparse.project.quirk.corrections import Corrections, WordRule, word_key
from xparse.project.quirk.tree import ProjectedTree, is_punctuation, project_tree

_FEATURES = ("ProjectedHead=", "ProjectedEvent=")
# A guessed arc teaches less than a projected one, and `xparse review` looks at it first.
_GUESS_WEIGHT = 0.5


def best_linked(example: AlignedSentence) -> AlignedSource | None:
    """The source with a tree that links the most target words, times its weight."""
    return max(
        (source for source in example.sources if source.analysis.sentence.has_tree),
        key=lambda source: source.weight * len({t for _, t in source.hard_links()}),
        default=None,
    )


def project_quirk(example: AlignedSentence, corrections: Corrections | None = None) -> Supervision:
    """A whole tree from the best-linked source. A sentence with no link stays unattached."""
    target, rules = example.target, corrections or Corrections()
    source = best_linked(example)
    if source is None or not (tree := project_tree(target, source, rules)).heads:
        return Supervision.from_tree(target.unannotated(), 0.0)
    words, parsed = range(len(target)), source.analysis.sentence
    found = [_tag_and_label(target, parsed, tree, rules, word) for word in words]
    tags, labels = zip(*found, strict=True)
    sentence = target.annotated(tags, (tree.heads[word] + 1 for word in words), labels)
    weights = np.array([_GUESS_WEIGHT if word in tree.events else 1 for word in words], np.float32)
    return replace(Supervision.from_tree(sentence), weights=weights * min(source.weight, 1.0))


def _tag_and_label(
    target: Sentence, source: Sentence, tree: ProjectedTree, rules: Corrections, word: int
) -> tuple[str | None, str | None]:
    form, head, origin = target.forms[word], tree.heads[word], tree.origins.get(word)
    if origin is None:
        rule = rules.spontaneous.get(word_key(form), WordRule())
        tag, label = rule.tag, rule.label
        if is_punctuation(form):
            tag, label = tag or "PUNCT", label or "punct"
    elif tree.origins.get(head) == origin:
        tag = label = None  # the source word's own go to the head of the merge
    else:
        tag = source.tags[origin]
        label = None if tree.events.get(word) == "swap" else source.labels[origin]
        label = label and base_relation(label)
    return tag, fitting_label(head + 1, label)


def with_projected_features(
    example: AlignedSentence, corrections: Corrections | None = None
) -> Sentence:
    """The unannotated target, with its projected tree in MISC for a parser to read."""
    target, source = example.target.unannotated(), best_linked(example)
    tree = source and project_tree(target, source, corrections or Corrections())
    misc = []
    for word, column in enumerate(target.misc):
        items = [i for i in column.split("|") if i != "_" and not i.startswith(_FEATURES)]
        if tree and tree.heads:
            values = tree.heads[word] + 1, tree.events.get(word)
            items += [f"{k}{v}" for k, v in zip(_FEATURES, values, strict=True) if v is not None]
        misc.append("|".join(items) or "_")
    return replace(target, misc=misc)
