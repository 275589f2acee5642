"""Joint projection of tags and trees (Johannsen, Agić and Søgaard 2016)."""

from dataclasses import dataclass

import numpy as np

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Distribution, Floats, Supervision
from xparse.project.hard import tree_supervision, voted_heads
from xparse.project.soft import consistent_labels
from xparse.project.votes import Votes, collect_votes
from xparse.trees.joint import Outcome, best_tagged_tree
from xparse.trees.spanning import complete_tree

# A tag with less than this share of the votes for the word's best tag is no candidate.
_LEAST_TAG_SHARE = 0.05


@dataclass(frozen=True)
class JointVotes:
    """Votes between candidates, each of which is a word with a tag."""

    words: np.ndarray  # [candidates]
    tags: list[str | None]
    arcs: Floats  # [candidates, 1 + candidates]


def joint_votes(example: AlignedSentence, votes: Votes) -> JointVotes:
    """A source arc votes for the linked words, carrying the tags of both of its ends.

    A source word without a tag agrees with every tag.
    """
    likely = votes.tags > _LEAST_TAG_SHARE * votes.tags.max(1, keepdims=True, initial=0)
    words, columns = np.nonzero(np.column_stack([likely, ~likely.any(1)]))
    arcs = np.zeros((len(words), len(words) + 1))
    for source in example.sources:
        analysis = source.analysis
        tags = analysis.tags.over(votes.tag_names)
        agreement = np.column_stack([tags, np.ones(len(tags))])
        agreement[~tags.any(1)] = 1
        links = source.links[:, words] * agreement[:, columns]  # [source words, candidates]
        carried = np.column_stack([analysis.heads[:, 0], analysis.heads[:, 1:] @ links])
        arcs += source.weight * (links * analysis.weights[:, None]).T @ carried
    names = (*votes.tag_names, None)
    return JointVotes(words, [names[column] for column in columns], arcs)


def project_joint(
    example: AlignedSentence, time_limit: float = 10.0
) -> tuple[Supervision, Outcome]:
    """The best tags and tree, and how the search ended. Words with no votes stay unattached."""
    votes = collect_votes(example)
    joint = joint_votes(example, votes)
    best = best_tagged_tree(joint.words, joint.arcs, time_limit)
    agreeing = joint.arcs[best.chosen][:, np.append(0, best.chosen + 1)]
    # Where no vote agrees with the chosen tags, any head is optimal: the other votes decide.
    counted = voted_heads(agreeing, best.heads)
    tree = complete_tree(votes.arcs, counted)
    heads = voted_heads(votes.arcs + agreeing, tree)
    known = np.array([-1 if head is None else head for head in heads])
    labels = consistent_labels(votes.labels(tree.tolist()), known)
    # Likewise the tag of a word on none of the arcs that count.
    used = {end for word, head in enumerate(counted, 1) if head is not None for end in (word, head)}
    commonest = Distribution(votes.tag_names, votes.tags).best()
    tags = [
        joint.tags[candidate] if word + 1 in used else commonest[word]
        for word, candidate in enumerate(best.chosen)
    ]
    return tree_supervision(example, tags, heads, labels.best()), best.outcome
