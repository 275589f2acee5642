"""One source tree carried over (Quirk, Menezes and Cherry 2005), with learned corrections.

Words count from 0 here, and ROOT stands for the root.
"""

import unicodedata
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xparse.corpus.aligned import AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.project.quirk.corrections import Corrections, WordRule, word_key

ROOT = -1
# The starts of UPOS and Penn Treebank tags.
_CLASSES = {"verb": ("V",), "noun": ("NOUN", "PROPN", "NN")}


def is_punctuation(form: str) -> bool:
    return all(unicodedata.category(c)[0] == "P" or c in "<>|+=`" for c in form)


def is_final_mark(sentence: Sentence, word: int) -> bool:
    """Whether the word is the closing punctuation, which always hangs from the root."""
    return word == len(sentence) - 1 and is_punctuation(sentence.forms[word])


def source_tags(sentence: Sentence) -> list[str]:
    """UPOS, or XPOS in a treebank that has no other."""
    return [tag or xpos for tag, xpos in zip(sentence.tags, sentence.xpos, strict=True)]


@dataclass
class ProjectedTree:
    """Words that are not attached yet have no entry in `heads`."""

    heads: dict[int, int]
    origins: dict[int, int]  # linked word: the source word whose place it takes
    groups: dict[int, list[int]]  # source word: the words that take its place, in order
    events: dict[int, str]

    def ancestry(self, word: int) -> Iterator[int]:
        """The word, its head, and so on up to the root word."""
        while word != ROOT:
            yield word
            word = self.heads[word]

    def linked_arcs(self) -> list[tuple[int, int]]:
        """(child, parent) for the arcs that come from an arc of the source."""
        return [
            (child, parent)
            for child, parent in self.heads.items()
            if child in self.origins and self.origins.get(parent) not in (None, self.origins[child])
        ]


def project_tree(target: Sentence, source: AlignedSource, rules: Corrections) -> ProjectedTree:
    """A whole tree, or no arcs at all if nothing but punctuation is linked."""
    tree = replace_words(target, source, rules)
    tags = source_tags(source.analysis.sentence)
    swap_arcs(tree, tags, rules.swaps)
    if tree.heads:
        sites = AttachmentSites(target, tree, tags)
        for word, form in enumerate(target.forms):
            if word not in tree.origins:
                rule = rules.spontaneous.get(word_key(form), WordRule())
                attachment = rule.attach or default_attachment(form, rules)
                tree.heads[word] = sites.head(word, attachment)
                tree.events[word] = "spontaneous"
        if is_final_mark(target, last := len(target) - 1) and last != sites.root:
            tree.heads[last] = sites.root
    return tree


def default_attachment(form: str, rules: Corrections) -> str:
    return "left-phrase" if is_punctuation(form) else rules.spontaneous_default


def replace_words(target: Sentence, source: AlignedSource, rules: Corrections) -> ProjectedTree:
    """Drop the unlinked source words, and put the linked target words in the places of the rest."""
    sentence = source.analysis.sentence
    parents = [(head or 0) - 1 for head in sentence.heads]
    tags = source_tags(sentence)
    above = [_ancestors(parents, word) for word in range(len(parents))]
    # A word of a partial tree that is neither attached nor a head says nothing.
    placed = {s for s, head in enumerate(sentence.heads) if head is not None} | set(parents)
    links = [(s, t) for s, t in source.hard_links() if s in placed]
    links.sort(key=lambda link: (len(above[link[0]]), link))
    tree = ProjectedTree({}, {}, {}, {})
    if all(is_punctuation(target.forms[t]) for _, t in links):
        return tree
    for s, t in links:  # of several source words, the highest gives the word its place
        if tree.origins.setdefault(t, s) == s:
            tree.groups.setdefault(s, []).append(t)
    sides = {s: rules.merge.get(tags[s], rules.merge_default) for s in tree.groups}
    stand_ins = {s: words[0 if sides[s] == "left" else -1] for s, words in tree.groups.items()}
    for s, t in links:
        stand_ins.setdefault(s, t)
    # A word's head comes from a higher source word than its own, so there can be no cycle.
    orphans: dict[int, list[int]] = {}
    for s, words in tree.groups.items():
        parent = next((stand_ins[a] for a in above[s] if a in stand_ins), ROOT)
        if len(words) > 1:
            is_flat = sides[s] == "siblings" and parent != ROOT
            tree.heads.update(dict.fromkeys(words, parent if is_flat else stand_ins[s]))
            tree.events.update(dict.fromkeys(words, "merge"))
        tree.heads[stand_ins[s]] = parent
        if parent == ROOT:
            orphans[stand_ins[s]] = above[s]
    if orphans:
        root = max(orphans, key=lambda t: _root_priority(target, tree, t, tags, len(orphans[t])))
        tree.heads.update({word: root for word in orphans if word != root})
    return tree


def _ancestors(parents: Sequence[int], word: int) -> list[int]:
    found: list[int] = []
    while (word := parents[word]) != ROOT and len(found) < len(parents):
        found.append(word)
    return found


def _root_priority(
    target: Sentence, tree: ProjectedTree, word: int, tags: Sequence[str], depth: int
) -> tuple[bool, bool, bool, int, int]:
    """Where the source's root is dropped, a verb succeeds it, or else the largest phrase."""
    tag = tags[tree.origins[word]]
    size = sum(head == word for head in tree.heads.values())
    is_verb = tag.startswith(("V", "AUX", "MD"))
    return not is_punctuation(target.forms[word]), depth == 0, is_verb, -depth, size


def swap_arcs(tree: ProjectedTree, tags: Sequence[str], swaps: frozenset[tuple[str, str]]) -> None:
    """The child takes its parent's place. Of several children the nearest does; none does twice."""
    swapped: set[int] = set()
    for child, parent in sorted(tree.linked_arcs(), key=lambda arc: (abs(arc[0] - arc[1]), arc)):
        pair = tags[tree.origins[child]], tags[tree.origins[parent]]
        if pair in swaps and not {child, parent} & swapped:
            tree.heads[child], tree.heads[parent] = tree.heads[parent], child
            tree.events[child] = tree.events[parent] = "swap"
            swapped |= {child, parent}


class AttachmentSites:
    """Where each kind of attachment puts an unlinked word, in a tree of the linked words."""

    def __init__(self, target: Sentence, tree: ProjectedTree, tags: Sequence[str]) -> None:
        self.tree = tree
        self.linked = sorted(w for w in tree.origins if not is_punctuation(target.forms[w]))
        self.classes = {
            name: [word for word in self.linked if tags[tree.origins[word]].startswith(starts)]
            for name, starts in _CLASSES.items()
        }
        self.arcs = [(word, head) for word, head in tree.heads.items() if head != ROOT]
        self.root = next(word for word, head in tree.heads.items() if head == ROOT)

    def head(self, word: int, attachment: str) -> int:
        if attachment == "root":
            return self.root
        side, _, kind = attachment.partition("-")
        if side == "between":
            if over := [arc for arc in self.arcs if min(arc) < word < max(arc)]:
                return min(over, key=lambda arc: (abs(arc[0] - arc[1]), arc))[0]
            side = "left"
        if not (candidates := self.classes.get(kind, self.linked)):
            return self.root
        # With nothing on the wanted side, the nearest on the other side will do.
        place = bisect(candidates, word) - (side == "left")
        head = candidates[min(max(place, 0), len(candidates) - 1)]
        if kind == "phrase":
            for higher in self.tree.ancestry(head):
                if (higher < word) != (head < word):
                    break
                head = higher
        return head
