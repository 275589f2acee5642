"""Supervision in the stage cache: binary and quick to open. It is no format for users' files."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.support.array_folder import ArrayFolder
from xparse.support.spool import Computed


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
            widths = np.cumsum([n + 1, len(labels), len(tags), 1])
            table = numbers[index].astype(np.float32).reshape(n, widths[-1])
            heads, by_label, by_tag, weights = np.split(table, widths[:-1], axis=1)
            return Supervision(
                sentence,
                heads,
                Distribution(labels, by_label),
                Distribution(tags, by_tag),
                weights[:, 0],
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
                columns = [getattr(example.sentence, column.name) for column in fields(Sentence)]
                add_text(
                    np.frombuffer(
                        json.dumps([columns, labels.names, tags.names]).encode(), np.uint8
                    )
                )
                parts = [
                    example.heads,
                    labels.probabilities,
                    tags.probabilities,
                    example.weights[:, None],
                ]
                add_numbers(np.concatenate(parts, axis=1).astype(np.float16).ravel())


def sentences_of(trees: Sequence[Supervision]) -> Sequence[Sentence]:
    if isinstance(trees, SupervisionStore):
        return trees.sentences
    return Computed(len(trees), lambda index: trees[index].sentence)
