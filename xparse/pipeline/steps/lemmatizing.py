"""Guessing the target's lemmas from its spelling and its translations."""

import json
from collections.abc import Sequence
from pathlib import Path

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.lemmas.guessing import guessed
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.lemmas.relatives import Translations
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.aligning import Aligned
from xparse.support.forking import forked_items
from xparse.support.spool import Computed

_MOST_SENTENCES = 20_000  # more than a New Testament has


@step("Guess the target's lemmas", cached=True)
def guess_lemmas(
    job: Job, aligned: Aligned, kept: Sequence[int], trees: Sequence[Supervision]
) -> Lemmatizer:
    """`kept` has, for each of the `trees`, the index of its aligned sentence.

    A dictionary is taught to the result, so that editing it does not run this again.
    """
    tagged, names = sentences_of(trees), [source.name for source in aligned.sources]
    chosen = range(0, len(kept), len(kept) // _MOST_SENTENCES + 1)

    def pair(number: int) -> tuple[Sentence, Translations]:
        index = chosen[number]
        return tagged[index], _translations(aligned.sentences[kept[index]], names)

    def write(path: Path) -> None:
        lemmatizer = guessed(forked_items(Computed(len(chosen), pair)))
        path.write_text(json.dumps(lemmatizer.to_dict(), ensure_ascii=False), encoding="utf-8")

    entry = job.runtime.cache.entry("lemmas", job.key, write)
    return Lemmatizer.from_dict(json.loads(entry.read_text(encoding="utf-8")))


def _translations(sentence: AlignedSentence, names: Sequence[str]) -> Translations:
    linked: list[list[tuple[int, str]]] = [[] for _ in sentence.target.forms]
    for source in sentence.sources:
        number, words = names.index(source.name), source.analysis.sentence.words
        for theirs, ours in source.hard_links():
            linked[ours].append((number, words[theirs]))
    return linked
