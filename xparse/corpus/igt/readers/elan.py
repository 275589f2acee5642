"""ELAN's annotation files (.eaf), as glossed examples and as a text with translations."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.corpus.igt.example import GlossedExample, GlossOptions, Results, attempt, build_example
from xparse.corpus.igt.readers.elan_tiers import (
    Annotation,
    Speaker,
    Tier,
    find_speakers,
    read_tiers,
)
from xparse.corpus.igt.readers.tiers import (
    BOUNDARIES,
    fit_glosses,
    join_affixes,
    pair_lines,
    shared_words,
)
from xparse.support.errors import InputError

# Corpora annotated in GRAID have these among the words, for clause edges and silent arguments.
_NOT_SPOKEN = ("#", "##", "%", "0")


class _Transcript:
    def __init__(self, file: OpenFile, named: Mapping[str, str]) -> None:
        self.tiers = read_tiers(file)
        self.speakers = find_speakers(self.tiers, named, file.name)
        if not self.speakers:
            raise InputError("has no tier with a transcription", file.name)
        self._index = cache(_indexed)

    def utterances(self) -> list[tuple[Speaker, Annotation]]:
        """Of all speakers, in the order of time."""
        found = [(s, each) for s in self.speakers for each in s.utterances.annotations]
        return sorted(found, key=lambda pair: pair[1].start)

    def under(self, annotation: Annotation, own: Tier, tier: Tier) -> list[Annotation]:
        """The annotations of `tier` that belong to one of the tier `own`."""
        steps = [tier]
        while steps[-1] is not own and (parent := steps[-1].parent):
            steps.append(parent)
        found = [annotation]
        for step in reversed(steps[: len(steps) - (steps[-1] is own)]):
            by_parent, timed, middles = self._index(step)
            found = [
                child
                for each in found
                for child in by_parent.get(each.id)
                or timed[bisect_left(middles, each.start) : bisect_left(middles, each.end)]
            ]
        return found

    def text(self, annotation: Annotation, own: Tier, tier: Tier | None) -> str:
        return " ".join(each.value for each in self.under(annotation, own, tier)) if tier else ""

    def id(self, speaker: Speaker, utterance: Annotation) -> str:
        found = self.under(utterance, speaker.utterances, speaker.text) if speaker.text else []
        return (found or [utterance])[0].id


def _indexed(tier: Tier) -> tuple[dict[str, list[Annotation]], list[Annotation], list[float]]:
    """Its annotations by their parent; and those that have times, with their middles."""
    siblings = defaultdict(list)
    for each in tier.annotations:
        if each.parent:
            siblings[each.parent].append(each)
    timed = sorted((a for a in tier.annotations if not a.parent), key=lambda a: a.start + a.end)
    in_order = {parent: _chained(group) for parent, group in siblings.items()}
    return in_order, timed, [(each.start + each.end) / 2 for each in timed]


def _chained(siblings: list[Annotation]) -> list[Annotation]:
    """Each names the one before it, whatever their order in the file."""
    following = {each.previous: each for each in siblings}
    chain, last = [], None
    while each := following.pop(last, None):
        chain.append(each)
        last = each.id
    return chain if len(chain) == len(siblings) else siblings


def elan_sides(file: OpenFile) -> Sides:
    transcript = _Transcript(file, {})
    first = transcript.speakers[0]
    default = (first.text or first.words or first.utterances).side
    names, aliases = dict.fromkeys([default]), {"text": default}

    def units() -> Iterator[Unit]:
        for speaker, utterance in transcript.utterances():
            top, texts = speaker.utterances, {}
            for tier in (*top.matched(), *top.divisions(), *speaker.translations):
                texts[tier.name] = texts[tier.side] = transcript.text(utterance, top, tier)
            texts[default] = transcript.text(utterance, top, speaker.text or speaker.words)
            aliases.update({name: name for name in texts})
            names.update(dict.fromkeys(tier.side for tier in speaker.translations))
            yield Unit(top.line, transcript.id(speaker, utterance), texts)

    found = list(with_distinct_ids(units()))
    # Any other tier can be named, and then has its own annotations for units.
    for tier in transcript.tiers:
        if tier.name not in aliases and tier.parent is None:
            found += (Unit(tier.line, a.id, {tier.name: a.value}) for a in tier.annotations)
            aliases[tier.name] = tier.name
    if len(names) > 1:
        aliases.setdefault("translation", list(names)[1])
    return Sides(found, list(names), default, aliases)


def read_elan(file: OpenFile, options: GlossOptions) -> Results:
    transcript = _Transcript(file, options.markers)
    for role, is_found in (
        ("gloss", any(speaker.gloss for speaker in transcript.speakers)),
        ("translation", any(speaker.translations for speaker in transcript.speakers)),
    ):
        if not is_found:
            names = ", ".join(tier.name for tier in transcript.tiers)
            cause = f"no {role} tier was found; name one of {names} with --tier {role}=NAME"
            raise InputError(cause, file.name)
    chosen = {s.utterances: _translation_tier(s, options) for s in transcript.speakers}
    for speaker, utterance in transcript.utterances():
        top = speaker.utterances
        if transcript.text(utterance, top, speaker.text or speaker.words):
            translation = transcript.text(utterance, top, chosen[top])
            yield attempt(_example, transcript, speaker, utterance, translation, file.name)


def _translation_tier(speaker: Speaker, options: GlossOptions) -> Tier | None:
    """The named one, or one whose name ends in the language, or that of the glosses' language."""
    glosses = " ".join(speaker.gloss.values[:2000]) if speaker.gloss else ""
    endings = f"-{options.translation_language}", f"_{options.translation_language}"

    def fitness(tier: Tier) -> tuple[bool, bool, int]:
        return (
            options.markers.get("translation") in (tier.name, tier.side),
            tier.side.endswith(endings),
            shared_words(glosses, " ".join(tier.values[:200])),
        )

    return max(speaker.translations, key=fitness, default=None)


def _example(
    transcript: _Transcript, speaker: Speaker, utterance: Annotation, translation: str, path: str
) -> GlossedExample:
    top, sent_id = speaker.utterances, transcript.id(speaker, utterance)
    text = transcript.text(utterance, top, speaker.text)
    try:
        if speaker.words and speaker.gloss not in top.matched():
            words, glosses = _glossed_words(transcript, speaker, speaker.words, utterance)
            # The running text takes the place of the analysed words, if it has as many.
            if text.strip() and (fitted := fit_glosses(text.split(), glosses)) is not None:
                words, glosses = text.split(), fitted
        else:
            gloss = transcript.text(utterance, top, speaker.gloss)
            words, glosses = pair_lines([text], gloss, path, 0)
        return build_example(words, glosses, translation, sent_id, path, top.line)
    except InputError as fault:
        raise InputError(f"annotation {sent_id}: {fault.cause}", path, top.line) from None


def _glossed_words(
    transcript: _Transcript, speaker: Speaker, tier: Tier, utterance: Annotation
) -> tuple[list[str], list[str]]:
    """An affix or clitic that has an annotation of its own joins its word."""
    words: list[str] = []
    glosses: list[str] = []
    for word in transcript.under(utterance, speaker.utterances, tier):
        pieces = transcript.under(word, tier, speaker.gloss) if speaker.gloss else []
        gloss = "-".join(join_affixes([piece.value for piece in pieces if piece.value]))
        if not word.value or (word.value in _NOT_SPOKEN and gloss[:1] in "#%0"):
            continue
        if words and (word.value[0] in BOUNDARIES or words[-1][-1] in BOUNDARIES):
            words[-1] = join_affixes([words[-1], word.value])[0]
            glosses[-1] = "-".join(join_affixes([*filter(None, (glosses[-1], gloss))]))
        else:
            words.append(word.value)
            glosses.append(gloss)
    return words, glosses
