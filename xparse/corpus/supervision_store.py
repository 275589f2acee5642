"""Supervision in the stage cache: binary and quick to open. It is no format for users' files."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.support.array_folder import ArrayFolder
from xparse.support.spool import Computed

_columns_of = attrgetter(*(column.name for column in fields(Sentence)))


class SupervisionStore(Computed[Supervision]):
    def __init__(self, folder: Path) -> None:
        texts, numbers = ArrayFolder(folder / "texts"), ArrayFolder(folder / "numbers")

        def header(index: int) -> tuple[Sentence, tuple[str, ...], tuple[str, ...]]:
            columns, labels, tags = json.loads(texts[index].tobytes())
            sentence = Sentence(*columns)
            sentence.breaks = tuple(sentence.breaks)
            sentence.extra_lines = [(before, line) for before, line in sentence.extra_lines]
            return sentence, tuple(labels), tuple(tags)

        def load(index: int) -> Supervision:
            sentence, labels, tags = header(index)
            n = len(sentence)
            table = numbers[index].astype(np.float32).reshape(n, n + len(labels) + len(tags) + 2)
            first_tag = n + 1 + len(labels)
            return Supervision(
                sentence,
                table[:, : n + 1],
                Distribution(labels, table[:, n + 1 : first_tag]),
                Distribution(tags, table[:, first_tag:-1]),
                table[:, -1],
            )

        super().__init__(len(texts), load)
        self.sentences = Computed(len(texts), lambda index: header(index)[0])

    @staticmethod
    def write(corpus: Iterable[Supervision], folder: Path) -> None:
        folder.mkdir()
        with (
            ArrayFolder.writer(folder / "texts") as add_text,
            ArrayFolder.writer(folder / "numbers") as add_numbers,
        ):
            for example in corpus:
                labels, tags = example.labels, example.tags
                header = json.dumps([_columns_of(example.sentence), labels.names, tags.names])
                add_text(np.frombuffer(header.encode(), np.uint8))
                parts = example.heads, labels.probabilities, tags.probabilities, example.weights
                add_numbers(np.column_stack(parts).astype(np.float16).ravel())


def sentences_of(trees: Sequence[Supervision]) -> Sequence[Sentence]:
    if isinstance(trees, SupervisionStore):
        return trees.sentences
    return Computed(len(trees), lambda index: trees[index].sentence)
