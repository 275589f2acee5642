"""The enhanced graph in DEPS, which has to follow the basic tree."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from xparse.corpus.sentence import Sentence
from xparse.server.tokens import column_of, items_of

Arc = tuple[str, str]  # the id of a word or an empty node, and a relation
_ARC = re.compile(r"(\d{1,9}(?:\.\d{1,9})?):(.+)")


def arcs_of(deps: str) -> list[Arc]:
    return [(arc[1], arc[2]) for arc in map(_ARC.fullmatch, items_of(deps)) if arc]


def deps_of(arcs: Iterable[Arc]) -> str:
    ordered = sorted(set(arcs), key=lambda arc: ([*map(int, arc[0].split("."))], arc[1]))
    return column_of(f"{head}:{label}" for head, label in ordered)


def in_step(tree: Sentence, before: Sentence | None) -> Sentence:
    """A word whose arc is not as `before` has that arc alone. The others keep their DEPS."""
    if set(tree.deps) == {"_"}:
        return tree
    result = replace(tree, deps=[*tree.deps])
    basic = {
        word: (str(head), label)
        for word, (head, label) in enumerate(zip(tree.heads, tree.labels, strict=True))
        if head is not None and label
    }
    for word, arc in basic.items():
        arcs = arcs_of(tree.deps[word])
        if before is None or before.heads[word] is None:
            holds = any(h == arc[0] and f"{label}:".startswith(f"{arc[1]}:") for h, label in arcs)
        else:
            holds = bool(arcs) and (str(before.heads[word]), before.labels[word]) == arc
        if not holds:
            result.deps[word] = deps_of([arc])
    if result.deps != tree.deps or before != tree:
        for word in _cut_off(result) & basic.keys():
            result.deps[word] = deps_of([*arcs_of(result.deps[word]), basic[word]])
    return result


def _cut_off(tree: Sentence) -> set[int]:
    """The words that no path from the root reaches."""
    nodes = [line.split("\t") for _, line in tree.extra_lines]
    rows = [
        *((str(n), deps) for n, deps in enumerate(tree.deps, 1)),
        *((c[0], c[8]) for c in nodes),
    ]
    below = defaultdict(list)
    for name, deps in rows:
        for head, _ in arcs_of(deps):
            below[head].append(name)
    reached = ["0"]
    for name in reached:
        reached += below.pop(name, [])
    return set(range(len(tree))) - {int(name) - 1 for name in reached if name.isdecimal()}
