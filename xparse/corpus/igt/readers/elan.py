"""ELAN's annotation files (.eaf), as glossed examples and as a text with translations."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import ANALYSIS, Reason
from xparse.corpus.formats.passage import Sides, Unit, spoken, with_distinct_ids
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
from xparse.corpus.language_codes import language_of
from xparse.support.errors import InputError

# Corpora annotated in GRAID have these among the words, for clause edges and silent arguments.
_NOT_SPOKEN = re.compile(r"(?:#{1,2}|%|0|ZERO)(?=$|[-=])")
_UNPLACED = Reason("annotations that lie in no utterance", "move them into one in ELAN")


class _Transcript:
    def __init__(self, file: OpenFile, named: Mapping[str, str]) -> None:
        self.tiers = read_tiers(file)
        self.speakers = find_speakers(self.tiers, named, file.name)
        if not self.speakers:
            raise InputError("has no tier with a transcription", file.name)
        self._index = cache(_indexed)
        self._by_id = {each.id: each for tier in self.tiers for each in tier.annotations}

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

    def beside(self, annotation: Annotation, own: Tier, tier: Tier) -> list[Annotation]:
        """As `under`, for a tier that may hang from one above `own`."""
        while tier not in own.descendants() and own.parent and annotation.parent in self._by_id:
            annotation, own = self._by_id[annotation.parent], own.parent
        return self.under(annotation, own, tier)

    def text(self, annotation: Annotation, own: Tier, tier: Tier | None) -> str:
        return " ".join(each.value for each in self.under(annotation, own, tier)) if tier else ""

    def words(self, speaker: Speaker, utterance: Annotation) -> str:
        """The transcription, or else the analysed words."""
        top = speaker.utterances
        if speaker.text and (text := self.text(utterance, top, speaker.text)).strip():
            return text
        pieces = _glossed_words(self, speaker, speaker.words, utterance)[0] if speaker.words else []
        return " ".join(pieces)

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


def _comments(speaker: Speaker, utterance: Annotation) -> tuple[str, ...]:
    top = speaker.utterances
    times = (utterance.start, utterance.end) if 0 <= utterance.start <= utterance.end else ()
    return spoken(top.speaker or top.name.partition("@")[2], *times)


def elan_sides(file: OpenFile) -> Sides:
    transcript = _Transcript(file, {})
    first = transcript.speakers[0]
    default = (first.text or first.words or first.utterances).side
    names, aliases = dict.fromkeys([default]), {"text": default}
    placed: set[int] = set()  # the annotations that are in some side

    def units() -> Iterator[Unit]:
        for speaker, utterance in transcript.utterances():
            top, texts = speaker.utterances, {}
            for tier in (*top.descendants(), *speaker.translations):
                found = transcript.under(utterance, top, tier)
                placed.update(map(id, found))
                texts[tier.name] = texts[tier.side] = " ".join(each.value for each in found)
            texts[default] = transcript.words(speaker, utterance)
            aliases.update({name: name for name in texts})
            names.update(dict.fromkeys(tier.side for tier in speaker.translations))
            sent_id, comments = transcript.id(speaker, utterance), _comments(speaker, utterance)
            yield Unit(top.line, sent_id, texts, comments=comments)

    found = list(with_distinct_ids(units()))
    used = {tier for s in transcript.speakers for tier in (s.text or s.words, *s.translations)}
    for tier in transcript.tiers:
        if tier.name in aliases:
            lost = " ".join(each.value for each in tier.annotations if id(each) not in placed)
            file.skipped.add(_UNPLACED if tier in used else ANALYSIS, lost, tier.line)
            continue
        # Any other tier can be named, and then has its own annotations for units.
        found += (Unit(tier.line, a.id, {tier.name: a.value}) for a in tier.annotations)
        aliases[tier.name] = tier.name
        is_speech = tier.role == "text" or (tier.role is None and not tier.parent and tier.speaker)
        if is_speech and not tier.is_ids and not file.side:
            reason = Reason(f"the tier {tier.name}", f"read it with --side {tier.name!r}")
            file.skipped.add(reason, " ".join(tier.values), tier.line)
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
        if transcript.words(speaker, utterance):
            translation = transcript.text(utterance, top, chosen[top])
            yield attempt(_example, transcript, speaker, utterance, translation, file.name)


def _translation_tier(speaker: Speaker, options: GlossOptions) -> Tier | None:
    """The named one, or one whose name ends in the language, or that of the glosses' language."""
    glosses = " ".join(speaker.gloss.values[:2000]) if speaker.gloss else ""
    language = language_of(options.translation_language)

    def fitness(tier: Tier) -> tuple[bool, bool, int]:
        return (
            options.markers.get("translation") in (tier.name, tier.side),
            language in map(language_of, re.split("[-_]", tier.side)[1:][-2:]),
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
        written = transcript.words(speaker, utterance)
        example = build_example(words, glosses, translation, sent_id, path, top.line, written)
    except InputError as fault:
        raise InputError(f"annotation {sent_id}: {fault.cause}", path, top.line) from None
    example.sentence.comments += _comments(speaker, utterance)
    return example


def _glossed_words(
    transcript: _Transcript, speaker: Speaker, tier: Tier, utterance: Annotation
) -> tuple[list[str], list[str]]:
    """An affix or clitic that has an annotation of its own joins its word."""
    words: list[str] = []
    glosses: list[str] = []
    for word in transcript.under(utterance, speaker.utterances, tier):
        # A named tier of words may be matched with the one that the glosses hang from.
        pieces = transcript.beside(word, tier, speaker.gloss) if speaker.gloss else []
        gloss = "-".join(join_affixes([piece.value for piece in pieces if piece.value]))
        form = word.value
        if (silent := _NOT_SPOKEN.match(form)) and (silent[0] == "ZERO" or gloss[:1] in "#%0"):
            # What clings to a silent word is spoken, and leans on the word before.
            form, gloss = form[silent.end() :], "".join(re.split("(?=[-=])", gloss, maxsplit=1)[1:])
        if not form:
            continue
        if words and (form[0] in BOUNDARIES or words[-1][-1] in BOUNDARIES):
            words[-1] = join_affixes([words[-1], form])[0]
            glosses[-1] = "-".join(join_affixes([*filter(None, (glosses[-1], gloss))]))
        else:
            words.append(form)
            glosses.append(gloss)
    return words, glosses
