"""ELAN's annotation files (.eaf), as glossed examples and as a text with translations."""

import re
from collections.abc import Iterator

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import ANALYSIS, Reason
from xparse.corpus.formats.passage import Sides, Unit, with_distinct_ids
from xparse.corpus.igt.draft import Draft, Drafts, punctuated
from xparse.corpus.igt.example import GlossOptions, attempt
from xparse.corpus.igt.readers.elan_speakers import Speaker
from xparse.corpus.igt.readers.elan_tiers import (
    Annotation,
    Tier,
)
from xparse.corpus.igt.readers.elan_transcript import Transcript, comments_of
from xparse.corpus.igt.readers.elan_words import analysed_words
from xparse.corpus.igt.readers.tiers import (
    Tiers,
    as_written,
    glossed_words,
    shared_words,
)
from xparse.corpus.language_codes import language_of
from xparse.support.errors import InputError

_UNPLACED = Reason("annotations that lie in no utterance", "move them into one in ELAN")


def _spoken_text(transcript: Transcript, speaker: Speaker, utterance: Annotation) -> str:
    """The transcription, or else the analysed words."""
    if (text := transcript.text(utterance, speaker.utterances, speaker.text)).strip():
        return text
    return " ".join(word.form for word in analysed_words(transcript, speaker, utterance))


def elan_sides(file: OpenFile) -> Sides:
    transcript = Transcript(file, {})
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
            texts[default] = _spoken_text(transcript, speaker, utterance)
            aliases.update({name: name for name in texts})
            names.update(dict.fromkeys(tier.side for tier in speaker.translations))
            sent_id, comments = transcript.id(speaker, utterance), comments_of(speaker, utterance)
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


def read_elan(file: OpenFile, options: GlossOptions) -> Drafts:
    transcript = Transcript(file, options.markers)
    for role, is_found in (
        ("gloss", any(speaker.gloss for speaker in transcript.speakers)),
        ("translation", any(speaker.translations for speaker in transcript.speakers)),
    ):
        if not is_found and role in options.needed_roles:
            names = ", ".join(tier.name for tier in transcript.tiers)
            cause = f"no {role} tier was found; name one of {names} with --tier {role}=NAME"
            raise InputError(cause, file.name)
    chosen = {s.utterances: _translation_tier(s, options) for s in transcript.speakers}
    for speaker, utterance in transcript.utterances():
        top = speaker.utterances
        if _spoken_text(transcript, speaker, utterance):
            yield attempt(_example, transcript, speaker, utterance, chosen[top], file.name)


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
    transcript: Transcript, speaker: Speaker, utterance: Annotation, chosen: Tier | None, path: str
) -> Draft:
    top, sent_id = speaker.utterances, transcript.id(speaker, utterance)
    text, place = transcript.text(utterance, top, speaker.text), f"annotation {sent_id}"
    if speaker.words and speaker.gloss not in top.matched():
        words = as_written(analysed_words(transcript, speaker, utterance), text)
    else:
        below = speaker.analysis
        lines = (below.get(role) for role in ("morphemes", "gloss", "class", "lemma"))
        segments, *others = (transcript.text(utterance, top, tier) for tier in lines)
        try:
            words = glossed_words(Tiers([text, segments][: 1 + bool(segments)], *others), path, 0)
        except InputError as fault:
            raise InputError(f"{place}: {fault.cause}", path, top.line) from None
    translated = {
        _language(tier) or tier.side: transcript.text(utterance, top, tier)
        for tier in speaker.translations
        if tier is not chosen
    }
    return Draft(
        punctuated(words),
        transcript.text(utterance, top, chosen),
        sent_id,
        path,
        top.line,
        _spoken_text(transcript, speaker, utterance),
        comments_of(speaker, utterance),
        {name: text for name, text in translated.items() if text},
        place=place,
    )


def _language(tier: Tier) -> str:
    """FLEx ends the names of its tiers in one, as in `A_phrase-gls-es`."""
    found = re.search("-gls-(.+)", tier.side)
    return found[1] if found else ""
