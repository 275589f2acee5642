"""The rules for DEPS and empty nodes."""

import re
from collections import defaultdict
from collections.abc import Iterator

from xparse.check.finding import Remark
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import RELATIONS, UPOS

_ARC = re.compile(r"(\d{1,9}(?:\.\d{1,9})?):([^:\s]+)(:\S+)?")
_RELATIONS = frozenset({*RELATIONS, "ref"})


def has_graph(sentence: Sentence) -> bool:
    return sentence.deps.count("_") < len(sentence)


def graph_remarks(sentence: Sentence) -> Iterator[Remark]:
    """What concerns an empty node is said of the word before it."""
    nodes = {str(word + 1): (word, deps) for word, deps in enumerate(sentence.deps)}
    numbers: dict[int, int] = defaultdict(int)
    for before, line in sentence.extra_lines:
        name, _, _, tag, _, _, head, label, deps, _ = line.split("\t")
        if "." in name:
            word, numbers[before] = max(before - 1, 0), numbers[before] + 1
            nodes[name] = word, deps
            if name != (wanted := f"{before}.{numbers[before]}"):
                yield Remark(word, "enhanced", f"the empty node {name} should be {wanted}")
            if (head, label) != ("_", "_") or tag not in (*UPOS, "_"):
                text = f"the empty node {name} has a tag of UD or _, and _ as HEAD and DEPREL"
                yield Remark(word, "enhanced", text)
    children = defaultdict(list)
    for name, (word, deps) in nodes.items():
        if deps == "_":
            continue
        arcs = [_ARC.fullmatch(item) for item in deps.split("|")]
        for arc in filter(None, arcs):
            children[arc[1]].append(name)
        if fault := _fault(name, arcs, nodes, bool(numbers)):
            yield Remark(word, "enhanced", f"DEPS of {name} {fault}")
    reached = ["0"]
    for name in reached:
        reached += children.pop(name, ())
    is_whole = all(deps != "_" for _, deps in nodes.values()) or None not in sentence.heads
    if is_whole and (lost := sorted(nodes.keys() - reached, key=float)):
        text = f"DEPS does not lead from the root to {', '.join(lost[:5])}"
        yield Remark(nodes[lost[0]][0], "enhanced", text)


def _fault(name: str, found: list[re.Match[str] | None], nodes: dict, has_empty: bool) -> str:
    if len(arcs := [arc for arc in found if arc]) < len(found):
        return "is not written as head:relation|head:relation"
    for head, relation, _ in (arc.groups() for arc in arcs):
        if head == name or (head != "0" and head not in nodes):
            return f"has the impossible head {head}"
        if relation not in _RELATIONS:
            return f"has {relation}, which is not one of UD's relations"
        if (head == "0") != (relation == "root"):
            return "must have root with head 0, and with no other"
        if relation == "orphan" and has_empty:
            return "has orphan, which empty nodes replace"
    if len(arcs) > 1:
        keys = [(*map(int, f"{arc[1]}.0".split(".")[:2]), arc[0]) for arc in arcs]
        if keys != sorted(set(keys)):
            return "must have each arc once, in the order of heads and then of relations"
    return ""
