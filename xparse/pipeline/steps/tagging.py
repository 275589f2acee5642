"""The grammar of the treebanks, and the target's tags as that refines them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from xparse.corpus.supervision import Distribution
from xparse.pipeline.plan import Job, step
from xparse.pipeline.steps.projecting import Projection
from xparse.pipeline.steps.target_like import SAMPLE_SENTENCES, tags_of
from xparse.pipeline.steps.treebank_sample import Treebanks
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.array_folder import ArrayFolder
from xparse.support.spool import Computed
from xparse.transfer.grammar import Grammar


@step("Count the grammar of the treebanks", cached=True)
def learn_grammar(job: Job, treebanks: Treebanks) -> Grammar | None:
    def write(path: Path) -> None:
        grammar = Grammar.learn(text.sentences[:SAMPLE_SENTENCES] for text in treebanks.texts)
        with path.open("wb") as stream:
            np.savez(stream, **vars(grammar) if grammar else {})

    with np.load(job.runtime.cache.entry("grammars", job.key, write)) as stored:
        return Grammar(**stored) if stored else None


@step("Guess the target's tags", cached=True)
def guess_tags(
    job: Job, projection: Projection, grammar: Grammar | None, teacher: FrozenEncoder | None
) -> Sequence[Distribution]:
    """For each projected tree. With a `teacher`, fusion will find better ones."""
    trees = projection.trees
    if grammar is None or teacher or projection.aligned.target.has_tags:
        return tags_of(trees)

    def build(folder: Path) -> None:
        sharpened = (Distribution(t.tags.names, t.tags.probabilities**1.5) for t in trees)
        write_tags(grammar.refine_tags(trees.sentences, sharpened), folder)

    return read_tags(job.runtime.cache.entry("tags", job.key, build))


def write_tags(tags: Sequence[Distribution], folder: Path) -> None:
    folder.mkdir()
    names = ("\t".join(each.names).encode() for each in tags)
    ArrayFolder.write(folder / "names", (np.frombuffer(each, np.uint8) for each in names))
    ArrayFolder.write(
        folder / "numbers", (t.probabilities.astype(np.float32).ravel() for t in tags)
    )


def read_tags(folder: Path) -> Sequence[Distribution]:
    texts, numbers = ArrayFolder(folder / "names"), ArrayFolder(folder / "numbers")

    def load(index: int) -> Distribution:
        names = tuple(texts[index].tobytes().decode().split("\t"))
        return Distribution(names, numbers[index].reshape(-1, len(names)))

    return Computed(len(texts), load)
