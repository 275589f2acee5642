"""Ranking the treebanks' languages and the sources by how near they are to the target."""

import json
import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from pathlib import Path

import numpy as np

from xparse.corpus.language_codes import find_language, language_name
from xparse.corpus.named import language_of_text
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.aligning import Aligned
from xparse.pipeline.steps.target_like import Likeness
from xparse.pipeline.steps.treebank_sample import Treebanks
from xparse.pretrained.stored_vectors import CorpusVectors
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.soft import project_soft
from xparse.project.sources import aligned_sentences
from xparse.select.nearness import (
    Nearness,
    Profile,
    cosines,
    language_weights,
    order_likeness,
    source_weights,
    spelling_likeness,
)
from xparse.select.perplexity import SelectionSettings
from xparse.support.batches import chunks, spread_indices
from xparse.support.errors import InputError
from xparse.transfer.grammar import Grammar

log = logging.getLogger(__name__)

_PROFILED_SENTENCES, _ENCODED_WORDS, _MOST_LOGGED = 1500, 200, 5


@dataclass(frozen=True)
class Survey:
    """Of each language of the treebanks."""

    profiles: list[Profile]
    means: Floats | None  # [languages, width] of an encoder's lowest layer


@dataclass(frozen=True)
class Tagged:
    target: Profile
    sources: dict[str, Profile]  # from which its tags were projected


@dataclass(frozen=True)
class Ranking:
    treebanks: Treebanks  # with their weights
    languages: list[Nearness]  # the nearest first
    sources: list[Nearness]
    near: list[int]  # the numbers of the near languages' treebanks


def _sample(count: int) -> list[int]:
    return spread_indices(count, _PROFILED_SENTENCES)


def _profile(sentences: Sequence[Sentence]) -> Profile:
    return Profile.of(sentences[index] for index in _sample(len(sentences)))


def _write(profiles: Sequence[Profile], path: Path) -> None:
    path.write_text(json.dumps([[each.pairs.tolist(), each.grams] for each in profiles]))


def _read(path: Path) -> list[Profile]:
    return [
        Profile(np.array(pairs), Counter(grams)) for pairs, grams in json.loads(path.read_text())
    ]


@step("Survey the treebanks", cached=True)
def survey_treebanks(job: Job, treebanks: Treebanks, encoder: FrozenEncoder | None) -> Survey:
    languages = [[treebanks.texts[n].sentences for n in own] for own in treebanks.by_language]

    def build(folder: Path) -> None:
        folder.mkdir()
        _write([reduce(add, map(_profile, own)) for own in languages], folder / "profiles.json")
        if encoder:
            openings = [next(chunks(own[0], len, _ENCODED_WORDS)) for own in languages]
            means = [vectors.own_mean[0] for vectors in encoder.vectors_of_each(openings)]
            np.save(folder / "means.npy", means)

    entry = job.runtime.cache.entry("surveys", job.key, build)
    return Survey(_read(entry / "profiles.json"), np.load(entry / "means.npy") if encoder else None)


@step("Tag a sample of the target", cached=True)
def tag_sample(job: Job, aligned: Aligned, grammar: Grammar | None) -> Tagged:
    """With all sources alike, as their weights are yet to be found."""
    if aligned.target.has_tags:
        return Tagged(_profile(aligned.target.sentences), {})

    def write(path: Path) -> None:
        examples = (aligned.sentences[index] for index in _sample(len(aligned.sentences)))
        trees = [project_soft(example.sharpened(2)) for example in examples]
        sentences, tags = [tree.sentence for tree in trees], [tree.tags for tree in trees]
        pairs = zip(
            sentences, grammar.refine_tags(sentences, tags) if grammar else tags, strict=True
        )
        target, passages = (
            Profile.of(replace(s, tags=t.best()) for s, t in pairs),
            aligned.target.passages,
        )
        sources = [
            Profile.of(source.analyses[index].sentence for index in _sample(len(passages))[::2])
            for source in aligned.sources
        ]
        _write([target, *sources], path)

    target, *sources = _read(job.runtime.cache.entry("surveys", job.key, write))
    return Tagged(target, {s.name: each for s, each in zip(aligned.sources, sources, strict=True)})


@step("Sample the target's own tags")
def own_tags(_: Job, sentences: Sequence[Sentence]) -> Tagged:
    return Tagged(_profile(sentences), {})


@step("Rank the treebanks and the sources")
def rank(
    _: Job,
    treebanks: Treebanks,
    survey: Survey,
    tagged: Tagged,
    vectors: CorpusVectors | None,
    settings: SelectionSettings,
) -> Ranking:
    target, sources = tagged.target, list(tagged.sources.values())
    names = [treebanks.texts[own[0]].name for own in treebanks.by_language]
    by_encoder: Floats = np.zeros(len(names))
    if vectors and survey.means is not None:
        usual = survey.means.mean(0)
        by_encoder = cosines(survey.means - usual, vectors.own_mean[0] - usual)
    _require_relatives(settings.relatives or (), [*names, *tagged.sources])

    def described(names: Sequence[str], *cues: Floats) -> list[Nearness]:
        return [
            Nearness(_shown(name), order, spelling, encoder, _is_named(name, settings))
            for name, (order, spelling, encoder) in zip(
                names, np.array(cues).T.tolist(), strict=True
            )
        ]

    by_order = order_likeness(target, survey.profiles, sources)
    by_spelling = spelling_likeness([target], survey.profiles)[0]
    languages = described(names, by_order, by_spelling, by_encoder)
    languages = language_weights(languages, settings.nearness)
    weighted = replace(treebanks, weights=[len(names) * each.weight for each in languages])
    translations = []
    if sources:
        # A source has the spelling and the vectors of the treebanks in its language.
        own = spelling_likeness(sources, survey.profiles).argmax(1)
        cues = order_likeness(target, sources), by_spelling[own], by_encoder[own]
        translations = source_weights(described([*tagged.sources], *cues), settings.nearness)
    pairs = zip(treebanks.by_language, languages, strict=True)
    near = [number for own, language in pairs if language.is_near for number in own]
    languages = sorted(languages, key=lambda each: -each.weight)
    shown = (f"{each.name} ({each.weight:.0%})" for each in languages[:_MOST_LOGGED])
    log.info("The nearest treebanks are those of %s", ", ".join(shown))
    return Ranking(weighted, languages, translations, near)


def _shown(name: str) -> str:
    code = language_of_text(name)
    return language_name(code) if code else name


def _is_named(name: str, settings: SelectionSettings) -> bool:
    return any(_names(relative, name) for relative in settings.relatives or ())


def _names(relative: str, text: str) -> bool:
    code = find_language(relative)
    return relative == text or (code is not None and code == language_of_text(text))


def _require_relatives(relatives: Sequence[str], texts: Sequence[str]) -> None:
    for relative in relatives:
        if not any(_names(relative, text) for text in texts):
            raise InputError(
                f"selection.relatives: no treebank or source is of {relative}; give a language's"
                " code or English name, or a file's name without its ending"
            )


@dataclass(frozen=True)
class Weighed:
    aligned: Aligned
    likeness: Likeness


@step("Weigh the sources")
def weigh(_: Job, aligned: Aligned, likeness: Likeness, ranking: Ranking) -> Weighed:
    if ranking.sources:
        sources = [
            replace(source, pair_weights=source.pair_weights * np.float32(near.weight))
            for source, near in zip(aligned.sources, ranking.sources, strict=True)
        ]
        target = aligned.target
        aligned = Aligned(
            target, sources, aligned_sentences(target.passages, sources, target.has_tags)
        )
    return Weighed(aligned, replace(likeness, near=ranking.near))
