"""A good tagged tree, and a bound that often proves it the best.

The bound lets each arc assume any tag for its head, which leaves a plain spanning tree problem.
An arc pays a price for its assumption, and the head earns that price by taking the tag. Any prices
give an upper bound; subgradient steps (Polyak 1969) lower it, as in Rush et al. (2010).
"""

import numpy as np

from xparse.support.compiled import kernel
from xparse.trees.spanning import _best_tree

TOLERANCE = 1e-6
# Steps without a lower bound after which the step size is halved.
_PATIENCE = 20


@kernel
def _best_candidates(words: np.ndarray, votes: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """The best candidates for a fixed tree, by the Viterbi algorithm from the leaves up."""
    n = len(heads)
    starts = np.searchsorted(words, np.arange(n + 1))
    order, count = np.zeros(n + 1, np.int64), 1  # heads before dependents; 0 is the root
    for place in range(n + 1):
        for word in range(n):
            if heads[word] == order[place]:
                order[count] = word + 1
                count += 1
    below = np.zeros(len(words) + 1)  # by column: the best score of the subtree
    pick = np.zeros((n, len(words) + 1), np.int64)
    for place in range(n, 0, -1):
        word = order[place] - 1
        head = heads[word]
        first, last = (starts[head - 1] + 1, starts[head] + 1) if head else (0, 1)
        for column in range(first, last):
            best = -1.0
            for candidate in range(starts[word], starts[word + 1]):
                if votes[candidate, column] + below[candidate + 1] > best:
                    best = votes[candidate, column] + below[candidate + 1]
                    pick[word, column] = candidate
            below[column] += best
    chosen = np.zeros(n, np.int64)
    for place in range(1, n + 1):
        word = order[place] - 1
        chosen[word] = pick[word, chosen[heads[word] - 1] + 1 if heads[word] else 0]
    return chosen


@kernel
def improve(
    words: np.ndarray, votes: np.ndarray, chosen: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """Take the best tree for the tags and the best tags for the tree until neither gains."""
    n, score = len(chosen), -1.0
    arcs = np.zeros((n, n + 1))
    while True:
        for word in range(n):
            arcs[word, 0] = votes[chosen[word], 0]
            for head in range(n):
                arcs[word, head + 1] = votes[chosen[word], chosen[head] + 1]
        heads = _best_tree(arcs)
        previous, score = score, 0.0
        for word in range(n):
            score += arcs[word, heads[word]]
        if score <= previous + 1e-12:
            return heads, chosen, score
        chosen = _best_candidates(words, votes, heads)


@kernel
def relax(
    words: np.ndarray, votes: np.ndarray, steps: int
) -> tuple[np.ndarray, np.ndarray, float, float, np.ndarray]:
    """The best heads and candidates found, their score, and an upper bound on any score.

    The last result masks `votes`: an arc outside it is in no better tree.
    """
    n, k = words[-1] + 1, len(words)
    rows, columns = np.nonzero(votes)
    column_head = np.zeros(k + 1, np.int64)
    for candidate in range(k):
        column_head[candidate + 1] = words[candidate] + 1
    price = np.zeros((n, k + 1))  # what a word pays to attach to a column
    direction = np.zeros((n, k + 1))
    earned = np.zeros(k)
    values, needed = np.zeros(len(rows)), np.ones(votes.shape, np.bool_)
    arcs, source = np.zeros((n, n + 1)), np.zeros((n, n + 1), np.int64)
    chosen, assumed = np.zeros(n, np.int64), np.zeros(n, np.int64)
    row_best = np.zeros(n)
    best_heads, best_chosen, score = np.zeros(n, np.int64), chosen.copy(), -1.0
    bound, rate, stalled = np.inf, 1.5, 0
    for _ in range(steps):
        # An arc without votes assumes nothing, so its dependent takes the tag that earns most.
        for word in range(n):
            row_best[word] = -1.0
        for candidate in range(k):
            if earned[candidate] > row_best[words[candidate]]:
                row_best[words[candidate]], chosen[words[candidate]] = earned[candidate], candidate
        for word in range(n):
            for head in range(n + 1):
                arcs[word, head], source[word, head] = row_best[word], -1
        for arc in range(len(rows)):
            row, column = rows[arc], columns[arc]
            word, head = words[row], column_head[column]
            values[arc] = votes[row, column] - price[word, column] + earned[row]
            if values[arc] > arcs[word, head]:
                arcs[word, head], source[word, head] = values[arc], arc
                row_best[word] = max(row_best[word], values[arc])
        heads = _best_tree(arcs)
        relaxed = greedy = 0.0
        for word in range(n):
            relaxed += arcs[word, heads[word]]
            greedy += row_best[word]
            arc = source[word, heads[word]]
            assumed[word] = columns[arc] if arc >= 0 else 0
            if arc >= 0:
                chosen[word] = rows[arc]

        stalled += 1
        if relaxed < bound - TOLERANCE:
            stalled = 0
        if relaxed < bound:
            bound = relaxed
            tree, tags, found = improve(words, votes, chosen.copy())
            if found > score:
                best_heads, best_chosen, score = tree, tags, found
            for arc in range(len(rows)):
                word, head = words[rows[arc]], column_head[columns[arc]]
                with_arc = min(relaxed - arcs[word, head], greedy - row_best[word]) + values[arc]
                if with_arc < score - TOLERANCE:
                    needed[rows[arc], columns[arc]] = False
        if bound - score <= TOLERANCE:
            break
        if stalled >= _PATIENCE:
            rate, stalled = rate / 2, 0

        # Raise the price of a false assumption; lower a price that is earned but not paid.
        norm = 0.0
        for word in range(n):
            for head in range(n):
                column = chosen[head] + 1
                if price[word, column] > 0 and assumed[word] != column:
                    direction[word, column] = -1.0
                    norm += 1
            if assumed[word] and chosen[heads[word] - 1] + 1 != assumed[word]:
                direction[word, assumed[word]] = 1.0
                norm += 1
        size = rate * (relaxed - score) / max(norm, 1.0)
        for candidate in range(k):
            earned[candidate] = 0.0
        for word in range(n):
            for column in range(1, k + 1):
                price[word, column] = max(0.0, price[word, column] + size * direction[word, column])
                direction[word, column] = 0.0
                earned[column - 1] += price[word, column]
    return best_heads, best_chosen, score, bound, needed
