"""Soft projection from many sources (Agić et al. 2016)."""

import numpy as np

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.project.votes import collect_votes
from xparse.trees.spanning import best_tree

# Votes below this share of the best source's weight are noise in the link posteriors.
_LEAST_EVIDENCE = 0.05


def source_from_scores(parsed: Sentence, scores: Floats) -> Supervision:
    """Return a source: the sentence `parsed`, with heads from any parser's `scores`.

    The matrix is [words, 1 + words], the root first. Parsers score on different scales, so it is
    standardized before each word's softmax.
    """
    allowed = np.isfinite(scores) & ~np.eye(len(scores), len(scores) + 1, k=1, dtype=bool)
    values = scores[allowed]
    standard = (np.where(allowed, scores, values.mean()) - values.mean()) / (values.std() or 1)
    heads = normalize_rows(np.exp(standard - standard.max(1, keepdims=True)) * allowed)
    tree = Supervision.from_tree(parsed)
    return Supervision(parsed, heads, tree.labels, tree.tags, tree.weights)


def consistent_labels(labels: Distribution, heads: np.ndarray) -> Distribution:
    """`root` for the root and for no other word. A head of -1 is unknown, and so is its label."""
    names = labels.names if "root" in labels.names else (*labels.names, "root")
    is_root = np.array([name == "root" for name in names])
    matrix = np.where(heads[:, None] == 0, is_root, labels.over(names) * ~is_root)
    return Distribution(names, normalize_rows(matrix * (heads[:, None] >= 0)))


def project_soft(example: AlignedSentence) -> Supervision:
    """Normalized votes, and the best tree under them. Words with no evidence stay unattached."""
    votes = collect_votes(example)
    source_weights = [source.weight for source in example.sources] or [0.0]
    least = _LEAST_EVIDENCE * max(source_weights)
    arcs = votes.arcs * (votes.arcs.sum(1, keepdims=True) > least)
    tree = best_tree(arcs)
    attached = arcs[np.arange(len(tree)), tree] > 0
    heads = np.where(attached, tree, -1)
    labels = consistent_labels(votes.labels(tree.tolist()), heads)
    tag_votes = votes.tags * (votes.tags.sum(1, keepdims=True) > least)
    tags = Distribution(votes.tag_names, normalize_rows(tag_votes))
    # A word counts in full once half of the sources link it.
    linked = 2 * votes.links.sum(0) / max(sum(source_weights), 1e-9)
    weights = (np.minimum(linked, 1) * min(1.0, max(source_weights))).astype(np.float32)
    sentence = example.target.annotated(
        tags.best(), [head if head >= 0 else None for head in heads.tolist()], labels.best()
    )
    return Supervision(sentence, normalize_rows(arcs * attached[:, None]), labels, tags, weights)
