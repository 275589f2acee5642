"""An ELAN file's tiers, and what their names say of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import METADATA
from xparse.corpus.files.xml import read_elements, text_beside
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError

# What the parts of a tier's name, or of its type's, say. The first role that fits is taken.
_ROLES = {
    "note": r"comments?|cm|notes?|nt|remarks?|lit|literal|ps|pos|msa|type|title|gestures?|cf|hn"
    r"|lemmas?|citation",
    "id": r"ref|id|segnum|number|nr",
    "translation": r"ft[a-z]{0,3}|trans|transl\w*|tradu\w+|free|tl|tf|english|eng",
    "gloss": r"g[elnr]|gls|gloss\w*",
    "morphemes": r"mb|mor|morph\w*",
    "words": r"wd|words?|mot|tok\w*",
    "text": r"tx|txt|text|transcri\w+|trs|utterances?|orth\w*|sentences?|phrases?",
}
# Some of the tiers whose role is `note`, where they analyse words or morphemes.
_DETAILS = {"class": r"ps|pos|msa", "lemma": r"cf|lemmas?|citation", "type": "type"}
_PARTS = ("Symbolic_Subdivision", "Time_Subdivision", "Included_In")


@dataclass(frozen=True)
class Annotation:
    id: str
    value: str
    parent: str | None
    previous: str | None
    start: int
    end: int


@dataclass(eq=False)
class Tier:
    name: str
    kind: str  # its linguistic type
    speaker: str
    line: int
    annotations: list[Annotation]
    is_parts: bool = False  # each annotation of its parent is divided, not just matched
    parent: "Tier | None" = None
    children: list["Tier"] = field(default_factory=list)

    @property
    def role(self) -> str | None:
        return self._named(_ROLES)

    @property
    def detail(self) -> str | None:
        return self._named(_DETAILS)

    def _named(self, patterns: Mapping[str, str]) -> str | None:
        for name in (self.name.partition("@")[0], self.kind):
            pieces = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
            for role, pattern in patterns.items():
                if any(re.fullmatch(pattern, piece) for piece in pieces):
                    return role
        return None

    @property
    def values(self) -> list[str]:
        return [each.value for each in self.annotations if each.value]

    @property
    def is_ids(self) -> bool:
        numbered = sum(bool(re.fullmatch(r"\S*\d", value)) for value in self.values)
        return self.role == "id" or numbered > 0.8 * len(self.values)

    @property
    def is_numbers(self) -> bool:
        return not any(map(str.isalpha, "".join(self.values[:200])))

    @property
    def side(self) -> str:
        """The name without the speaker."""
        name = self.name.partition("@")[0]
        for mark in filter(None, (re.escape(self.speaker), "[A-Z]")):
            name = re.sub(rf"^{mark}[ _-](?=.)|(?<=.)[ _-]{mark}$", "", name)
        return name

    def matched(self) -> list["Tier"]:
        """Itself, and the tiers below that have one annotation for each of its own."""
        found = [self]
        for tier in found:
            found += [child for child in tier.children if not child.is_parts]
        return found

    def descendants(self) -> list["Tier"]:
        """Itself first."""
        found = [self]
        for tier in found:
            found += tier.children
        return found

    def divisions(self) -> list["Tier"]:
        return [c for tier in self.matched() for c in tier.children if c.is_parts and c.values]


def read_tiers(file: OpenFile) -> list[Tier]:
    times, constraints, parents = dict[str, int](), dict[str, str](), dict[str, str]()
    tiers: dict[str, Tier] = {}
    clock = 0
    for element, line in read_elements(file, ("TIME_SLOT", "TIER", "LINGUISTIC_TYPE")):
        values = set(element.iterfind("ANNOTATION/*/ANNOTATION_VALUE"))
        file.skipped.add(METADATA, " ".join(text_beside(element, values)), line)
        if element.tag == "TIME_SLOT":  # one with no time lies after the slot before it
            value = element.get("TIME_VALUE", "")
            clock = int(value) if value.isdecimal() and len(value) < 15 else clock + 1
            times[element.get("TIME_SLOT_ID", "")] = clock
        elif element.tag == "LINGUISTIC_TYPE":
            constraints[element.get("LINGUISTIC_TYPE_ID", "")] = element.get("CONSTRAINTS", "")
        else:
            name, kind = (
                bare_name(element.get("TIER_ID", "")),
                element.get("LINGUISTIC_TYPE_REF", ""),
            )
            annotations = [_annotation(each, times) for each in element.iterfind("ANNOTATION/*")]
            tiers[name] = Tier(name, kind, element.get("PARTICIPANT", ""), line, annotations)
            parents[name] = bare_name(element.get("PARENT_REF", ""))
    for name, tier in tiers.items():
        tier.is_parts = constraints.get(tier.kind) in _PARTS
        above = parent = tiers.get(parents[name]) if parents[name] else None
        while above and above is not tier:
            above = above.parent
        if above:
            raise InputError(f"the tier {name} is its own ancestor", file.name, tier.line)
        if parent:
            tier.parent = parent
            parent.children.append(tier)
    return list(tiers.values())


def _annotation(element: Element, times: Mapping[str, int]) -> Annotation:
    return Annotation(
        element.get("ANNOTATION_ID", ""),
        " ".join((element.findtext("ANNOTATION_VALUE") or "").split()),
        element.get("ANNOTATION_REF"),
        element.get("PREVIOUS_ANNOTATION"),
        *(times.get(element.get(f"TIME_SLOT_REF{end}", ""), -1) for end in "12"),
    )
