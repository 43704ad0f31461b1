"""How two trees on the same points differ."""

from dataclasses import dataclass

import numpy as np

from treefit_core.tree import NEGLIGIBLE, Tree


@dataclass(frozen=True)
class SplitDifference:
    """The Robinson–Foulds distance: the splits that only one tree has, and the most possible."""

    distance: int
    largest_possible: int

    @property
    def share(self) -> float:
        return self.distance / max(self.largest_possible, 1)


def robinson_foulds(first: Tree, second: Tree) -> SplitDifference:
    """Unrooted. Zero-length edges make no split, so how a tie was broken does not count."""
    ours, theirs = _splits(first), _splits(second)
    return SplitDifference(len(ours ^ theirs), len(ours) + len(theirs))


def mean_distance_between(first: Tree, second: Tree) -> float:
    """The mean, over pairs of points, of the difference between their two path lengths."""
    blocks = np.array_split(np.arange(first.n), 1 + first.n**2 // 100_000)
    total = sum(np.abs(first.distances(rows) - second.distances(rows)).sum() for rows in blocks)
    return float(total) / max(first.n * (first.n - 1), 1)


def _splits(tree: Tree) -> set[int]:
    """Each split as the bit set of the side that lacks point 0."""
    below = [1 << point for point in range(tree.n)] + [0] * (len(tree.parents) - tree.n)
    for node, parent in enumerate(tree.parents[:-1].tolist()):
        below[parent] |= below[node]
    sides = (
        below[node] ^ below[-1] if below[node] & 1 else below[node]
        for node in np.flatnonzero(tree.lengths > NEGLIGIBLE * tree.depths.max())
    )
    return {side for side in sides if 1 < side.bit_count() < tree.n - 1}
