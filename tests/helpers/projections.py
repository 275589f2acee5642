"""Small inputs for the projection methods."""

import numpy as np
from hypothesis import strategies as st

from helpers.builders import tree
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision

TAGS = ["NOUN", "VERB", "DET", None]
LABELS = ["nsubj", "det", "nmod:poss", None]


def aligned(target, *sources):
    """Each source is (tree text, Pharaoh links) or (tree text, links, weight)."""
    target, views = tree(target), []
    for text, pharaoh, *weight in sources:
        analysis = Supervision.from_tree(tree(text))
        links = np.zeros((len(analysis), len(target)), np.float32)
        for link in pharaoh.split():
            places, _, posterior = link.partition(":")
            links[tuple(map(int, places.split("-")))] = float(posterior or 1)
        views.append(AlignedSource("source", analysis, links, *weight))
    return AlignedSentence(target, tuple(views))


def shown(sentence):
    """The inverse of `tree`."""
    rows = zip(sentence.forms, sentence.tags, sentence.heads, sentence.labels, strict=True)
    return " ".join("/".join("_" if v is None else str(v) for v in row) for row in rows)


def random_forest(random, n):
    """It may be partial and have several roots."""
    order, heads = random.permutation(n).tolist(), [0] * n
    for place, word in enumerate(order[1:], 1):
        head = order[random.integers(place)] + 1
        heads[word] = head if random.random() < 0.85 else [0, None][random.integers(2)]
    tags = [TAGS[i] for i in random.integers(4, size=n)]
    labels = [LABELS[random.integers(4)] if h else None if h is None else "root" for h in heads]
    return Sentence.from_words(map(str, random.choice(list("abc"), n))).annotated(
        tags, heads, labels
    )


@st.composite
def examples(draw, sources=(0, 3)):
    """Any links between any source forests and a target."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, views = random.integers(1, 8), []
    for _ in range(draw(st.integers(*sources))):
        source = random_forest(random, random.integers(1, 8))
        shape = len(source), n
        links = (random.random(shape) < random.choice([0.1, 0.3, 0.7])) * random.uniform(
            0.4, 1, shape
        )
        views.append(AlignedSource("source", Supervision.from_tree(source), links))
    target = Sentence.from_words(map(str, random.choice(list("abc"), n)))
    return AlignedSentence(target, tuple(views))
