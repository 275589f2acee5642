"""Link posteriors of one sentence pair under IBM Model 1 and under the HMM.

Emissions are likelihood ratios against a unigram model, laid out [emitted words, states], so the
log-likelihood says how much better than chance the other side explains this one.
"""

import numpy as np

from xparse.support.compiled import kernel

# Longer jumps share the outermost bucket.
MAX_JUMP = 8
_NULL_SHARE = 0.2
_DIAGONAL_PULL = 2.0


@kernel
def ibm1_posteriors(emission: np.ndarray, null: np.ndarray, out: np.ndarray) -> float:
    """Brown et al. (1993), with the pull to the diagonal of Dyer et al. (2013)."""
    n, m = emission.shape
    log_likelihood = 0.0
    for j in range(n):
        total = prior_total = 0.0
        for i in range(m):
            prior = 1 / (1 + _DIAGONAL_PULL * abs((i + 0.5) / m - (j + 0.5) / n)) ** 2
            out[j, i] = prior * emission[j, i]
            total += out[j, i]
            prior_total += prior
        scale = (1 - _NULL_SHARE) / prior_total
        likelihood = scale * total + _NULL_SHARE * null[j]
        for i in range(m):
            out[j, i] *= scale / likelihood
        log_likelihood += np.log(likelihood)
    return log_likelihood


@kernel
def transitions(jumps: np.ndarray, m: int) -> np.ndarray:
    """P(next state | state) as [1 + m, m], without the null share. Row 0 starts the sentence."""
    matrix = np.empty((m + 1, m), np.float32)
    for row in range(m + 1):
        state, total = row - 1, 0.0
        for i in range(m):
            if i - state >= MAX_JUMP:
                weight = jumps[-1] / (m - state - MAX_JUMP)
            elif state - i >= MAX_JUMP:
                weight = jumps[0] / (state - MAX_JUMP + 1)
            else:
                weight = jumps[i - state + MAX_JUMP]
            matrix[row, i] = weight
            total += weight
        for i in range(m):
            matrix[row, i] *= (1 - _NULL_SHARE) / total
    return matrix


@kernel
def hmm_posteriors(
    emission: np.ndarray, null: np.ndarray, move: np.ndarray, out: np.ndarray, jumps: np.ndarray
) -> float:
    """Forward-backward (Vogel et al. 1996); a null word keeps the state (Och and Ney 2003).

    Expected jumps are added to `jumps` unless it is empty.
    """
    n, m = emission.shape
    # at[j, 1 + i]: the last real link before word j went to i. at[j, 0]: there was none.
    at = np.zeros((n + 1, m + 1), np.float32)
    scales = np.empty(n, np.float32)
    at[0, 0] = 1
    log_likelihood = 0.0
    for j in range(n):
        linked = out[j]
        linked[:] = 0
        for row in range(m + 1):
            weight, onward = at[j, row], move[row]
            if weight > 1e-6:
                for i in range(m):
                    linked[i] += weight * onward[i]
        stay = np.float32(_NULL_SHARE * null[j])
        total = stay
        for i in range(m):
            linked[i] *= emission[j, i]
            total += linked[i]
        scales[j] = scale = np.float32(1) / total
        at[j + 1, 0] = at[j, 0] * stay * scale if at[j, 0] > 1e-6 else 0
        for i in range(m):
            linked[i] *= scale
            at[j + 1, i + 1] = linked[i] + at[j, i + 1] * stay * scale + 1e-20
        log_likelihood += np.log(total)
    future, arriving = np.ones(m + 1, np.float32), np.empty(m, np.float32)
    for j in range(n - 1, -1, -1):
        for i in range(m):
            arriving[i] = emission[j, i] * future[i + 1] * scales[j]
            out[j, i] *= future[i + 1]
        stay = np.float32(_NULL_SHARE * null[j] * scales[j])
        for row in range(m + 1):
            if at[j, row] <= 1e-6:  # pruned on the way forward
                future[row] = 0
                continue
            onward, total = move[row], np.float32(0)
            for i in range(m):
                total += onward[i] * arriving[i]
            future[row] = total + stay * future[row]
            if len(jumps) and at[j, row] * total > 0.02:
                for i in range(m):
                    bucket = min(max(i - row + 1, -MAX_JUMP), MAX_JUMP) + MAX_JUMP
                    jumps[bucket] += at[j, row] * onward[i] * arriving[i]
    return log_likelihood
