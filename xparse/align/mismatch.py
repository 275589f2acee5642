"""Finding pairs that are not translations of each other, such as shifted verses."""

import numpy as np

from xparse.corpus.supervision import Floats

# Below this typical fit the aligner has learned too little to tell a bad pair from a good one.
_LEAST_TYPICAL_FIT = 0.3


def pair_weights(fits: Floats) -> Floats:
    """1 for a usual pair, falling to nearly 0 as its fit falls to that of chance."""
    present = ~np.isnan(fits)
    # The upper quartile is still a good pair's when half of a text is shifted.
    typical = np.quantile(fits[present], 0.75) if present.any() else 0
    if typical < _LEAST_TYPICAL_FIT:
        return np.ones(len(fits), np.float32)
    relative = np.where(present, fits / typical, 1)
    # Shifts come in runs, so a pair is also doubted for the company that it keeps.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(relative, 2, "edge"), 5)
    relative = np.minimum(relative, np.median(windows, axis=1))
    return np.interp(relative, [0.0, 0.3], [0.02, 1]).astype(np.float32)
