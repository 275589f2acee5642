"""An ELAN file's tiers, and which of them hold the text, its glosses and its translations."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import METADATA
from xparse.corpus.files.xml import read_elements, text_beside
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError

# What the parts of a tier's name, or of its type's, say. The first role that fits is taken.
_ROLES = {
    "note": r"comments?|cm|notes?|nt|remarks?|lit|literal|ps|pos|msa|type|title|gestures?|cf|hn",
    "id": r"ref|id|segnum|number|nr",
    "translation": r"ft[a-z]{0,3}|trans|transl\w*|tradu\w+|free|tl|tf|english|eng",
    "gloss": r"g[elnr]|gls|gloss\w*",
    "morphemes": r"mb|mor|morph\w*",
    "words": r"wd|words?|mot|tok\w*",
    "text": r"tx|txt|text|transcri\w+|trs|utterances?|orth\w*|sentences?|phrases?",
}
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
        for name in (self.name.partition("@")[0], self.kind):
            pieces = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
            for role, pattern in _ROLES.items():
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


@dataclass(frozen=True)
class Speaker:
    """One speaker's tiers by their roles. `utterances` is the tier that the others hang from."""

    utterances: Tier
    text: Tier | None
    translations: list[Tier]
    words: Tier | None
    gloss: Tier | None


def find_speakers(tiers: Sequence[Tier], named: Mapping[str, str], path: str) -> list[Speaker]:
    """`named` gives some roles their tiers, with or without the speaker in the name."""
    chosen: dict[str, list[Tier]] = defaultdict(list)
    for role, name in named.items():
        chosen[role] = [tier for tier in tiers if name in (tier.name, tier.side)]
        if not chosen[role]:
            raise InputError(f"has no tier {name}, only {', '.join(t.name for t in tiers)}", path)
    tops = [top for tier in tiers if tier.parent is None for top in _utterance_tiers(tier)]
    apart = [top for top in tops if top in chosen["translation"] or top.role == "translation"]
    if chosen["text"]:
        spoken = [
            next((t for t in tops if n in t.descendants()), _anchor(n)) for n in chosen["text"]
        ]
        spoken = list(dict.fromkeys(spoken))
    else:
        spoken = [top for top in tops if top not in apart and top.role != "note"]
        best = max(spoken, key=_transcript_score, default=None)
        # Speakers' tiers are of one type. Where all tiers are, only their names tell.
        spoken = [t for t in spoken if best and t.kind == best.kind and (t.role or not best.role)]
    return [
        _speaker(top, chosen, [t for t in apart if t.speaker in ("", top.speaker)])
        for top in spoken
    ]


def _anchor(tier: Tier) -> Tier:
    while tier.parent and not tier.is_parts:
        tier = tier.parent
    return tier


def _utterance_tiers(top: Tier) -> list[Tier]:
    """FLEx's exports hang the phrases from a tier of titles or paragraphs."""
    found, waiting = [], [top]
    for tier in waiting:
        parts = (child for each in tier.matched() for child in each.children if child.is_parts)
        phrases = [part for part in parts if _holds_phrases(part, tier)]
        waiting += phrases
        if not phrases and any(each.values for each in (*tier.matched(), *tier.divisions())):
            found.append(tier)
    return found


def _holds_phrases(part: Tier, whole: Tier) -> bool:
    """By its name or its type's, or else, since users rename them, by what it holds."""
    if not any(tier.values for tier in part.descendants()):
        return False
    is_bare = all(tier.is_numbers or tier.role in ("id", "note") for tier in whole.matched())
    is_named = re.search("phrase|paragraph", part.name)
    is_alike = re.search("(?i)phrase|paragraph|sentence", f"{part.name} {part.kind}")
    has_spaces = 2 * sum(" " in value for value in part.values) > len(part.values)
    return bool(is_named or (is_bare and (is_alike or part.is_numbers or has_spaces)))


def _transcript_score(top: Tier) -> tuple[bool, bool, int]:
    tiers = top.matched()
    words = sum(len(value.split()) for tier in tiers for value in tier.values)
    return bool(top.divisions()), any(tier.role == "text" for tier in tiers), words


def _first(*groups: Sequence[Tier]) -> Tier | None:
    return next((tier for group in groups for tier in group), None)


def _speaker(top: Tier, chosen: Mapping[str, list[Tier]], apart: list[Tier]) -> Speaker:
    def among(tiers: Sequence[Tier], role: str) -> list[Tier]:
        named = [tier for tier in tiers if tier in chosen[role]]
        return named or [tier for tier in tiers if tier.role == role]

    level = [tier for tier in top.matched() if tier.values]
    prose = [tier for tier in level if not (tier.is_ids or tier.is_numbers) and tier.role != "note"]
    plain = [tier for tier in prose if tier.role not in ("translation", "gloss")]
    divided = [tier for tier in plain if any(child.is_parts for child in tier.children)]
    text = _first([t for t in level if t in chosen["text"]], divided, among(plain, "text"), plain)
    others = [tier for tier in (*prose, *apart) if tier is not text]
    lower = [tier for tier in top.descendants() if tier not in top.matched()]
    named = [tier for tier in lower if tier in (*chosen["text"], *chosen["morphemes"])]
    if any(tier in chosen["text"] for tier in named):  # which then has the last word
        text = None
    unnamed = [t for t in others if t.role is None and 2 * len(t.values) > len(top.annotations)]
    translations = [*among([*level, *apart], "translation"), *among(others, "gloss")]
    divisions = [tier for tier in top.divisions() if not tier.is_numbers]
    words = _first(named, among(divisions, "words"), divisions)
    below = [_anchor(words)] if words else []
    for tier in below:
        below += [child for child in tier.children if child.values]
    # With no telling name: a tier that is matched with the smallest parts.
    guesses = [
        tier for tier in below if not tier.is_parts and tier.role is None and tier is not words
    ]
    guesses.sort(key=lambda tier: -len(_anchor(tier).annotations))
    glosses = sorted(among(below or level, "gloss"), key=lambda tier: -len(tier.values))
    gloss = _first([tier for tier in level if tier in chosen["gloss"]], glosses, guesses)
    translations = [tier for tier in dict.fromkeys([*translations, *unnamed]) if tier is not gloss]
    return Speaker(top, text, translations, words, gloss)
