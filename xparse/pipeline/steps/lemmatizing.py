"""Guessing the target's lemmas from its spelling and its translations."""

import json
from collections.abc import Iterator, Sequence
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

_MOST_SENTENCES = 20_000  # more than a New Testament has


@step("Guess the target's lemmas", cached=True)
def guess_lemmas(
    job: Job, aligned: Aligned, kept: Sequence[int], trees: Sequence[Supervision]
) -> Lemmatizer:
    """`kept` has, for each of the `trees`, the index of its aligned sentence.

    A dictionary is taught to the result, so that editing it does not run this again.
    """
    tagged, names = sentences_of(trees), [source.name for source in aligned.sources]

    def sentences() -> Iterator[tuple[Sentence, Translations]]:
        for index in range(0, len(kept), len(kept) // _MOST_SENTENCES + 1):
            yield tagged[index], _translations(aligned.sentences[kept[index]], names)

    def write(path: Path) -> None:
        stored = json.dumps(guessed(sentences()).to_dict(), ensure_ascii=False)
        path.write_text(stored, encoding="utf-8")

    entry = job.runtime.cache.entry("lemmas", job.key, write)
    return Lemmatizer.from_dict(json.loads(entry.read_text(encoding="utf-8")))


def _translations(sentence: AlignedSentence, names: Sequence[str]) -> Translations:
    linked: list[list[tuple[int, str]]] = [[] for _ in sentence.target.forms]
    for source in sentence.sources:
        number, words = names.index(source.name), source.analysis.sentence.words
        for theirs, ours in source.hard_links():
            linked[ours].append((number, words[theirs]))
    return linked
