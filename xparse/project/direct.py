"""Direct projection (Hwa, Resnik, Weinberg, Cabezas and Kolak 2005).

The source tree is first copied whole, with empty nodes where the target has no single word for a
source word. Collapsing the empty nodes then leaves a partial tree over the target's words.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.ud import FUNCTION_TAGS, base_relation
from xparse.project.hard import fitting_label, tree_supervision, voted_heads
from xparse.trees.spanning import best_tree

_MINOR_TAGS = FUNCTION_TAGS | {"PUNCT"}


@dataclass
class RawTree:
    """Lists over nodes: the target's words, then the empty nodes. Heads count nodes from 1."""

    words: int
    tags: list[str | None]
    heads: list[int | None]
    labels: list[str | None]
    origins: list[int | None]  # the source word behind each node
    # For the empty parent of several words, those words; the first replaces it on collapsing.
    members: dict[int, list[int]]


def _depths(heads: Sequence[int | None]) -> list[int]:
    """Steps to the root. A fragment that does not reach it lies deeper than any word that does."""
    depths = []
    for head in heads:
        depth = 0
        while head and depth < len(heads):
            depth, head = depth + 1, heads[head - 1]
        depths.append(depth if head == 0 else depth + len(heads))
    return depths


def raw_tree(target: Sentence, source: AlignedSource) -> RawTree:
    """Copy the source tree along the links. Unaligned target words stay out of it."""
    tree, n = source.analysis.sentence, len(target)
    depths = _depths(tree.heads)
    partners: list[list[int]] = [[] for _ in tree.forms]
    claims: dict[int, list[int]] = {}
    for s, t in source.hard_links():
        partners[s].append(t)
        claims.setdefault(t, []).append(s)
    # Many to one: the phrase's head keeps its link. That is its highest word, and if the words
    # have no single head, a content word, then the better linked, then the first.
    owner = {
        t: min(group, key=lambda s: (depths[s], tree.tags[s] in _MINOR_TAGS, -source.links[s, t]))
        for t, group in claims.items()
    }
    raw = RawTree(n, [None] * n, [None] * n, [None] * n, [None] * n, {})
    node_of, absorbed_by = {}, {}
    for s, linked in enumerate(partners):
        kept = [t for t in linked if owner[t] == s]
        if linked and not kept:
            absorbed_by[s] = owner[max(linked, key=lambda t: source.links[s, t])]
        elif len(linked) == 1:
            node_of[s] = linked[0]
        else:
            node_of[s] = len(raw.heads)
            for column in (raw.tags, raw.heads, raw.labels, raw.origins):
                column.append(None)
            if kept:
                kept.sort(key=lambda t: (-source.links[s, t], -len(target.forms[t])))
                raw.members[node_of[s]] = kept
            for t in kept:
                raw.heads[t], raw.origins[t] = node_of[s] + 1, s
    for s, node in node_of.items():
        head, label = tree.heads[s], tree.labels[s]
        raw.tags[node], raw.origins[node] = tree.tags[s], s
        if head is not None:
            # An absorbing word is no deeper than the absorbed one, so no cycle can arise.
            raw.heads[node] = head and node_of[absorbed_by.get(head - 1, head - 1)] + 1
            raw.labels[node] = label and base_relation(label)
    return raw


def collapse(raw: RawTree, target: Sentence) -> Sentence:
    """The partial tree over the target's words, with at most one root."""
    tags, heads, labels = list(raw.tags), list(raw.heads), list(raw.labels)

    def dependents(node: int) -> list[int]:
        return [other for other, head in enumerate(heads) if head == node + 1]

    def promote(word: int, node: int) -> None:
        for other in dependents(node):
            heads[other] = word + 1
        heads[word], labels[word], heads[node] = heads[node], labels[node], None

    for node, (first, *_) in raw.members.items():
        promote(first, node)
        tags[first] = tags[node]
    for node in range(raw.words, len(heads)):
        if heads[node] != 0:  # transitive closure: the dependents go to the node's own head
            for other in dependents(node):
                heads[other] = heads[node]
            heads[node] = None
    for node in range(raw.words, len(heads)):
        if orphans := dependents(node):  # of an empty root
            promote(max(orphans, key=lambda word: _root_priority(word, tags, heads)), node)
    del heads[raw.words :]
    roots = [word for word, head in enumerate(heads) if head == 0]
    roots.sort(key=lambda word: _root_priority(word, tags, heads), reverse=True)
    for word in roots[1:]:
        heads[word] = None
    return target.annotated(tags[: raw.words], heads, map(fitting_label, heads, labels))


def _root_priority(
    word: int, tags: Sequence[str | None], heads: Sequence[int | None]
) -> tuple[bool, bool, int]:
    """How good a root the word would make."""
    return tags[word] not in _MINOR_TAGS, tags[word] == "VERB", heads.count(word + 1)


def project_direct(example: AlignedSentence) -> Supervision:
    """Each source's partial tree, and with several sources the best tree under their votes."""
    n = len(example.target)
    arcs = np.zeros((n, n + 1))
    tag_votes: list[Counter[str]] = [Counter() for _ in range(n)]
    label_votes: list[Counter[tuple[int | None, str]]] = [Counter() for _ in range(n)]
    for source in example.sources:
        raw = raw_tree(example.target, source)
        tree = collapse(raw, example.target)
        for word, origin in enumerate(raw.origins[:n]):
            weight = origin is not None and source.weight * source.analysis.weights[origin].item()
            if not weight:
                continue
            if (head := tree.heads[word]) is not None:
                arcs[word, head] += weight
            if tag := tree.tags[word]:
                tag_votes[word][tag] += weight
            if label := tree.labels[word]:
                label_votes[word][head, label] += weight
    heads = voted_heads(arcs, best_tree(arcs))
    tags = [max(votes, key=votes.__getitem__, default=None) for votes in tag_votes]
    labels = [
        next((label for (voted, label), _ in votes.most_common() if voted == head), None)
        for votes, head in zip(label_votes, heads, strict=True)
    ]
    return tree_supervision(example, tags, heads, labels)


def with_empty_nodes(sentence: Sentence, source: AlignedSource) -> Sentence:
    """Add the raw tree the way CoNLL-U holds such graphs: as empty nodes, with its arcs in DEPS."""
    raw = raw_tree(sentence, source)
    ids = ["0", *(str(word + 1) for word in range(raw.words))]
    places, taken = [], Counter[int]()
    for node in range(raw.words, len(raw.heads)):
        # A parent follows its words; another node follows the words of the source word before it.
        origin = raw.origins[node] or 0
        earlier = [(s, t) for t, s in enumerate(raw.origins[: raw.words]) if s is not None]
        places.append(max(((s, t) for s, t in earlier if s <= origin), default=(0, -1))[1] + 1)
        taken[places[-1]] += 1
        ids.append(f"{places[-1]}.{taken[places[-1]]}")
    deps = [
        "_" if head is None else f"{ids[head]}:{fitting_label(head, label) or 'dep'}"
        for head, label in zip(raw.heads, raw.labels, strict=True)
    ]
    lines = [
        (place, f"{ids[node + 1]}\t_\t_\t{raw.tags[node] or '_'}\t_\t_\t_\t_\t{deps[node]}\t_")
        for node, place in enumerate(places, raw.words)
    ]
    lines = sorted(lines + sentence.range_lines(), key=lambda entry: entry[0])
    return replace(sentence, deps=deps[: raw.words], extra_lines=lines)
