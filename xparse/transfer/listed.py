"""A word list overruling soft trees, and a dictionary weighing on them."""

from collections.abc import Sequence

import numpy as np

from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.ud import UPOS
from xparse.corpus.ud_rules import head_odds, relation_odds
from xparse.trees.spanning import best_tree

# Votes for a word with the wrong tag came over wrong links. They keep this share of their weight.
_LEAST_TRUST = 0.1
# Trees are guessed in several passes, each of which hears the dictionary again.
_ODDS_A_PASS = 0.5


def _within(found: Distribution, allowed: Sequence[tuple[str, ...]]) -> tuple[Distribution, Floats]:
    """The distribution inside each word's allowed names, and the share that it had there."""
    names = tuple(sorted({*found.names, *(name for each in allowed for name in each)}))
    matrix, shares = found.over(names).copy(), np.ones(len(allowed), np.float32)
    for word, each in enumerate(allowed):
        if each:
            inside = np.array([name in each for name in names])
            shares[word] = matrix[word] @ inside
            matrix[word] = normalize_rows((matrix[word] + 1e-4) * inside)
    return Distribution(names, matrix), shares


def _weighed(
    words: Sequence[str], tags: Distribution, listed: WordList
) -> tuple[Distribution, Floats]:
    """The tags under the list and the dictionary, and how far each word's agreed with them."""
    tags, shares = _within(
        tags, [entry.tags if entry else () for entry in listed.entries_of(words)]
    )
    if listed.odds is None:
        return tags, shares
    names = tuple(sorted({*tags.names, *UPOS}))
    matrix, odds = tags.over(names), np.exp(_ODDS_A_PASS * listed.log_odds(words, names))
    is_known = (odds < 1).any(1)
    shares = np.where(is_known, (matrix * odds).sum(1), shares)
    weighed = np.where(is_known[:, None], normalize_rows((matrix + 1e-4) * odds), matrix)
    return Distribution(names, weighed), shares


def _has_tags(words: Sequence[str], listed: WordList) -> np.ndarray:
    is_bound = np.array([bool(entry and entry.tags) for entry in listed.entries_of(words)], bool)
    return is_bound | listed.log_odds(words, UPOS).any(1)


def listed_tags(words: Sequence[str], tags: Distribution, listed: WordList) -> Distribution:
    return _weighed(words, tags, listed)[0] if listed else tags


def listed_labels(
    words: Sequence[str],
    tags: Distribution,
    labels: Distribution,
    heads: Sequence[int | None],
    listed: WordList,
) -> Distribution:
    """A listed word has one of its relations, or else one that suits its tag. The root stays so."""
    entries = [e if head else None for e, head in zip(listed.entries_of(words), heads, strict=True)]
    suits = tags.probabilities @ relation_odds(tags.names, labels.names).reshape(
        len(tags.names), len(labels.names)
    )
    has_tags = (_has_tags(words, listed) & np.array(list(map(bool, heads)), bool))[:, None]
    weighed = normalize_rows(labels.probabilities * np.where(has_tags, suits, 1))
    allowed = [
        tuple(r for r in entry.relations if r != "root") if entry else () for entry in entries
    ]
    return _within(Distribution(labels.names, weighed), allowed)[0]


def with_list(example: Supervision, listed: WordList) -> Supervision:
    """A projection whose tags, arcs and labels follow the list."""
    sentence, words = example.sentence, example.sentence.words
    has_tags = _has_tags(words, listed)
    if not (has_tags.any() or any(listed.entries_of(words))):
        return example
    tags, shares = _weighed(words, example.tags, listed)
    as_head = np.where(has_tags, tags.probabilities @ head_odds(tags.names), 1)
    arcs = normalize_rows(example.heads * np.concatenate([[1], as_head]))
    heads = [h if arcs[w, h] > 0 else None for w, h in enumerate(best_tree(arcs).tolist())]
    is_moved = np.array(
        [(new == 0) != (old == 0) for new, old in zip(heads, sentence.heads, strict=True)]
    )
    voted = Distribution(example.labels.names, example.labels.probabilities * ~is_moved[:, None])
    labels = listed_labels(words, tags, voted, heads, listed)
    labels = labels.overruled(["root" if head == 0 else None for head in heads])
    weights = example.weights * np.minimum(2 * shares, 1).clip(_LEAST_TRUST)
    return Supervision(
        sentence.annotated(tags.best(), heads, labels.best()), arcs, labels, tags, weights
    )
