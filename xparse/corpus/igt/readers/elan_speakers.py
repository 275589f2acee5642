"""Which of an ELAN file's tiers hold each speaker's text, its analysis and its translations."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xparse.corpus.igt.readers.elan_tiers import Tier
from xparse.support.errors import InputError


@dataclass(frozen=True)
class Speaker:
    """One speaker's tiers by their roles. `utterances` is the tier that the others hang from."""

    utterances: Tier
    text: Tier | None
    translations: list[Tier]
    words: Tier | None
    gloss: Tier | None
    # By role: the tiers about whole words, with that of the morphemes; and those about morphemes.
    analysis: Mapping[str, Tier]
    of_morphemes: Mapping[str, Tier]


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
    is_by_word = words and gloss not in top.matched()
    analysis = _analysis(below if is_by_word else level, words or text, gloss, chosen)
    translations = [tier for tier in translations if tier not in analysis[0].values()]
    return Speaker(top, text, translations, words, gloss, *analysis)


def _analysis(
    tiers: Sequence[Tier], words: Tier | None, gloss: Tier | None, chosen: Mapping[str, list[Tier]]
) -> tuple[dict[str, Tier], dict[str, Tier]]:
    others = [t for t in tiers[1:] if t is not words and t is not gloss]
    divided = [t for t in others if t.is_parts and gloss in t.descendants()]
    named = [t for t in others if t in chosen["morphemes"]]
    morphemes = _first(named, [t for t in others if t.role == "morphemes"], divided)
    # A tier that has a whole word's segmentation in one annotation has no analysis of its own.
    inner = _anchor(morphemes).descendants() if morphemes and _anchor(morphemes) in others else []

    def by_role(among: Sequence[Tier]) -> dict[str, Tier]:
        found = {
            role: _first(
                [t for t in among if t in chosen[role]], [t for t in among if t.detail == role]
            )
            for role in ("class", "lemma", "type")
        }
        named_so = [t for t in among if t.role == "gloss" and inner]
        found["gloss"] = _first([t for t in among if t is gloss], named_so)
        return {role: tier for role, tier in found.items() if tier}

    of_words = by_role([tier for tier in tiers if tier not in inner])
    of_words |= {"morphemes": morphemes} if morphemes else {}
    return of_words, by_role(inner)
