"""The analysed words of an ELAN utterance."""

import re
from collections.abc import Mapping

from xparse.corpus.igt.readers.elan_speakers import Speaker
from xparse.corpus.igt.readers.elan_tiers import (
    Annotation,
    Tier,
)
from xparse.corpus.igt.readers.elan_transcript import Transcript
from xparse.corpus.igt.readers.tiers import (
    join_affixes,
)
from xparse.corpus.igt.words import (
    BOUNDARIES,
    Morpheme,
    Word,
    bounded,
    linked,
    segmented,
    typed,
)

# Corpora annotated in GRAID have these among the words, for clause edges and silent arguments.
_NOT_SPOKEN = re.compile(r"(?:#{1,2}|%|0|ZERO)(?=$|[-=])")


def analysed_words(transcript: Transcript, speaker: Speaker, utterance: Annotation) -> list[Word]:
    """An affix or clitic that has an annotation of its own joins its word."""
    words: list[Word] = []
    tier = speaker.words
    for annotation in transcript.under(utterance, speaker.utterances, tier) if tier else ():
        word = _spoken(_word(transcript, speaker, annotation))
        if not word.form:
            continue
        if words and (word.form[0] in BOUNDARIES or words[-1].form[-1] in BOUNDARIES):
            word = _joined(words.pop(), word)
        words.append(word)
    return words


def _word(transcript: Transcript, speaker: Speaker, word: Annotation) -> Word:
    def cell(annotation: Annotation, own: Tier, tier: Tier | None) -> str:
        # A named tier of words may be matched with the one that the glosses hang from.
        found = transcript.beside(annotation, own, tier) if tier else []
        return "-".join(join_affixes([each.value for each in found if each.value]))

    def cells(annotation: Annotation, own: Tier, tiers: Mapping[str, Tier]) -> list[str]:
        return [cell(annotation, own, tiers.get(role)) for role in ("gloss", "class", "lemma")]

    assert speaker.words
    gloss, category, citation = cells(word, speaker.words, speaker.analysis)
    parts, pieces = speaker.analysis.get("morphemes"), []
    for each in transcript.beside(word, speaker.words, parts) if parts else ():
        assert parts
        its_gloss, its_class, cited = cells(each, parts, speaker.of_morphemes)
        # ELAN and Toolbox fill a tier of morphemes with the headwords of a lexicon.
        piece = Morpheme(each.value, its_gloss, its_class, cited or each.value)
        pieces.append(typed(piece, cell(each, parts, speaker.of_morphemes.get("type"))))
    if any(piece.gloss for piece in pieces):
        return Word(word.value, gloss, bounded(linked(pieces), word.value), category, citation)
    segments = Word("", "", linked(pieces)).tier("form") or word.value
    return segmented(word.value, gloss, segments, category, citation)


def _spoken(word: Word) -> Word:
    """What clings to a silent word is spoken, and leans on the word before."""
    gloss, silent = word.gloss or word.tier("gloss"), _NOT_SPOKEN.match(word.form)
    if not (silent and (silent[0] == "ZERO" or gloss[:1] in "#%0")):
        return word
    form, gloss = word.form[silent.end() :], "".join(re.split("(?=[-=])", gloss, maxsplit=1)[1:])
    return segmented(form, gloss, form)


def _joined(first: Word, second: Word) -> Word:
    def pieces(word: Word) -> list[Morpheme]:
        found = [m._replace(category=m.category or word.category) for m in word.morphemes]
        found = found or [Morpheme(word.form, word.gloss)]
        cited = word.citation * (len(word.stems) == 1)
        is_bound = word.form != word.form.strip(BOUNDARIES)
        return [
            m._replace(citation=cited or m.citation, is_bound=m.is_bound or is_bound) for m in found
        ]

    head, *tail = pieces(second)
    boundary = "=" if "=" in first.form[-1] + second.form[0] else "-"
    morphemes = (*pieces(first), head._replace(boundary=boundary), *tail)
    return Word(join_affixes([first.form, second.form])[0], "", morphemes)
