"""Hard links from the posteriors of both directions (Koehn, Och and Marcu 2003)."""

import numpy as np

from xparse.corpus.aligned import LINK_THRESHOLD
from xparse.corpus.supervision import Floats

Link = tuple[int, int]
METHODS = (
    "posterior", "intersection", "union", "grow-diag", "grow-diag-final", "grow-diag-final-and",
    "forward", "backward",
)  # fmt: skip
_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


def symmetrize(forward: Floats, backward: Floats, method: str = "posterior") -> set[Link]:
    """`posterior` keeps the links whose mean probability is at least a half."""
    if method not in METHODS:
        raise ValueError(f"unknown symmetrization {method!r}; choose from {', '.join(METHODS)}")
    if not forward.size:
        return set()
    if method == "posterior":
        return {(s, t) for s, t in np.argwhere(forward + backward >= 2 * LINK_THRESHOLD).tolist()}
    return combine({(s, t) for t, s in _choices(forward.T)}, _choices(backward), method)


def best_method(with_encoder: bool) -> str:
    """Growing pays off only where both directions are mostly right."""
    return "grow-diag-final-and" if with_encoder else "posterior"


def _choices(posteriors: Floats) -> set[Link]:
    """Each row's likeliest column, unless no link at all is likelier."""
    linked = np.flatnonzero(posteriors.max(1) > 1 - posteriors.sum(1))
    return set(zip(linked.tolist(), posteriors.argmax(1)[linked].tolist(), strict=True))


def combine(forward: set[Link], backward: set[Link], method: str) -> set[Link]:
    links, union = forward & backward, forward | backward
    plain = {"intersection": links, "union": union, "forward": forward, "backward": backward}
    if method in plain:
        return plain[method]
    sources, targets = {s for s, _ in links}, {t for _, t in links}

    def add_if_free(link: Link, free_ends: int) -> bool:
        if (link[0] not in sources) + (link[1] not in targets) < free_ends:
            return False
        links.add(link)
        sources.add(link[0])
        targets.add(link[1])
        return True

    frontier = sorted(links)
    for s, t in frontier:
        near = [(s + ds, t + dt) for ds, dt in _NEIGHBOURS]
        frontier += [link for link in near if link in union and add_if_free(link, 1)]
    if method != "grow-diag":
        for link in sorted(forward) + sorted(backward):
            add_if_free(link, 2 if method.endswith("-and") else 1)
    return links
