"""The one tree type: arrays of parents and lengths."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from treefit_core.compiled import kernel

NONE = -1
NEGLIGIBLE = 1e-9
"""Two lengths or errors tie if they differ by less than this share of their scale."""
ROUNDING = 1e-12
"""An error or a defect under this share of its scale is floating-point rounding."""

_PLAIN_NEWICK_LABEL = re.compile(r"[A-Za-z0-9.\-]+")


class Spans(NamedTuple):
    """The points below node v are `order[start[v]:stop[v]]`."""

    order: np.ndarray
    start: np.ndarray
    stop: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A rooted tree whose leaves are the points.

    Nodes 0 to n − 1 are the points, in the order of `labels`; the rest are Steiner nodes. A parent
    has a higher number than its children, so the last node is the top, with parent −1.
    `lengths[v]` is the length of the edge above v.

    >>> Tree(np.array([2, 2, -1]), np.array([1.0, 2.0, 0.0]), ("a", "b")).to_newick()
    '(a:1.0,b:2.0);'
    """

    parents: np.ndarray
    lengths: np.ndarray
    labels: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Tree({self.n} points, {len(self.parents)} nodes)"

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.labels)

    @cached_property
    def depths(self) -> np.ndarray:
        """Each node's distance from the top."""
        parents, depths = self.parents.tolist(), self.lengths.tolist()
        for node in reversed(range(len(parents) - 1)):
            depths[node] += depths[parents[node]]
        return np.array(depths)

    @cached_property
    def spans(self) -> Spans:
        """The leaf order, in which each subtree is one run. Smaller subtrees come first."""
        parents = self.parents.tolist()
        top = len(parents) - 1
        sizes = [1] * self.n + [0] * (top + 1 - self.n)
        for node in range(top):
            sizes[parents[node]] += sizes[node]
        offsets, filled = [0] * (top + 1), [0] * (top + 1)
        for node in sorted(range(top), key=sizes.__getitem__):
            offsets[node] = filled[parents[node]]
            filled[parents[node]] += sizes[node]
        for node in reversed(range(top)):
            offsets[node] += offsets[parents[node]]
        start = np.array(offsets)
        return Spans(np.argsort(start[: self.n]), start, start + sizes)

    @property
    def leaf_order(self) -> np.ndarray:
        """The points as they are drawn, from first to last."""
        return self.spans.order

    @cached_property
    def children(self) -> list[list[int]]:
        """Each node's children, in leaf order."""
        children: list[list[int]] = [[] for _ in self.parents]
        for node in np.argsort(self.spans.start[:-1], kind="stable").tolist():
            children[self.parents[node]].append(node)
        return children

    def distances(self, points: ArrayLike | None = None) -> np.ndarray:
        """Path lengths from each of `points` (all by default) to every point. O(n) a row."""
        rows = np.arange(self.n) if points is None else np.array(points, dtype=np.int64)
        distances = np.empty((len(rows), self.n))
        _fill_distances(self.parents, self.depths, *self.spans, rows, distances)
        return distances

    def path(self, first: int, second: int) -> list[int]:
        """The nodes from one node to another, both included."""
        up, down = [first], [second]
        while up[-1] != down[-1]:
            lower = up if up[-1] < down[-1] else down
            lower.append(int(self.parents[lower[-1]]))
        return up + down[-2::-1]

    def branch_around(self, node: int, points: int) -> int:
        """The lowest node, from `node` up, with that many points below it and an edge above it."""
        _, start, stop = self.spans
        while self.parents[node] != NONE and (
            stop[node] - start[node] < points or self.lengths[node] == 0
        ):
            node = int(self.parents[node])
        return node

    def spanning(self, points: np.ndarray) -> "Tree":
        """The part of the tree that joins these points."""
        nodes = np.concatenate([points, np.setdiff1d(np.arange(len(self.parents)), points)])
        new_number = np.append(np.argsort(nodes), NONE)
        labels = [self.labels[point] for point in points]
        return build_tree(new_number[self.parents[nodes]], self.lengths[nodes], labels)

    def hung_from(self, node: int, above: float = 0.0) -> "Tree":
        """The same tree, with its top on the edge over `node`, at distance `above` from it."""
        parents, lengths = np.append(self.parents, NONE), np.append(self.lengths, 0.0)
        top = len(self.parents)
        chain = self.path(node, top - 1)
        parents[chain[2:]], lengths[chain[2:]] = chain[1:-1], self.lengths[chain[1:-1]]
        parents[chain[:2]], lengths[chain[:2]] = top, (above, self.lengths[node] - above)
        return build_tree(parents, lengths, self.labels)

    def hung_from_midpoint(self) -> "Tree":
        """The same tree, with its top halfway along its longest path."""
        deepest = _first_largest(self.depths[: self.n])
        target = self.depths[deepest] - self.distances([deepest]).max() / 2
        rounding = NEGLIGIBLE * self.depths[deepest]
        if target <= rounding:
            return self
        node = deepest
        while self.depths[self.parents[node]] > target + rounding:
            node = int(self.parents[node])
        return self.hung_from(node, np.clip(self.depths[node] - target, 0.0, self.lengths[node]))

    def to_newick(self) -> str:
        """Newick with every digit, and labels quoted wherever readers might differ."""
        top = len(self.parents) - 1
        lengths = self.lengths.tolist()
        pieces: list[str] = []
        pending: list[int | str] = [top]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                pieces.append(item)
                continue
            ending = ";" if item == top else f":{lengths[item]!r}"
            if item < self.n:
                pieces.append(_newick_label(self.labels[item]) + ending)
                continue
            pieces.append("(")
            pending.append(")" + ending)
            for child in reversed(self.children[item]):
                pending += [child, ","]
            pending.pop()
        return "".join(pieces)


def build_tree(parents: ArrayLike, lengths: ArrayLike, labels: Sequence[str]) -> Tree:
    """A `Tree` from any array of parents in which the first `len(labels)` nodes are the points.

    A point with children moves to a zero-length twig, negative lengths become 0, Steiner nodes
    that do not branch are removed, and the others are numbered upwards.
    """
    n = len(labels)
    parent_of = np.asarray(parents).tolist()
    length_of = (np.maximum(np.asarray(lengths, dtype=np.float64), 0.0) + 0.0).tolist()
    children: list[list[int]] = [[] for _ in parent_of]
    for node, parent in enumerate(parent_of):
        if parent != NONE:
            children[parent].append(node)
    downwards = [parent_of.index(NONE)]
    for node in downwards:
        downwards += children[node]

    new_parents, new_lengths = [NONE] * n, [0.0] * n
    stands_for = [NONE] * len(parent_of)
    for node in reversed(downwards):
        branches = [stands_for[child] for child in children[node] if stands_for[child] != NONE]
        if node < n:
            branches.append(node)
        if len(branches) > 1:
            for branch in branches:
                new_parents[branch] = len(new_parents)
            branches = [len(new_parents)]
            new_parents.append(NONE)
            new_lengths.append(0.0)
        if branches:
            stands_for[node] = branches[0]
            new_lengths[branches[0]] += length_of[node]
    if n == 1:
        new_parents, new_lengths = [1, NONE], [0.0, 0.0]
    new_lengths[-1] = 0.0
    return Tree(np.array(new_parents), np.array(new_lengths), tuple(labels))


def _first_largest(values: np.ndarray) -> int:
    return int(np.argmax(values >= values.max() * (1 - NEGLIGIBLE)))


def _newick_label(label: str) -> str:
    if _PLAIN_NEWICK_LABEL.fullmatch(label):
        return label
    return "'" + label.replace("'", "''") + "'"


@kernel
def _fill_distances(
    parents: np.ndarray,
    depths: np.ndarray,
    order: np.ndarray,
    start: np.ndarray,
    stop: np.ndarray,
    rows: np.ndarray,
    distances: np.ndarray,
) -> None:
    """Climb from each point; the points that an ancestor adds are those that it meets there."""
    for index in range(len(rows)):
        point = node = rows[index]
        row = distances[index]
        row[point] = 0.0
        while parents[node] != NONE:
            parent = parents[node]
            meeting = depths[parent]
            climb = depths[point] - meeting
            # Unsigned ranges, since slices would cost more than the few points of most ancestors.
            for at in range(np.uint64(start[parent]), np.uint64(start[node])):
                other = np.uint64(order[at])
                row[other] = climb + (depths[other] - meeting)
            for at in range(np.uint64(stop[node]), np.uint64(stop[parent])):
                other = np.uint64(order[at])
                row[other] = climb + (depths[other] - meeting)
            node = parent
