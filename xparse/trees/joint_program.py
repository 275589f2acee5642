"""The integer program for tags and tree (Johannsen, Agić and Søgaard 2016), solved by HiGHS.

Only arcs with votes have variables. In place of all the others a word may be *loose*: fed straight
from the root, for no score. Loose words can always be attached afterwards, so the optimum is that
over all trees.
"""

import numpy as np
from numpy.typing import NDArray

from xparse.trees.joint_bound import TOLERANCE

Indices = NDArray[np.integer]


class _Constraints:
    """A sparse matrix with bounds on its rows, built a block of rows at a time."""

    def __init__(self) -> None:
        self.entries: list[tuple[np.ndarray, ...]] = []
        self.lower: list[float] = []
        self.upper: list[float] = []

    def add(
        self, count: int, lower: float, upper: float, *terms: tuple[Indices, Indices, float]
    ) -> None:
        """Each term is (row within the block, variable, coefficient)."""
        for rows, variables, coefficient in terms:
            self.entries.append(
                (rows + len(self.lower), variables, np.full(len(rows), coefficient))
            )
        self.lower += [lower] * count
        self.upper += [upper] * count

    def compressed(self) -> tuple[Indices, Indices, np.ndarray]:
        """Each row's start, then the variables and coefficients in row order."""
        rows, variables, values = map(np.concatenate, zip(*self.entries, strict=True))
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(self.lower)))
        return starts, variables[order], values[order].astype(np.float64)


def _groups(*keys: Indices) -> tuple[np.ndarray, Indices]:
    """The distinct key tuples [keys, groups], and each item's group."""
    distinct, group = np.unique(np.stack(keys), axis=1, return_inverse=True)
    return distinct, group.ravel()


def solve_program(
    words: Indices, votes: NDArray[np.floating], time_limit: float
) -> tuple[NDArray[np.int64] | None, bool]:
    """Each word's candidate in the best solution found, if any, and whether that is optimal."""
    import highspy

    n, k = int(words[-1]) + 1, len(words)
    rows, columns = np.nonzero(votes)
    dependents, heads = words[rows], np.append(0, words + 1)[columns]
    (pair_dependents, pair_heads), pair = _groups(dependents, heads)
    sizes = [k, len(rows), n, len(pair_heads), n]
    variables = np.arange(sum(sizes))
    tag, arc, loose, flow, loose_flow = np.split(variables, np.cumsum(sizes)[:-1])
    each_word, each_pair = np.arange(n), np.arange(len(flow))
    inner, inner_pair = heads > 0, pair_heads > 0

    program = _Constraints()
    # One tag and one head for each word, and a single root.
    program.add(n, 1, 1, (words, tag, 1))
    program.add(n, 1, 1, (dependents, arc, 1), (each_word, loose, 1))
    program.add(1, 0, 1, (heads[~inner], arc[~inner], 1))
    # An active arc implies its two tags. Arcs that exclude each other share a row: that is tighter.
    program.add(k, -np.inf, 0, (rows, arc, 1), (np.arange(k), tag, -1))
    (_, assumed), group = _groups(dependents[inner], columns[inner] - 1)
    program.add(
        len(assumed), -np.inf, 0, (group, arc[inner], 1), (np.arange(len(assumed)), assumed, -1)
    )
    # Flow runs along active arcs only, and each word consumes 1, so the root sends n.
    program.add(len(flow), -np.inf, 0, (each_pair, flow, 1), (pair, arc, -n))
    program.add(n, -np.inf, 0, (each_word, loose_flow, 1), (each_word, loose, -n))
    leaving = (pair_heads[inner_pair] - 1, flow[inner_pair], -1)
    program.add(n, 1, 1, (pair_dependents, flow, 1), (each_word, loose_flow, 1), leaving)
    # Flow rules out cycles only weakly before branching, so the commonest, of two, are cut here.
    edges, edge = _groups(*np.sort([dependents[inner], heads[inner] - 1], axis=0))
    program.add(edges.shape[1], 0, 1, (edge, arc[inner], 1))

    solver = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": 1,
        "time_limit": float(time_limit),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": TOLERANCE,
    }
    for name, value in options.items():
        solver.setOptionValue(name, value)
    binary = variables[: flow[0] if len(flow) else loose_flow[0]]
    upper = np.where(variables < len(binary), 1.0, n)
    solver.addVars(len(variables), np.zeros(len(variables)), upper)
    solver.changeColsIntegrality(len(binary), binary, np.ones(len(binary), np.uint8))
    solver.changeColsCost(len(arc), arc, -votes[rows, columns])
    starts, indices, values = program.compressed()
    solver.addRows(len(starts), program.lower, program.upper, len(values), starts, indices, values)
    if solver.run() == highspy.HighsStatus.kError:
        # HiGHS refuses a thread count other than that of an earlier run in the calling thread.
        solver.setOptionValue("threads", 0)
        solver.run()
    status = solver.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS failed: {solver.modelStatusToString(status)}")
    solution = solver.getSolution()
    chosen = np.flatnonzero(np.array(solution.col_value[:k]) > 0.5)
    found = solution.value_valid and np.array_equal(words[chosen], each_word)
    return (chosen if found else None), status == highspy.HighsModelStatus.kOptimal
