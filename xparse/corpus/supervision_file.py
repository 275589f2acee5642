"""Supervision as CoNLL-U: the best analysis in its columns, the distributions sparse in MISC.

The first entry of `HeadScores`, `LabelScores` or `TagScores` is the value written to the column.
If the two differ on reading, someone has corrected the column, and the column wins.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.support.forking import forked_items
from xparse.support.spool import Computed

FORMAT_VERSION = 1
_VERSION_KEY = "xparse_supervision"
_KEYS = ("HeadScores=", "LabelScores=", "TagScores=", "Weight=")
_SMALLEST_WRITTEN = 0.005
_RESERVED = re.compile(r"[%,|= ]")


def read_supervision(
    path: str | Path, options: ReadOptions | None = None, keep_empty: bool = False
) -> Iterator[Supervision]:
    """Stream a `Supervision` for each sentence of the supervision file or treebank at `path`.

    `keep_empty` keeps skipped sentences' places.
    """
    return (decode_supervision(s) for s in read_sentences(path, options) if len(s) or keep_empty)


def write_supervision(corpus: Iterable[Supervision], path: str | Path | None = None) -> int:
    """Write the trees of `corpus` to `path`, or to stdout, and return how many had words."""
    sentences: Iterable[Sentence] = map(encode_supervision, corpus)
    if isinstance(corpus, Computed):
        sentences = forked_items(Computed(len(corpus), lambda i: encode_supervision(corpus[i])))
    return write_conllu(sentences, path)


def without_scores(sentence: Sentence) -> Sentence:
    """A copy without the MISC keys and the comment of this format."""
    misc = [
        "|".join(item for item in column.split("|") if not item.startswith(_KEYS)) or "_"
        for column in sentence.misc
    ]
    comments = [line for line in sentence.comments if not line.startswith(f"# {_VERSION_KEY} ")]
    # Its words keep their lines.
    line = sentence.line and sentence.line + len(sentence.comments) - len(comments)
    return replace(sentence, misc=misc, comments=comments, line=line)


def encode_supervision(supervision: Supervision) -> Sentence:
    sentence = without_scores(supervision.sentence)
    heads = [None if head is None else str(head) for head in sentence.heads]
    columns = (
        _format_scores(heads, [str(h) for h in range(len(sentence) + 1)], supervision.heads),
        _format_scores(sentence.labels, supervision.labels.names, supervision.labels.probabilities),
        _format_scores(sentence.tags, supervision.tags.names, supervision.tags.probabilities),
        ["" if weight == 1 else f"{weight:.3g}" for weight in supervision.weights.tolist()],
    )
    for index, values in enumerate(zip(*columns, strict=True)):
        items = [key + value for key, value in zip(_KEYS, values, strict=True) if value]
        kept = [] if sentence.misc[index] == "_" else [sentence.misc[index]]
        sentence.misc[index] = "|".join(kept + items) or "_"
    sentence.comments.append(f"# {_VERSION_KEY} = {FORMAT_VERSION}")
    return sentence


def _format_scores(chosen: Sequence[str | None], names: Sequence[str], matrix: Floats) -> list[str]:
    rows: list[dict[str, float]] = [{} for _ in chosen]
    words, columns = np.nonzero(matrix >= _SMALLEST_WRITTEN)
    for word, column, score in zip(
        words.tolist(), columns.tolist(), matrix[words, columns].tolist(), strict=True
    ):
        rows[word][names[column]] = score
    texts = []
    for value, row in zip(chosen, rows, strict=True):
        if value is None or not row.keys() - {value}:
            texts.append("")
            continue
        first = (value, row.pop(value, _SMALLEST_WRITTEN))
        entries = [first, *sorted(row.items(), key=lambda entry: -entry[1])]
        texts.append(",".join(f"{_escape(name)}:{score:.3g}" for name, score in entries))
    return texts


def _escape(name: str) -> str:
    return name if name.isalnum() else _RESERVED.sub(lambda c: f"%{ord(c[0]):02X}", name)


def decode_supervision(sentence: Sentence) -> Supervision:
    """The supervision that a sentence's columns and MISC stand for."""
    version = sentence.metadata(_VERSION_KEY)
    if version not in (None, str(FORMAT_VERSION)):
        raise sentence.error(
            f"supervision format {version} is not known to this xparse, which reads format "
            f"{FORMAT_VERSION}; upgrade xparse"
        )
    if not any(key in column for column in sentence.misc if len(column) > 7 for key in _KEYS):
        return Supervision.from_tree(sentence)
    n = len(sentence)
    heads, weights = np.zeros((n, n + 1), np.float32), np.ones(n, np.float32)
    labels, tags = [], []
    for index, head in enumerate(sentence.heads):
        head_text = None if head is None else str(head)
        head_scores, corrected = _read_scores(sentence, index, "HeadScores", head_text)
        for name, score in head_scores.items():
            is_in_range = name.isdecimal() and len(name) < 9 and int(name) <= n
            if not is_in_range or int(name) == index + 1:
                raise sentence.error(f"HeadScores names the impossible head {name[:20]!r}", index)
            heads[index, int(name)] = score
        labels.append(_read_scores(sentence, index, "LabelScores", sentence.labels[index])[0])
        tags.append(_read_scores(sentence, index, "TagScores", sentence.tags[index])[0])
        weight = sentence.misc_value(index, "Weight")
        if weight is not None and not corrected:
            weights[index] = _number(weight, "Weight", sentence, index)
    return Supervision(
        without_scores(sentence),
        normalize_rows(heads),
        Distribution.from_scores(labels),
        Distribution.from_scores(tags),
        weights,
    )


def _read_scores(
    sentence: Sentence, index: int, key: str, value: str | None
) -> tuple[dict[str, float], bool]:
    """A word's scores, and whether its column was corrected after they were written."""
    text = sentence.misc_value(index, key)
    if value is None or text is None:
        return ({} if value is None else {value: 1.0}), False
    scores = {}
    for entry in text.split(","):
        name, colon, number = entry.rpartition(":")
        if not colon:
            raise sentence.error(f"{key} needs entries like value:0.7, found {entry[:20]!r}", index)
        scores[unquote(name)] = _number(number, key, sentence, index)
    return (scores, False) if next(iter(scores)) == value else ({value: 1.0}, True)


def _number(text: str, key: str, sentence: Sentence, index: int) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number <= 1e6:
        raise sentence.error(f"{key} needs a number from 0 to 1e6, found {text[:20]!r}", index)
    return number
