"""All the strings of a few clusters that a text has, numbered and counted."""

from collections.abc import Sequence

import numpy as np

from xparse.corpus.tokenize.unspaced.lexicon import LONGEST


class Strings:
    """The single clusters come first, then the pairs, and so on. No string leaves its run."""

    def __init__(self, runs: Sequence[Sequence[str]]) -> None:
        numbered: dict[str, int] = {}
        self.text = np.array([numbered.setdefault(c, len(numbered)) for run in runs for c in run])
        self.clusters = list(numbered)
        self.run_sizes = np.array([len(run) for run in runs])
        self.run_starts = np.cumsum(self.run_sizes) - self.run_sizes
        room = np.repeat(np.cumsum(self.run_sizes), self.run_sizes) - np.arange(len(self.text))
        # The string at each place, by its length less one; -1 for none. [clusters, LONGEST]
        self.at = np.full((len(self.text), LONGEST), -1, np.int32)
        firsts: list[np.ndarray] = []
        for last in range(LONGEST):
            places = np.flatnonzero(room > last)
            shorter = self.at[places, last - 1].astype(np.int64) if last else 0
            keys = shorter * len(numbered) + self.text[places + last]
            _, first, number = np.unique(keys, return_index=True, return_inverse=True)
            self.at[places, last] = number + sum(map(len, firsts))
            firsts.append(places[first])
        # These have the shape [strings].
        self.starts = np.concatenate(firsts)
        self.sizes = np.repeat(np.arange(1, LONGEST + 1), list(map(len, firsts)))
        self.counts = self.summed(np.ones(self.at.shape))

    def __len__(self) -> int:
        return len(self.starts)

    def summed(self, values: np.ndarray) -> np.ndarray:
        """Over the places of each string; `values` is shaped like `at`."""
        return np.bincount(self.at.ravel() + 1, values.ravel(), len(self) + 1)[1:]

    def over_clusters(self, values: np.ndarray, trimmed: int = 0) -> np.ndarray:
        """Each string's sum of values that the places have, without so many at its start."""
        sums = np.concatenate([[0], np.cumsum(values)])
        return sums[self.starts + self.sizes] - sums[self.starts + trimmed]

    def whole_runs(self) -> np.ndarray:
        """How often each string is a run by itself."""
        short = self.run_sizes <= LONGEST
        found = self.at[self.run_starts[short], self.run_sizes[short] - 1]
        return np.bincount(found, minlength=len(self)).astype(float)

    def spelled(self, string: int) -> str:
        parts = self.text[self.starts[string] :][: self.sizes[string]]
        return "".join(self.clusters[part] for part in parts.tolist())
