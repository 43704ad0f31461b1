"""Rectangular, circular and unrooted coordinates, all with true edge lengths."""

from dataclasses import dataclass

import numpy as np

from treefit_core.figures.layouts.shape import Shape

LAYOUTS = ("rectangular", "circular", "unrooted")
_ARC_STEP = np.radians(3)

Lines = tuple[np.ndarray, np.ndarray]
"""x and y of several polylines, with NaN between them."""


@dataclass(frozen=True, eq=False)
class Placement:
    """`across` is a node's row in a rectangular layout, and its outward angle in the others."""

    layout: str
    shape: Shape
    x: np.ndarray
    y: np.ndarray
    across: np.ndarray
    children_span: np.ndarray  # `across` of each node's first and last child

    def branches(self, nodes: np.ndarray) -> Lines:
        """The edge above each node, and the bar that joins its children."""
        inner = nodes[~self.shape.is_tip[nodes]]
        return _joined(
            self._stems(nodes[nodes > 0]), self._bars(inner, *self.children_span[inner].T)
        )

    def routes(self, nodes: np.ndarray) -> Lines:
        """The whole way from each node to its parent."""
        parents = self.shape.parent[nodes]
        bars = self._bars(parents, self.across[parents], self.across[nodes])
        return _joined(self._stems(nodes), bars)

    def chords(self, pairs: np.ndarray) -> Lines:
        """Curves between pairs of shown nodes, bowed so that they do not pass for edges."""
        ends = (self.x + 1j * self.y)[pairs]
        middle = ends.mean(axis=1)
        if self.layout == "rectangular":
            rise = np.abs(np.diff(ends.imag)[:, 0]) / max(self.y.max(), 1)
            control = ends.real.max(axis=1) + (0.05 + 0.25 * rise) * self.x.max() + 1j * middle.imag
        elif self.layout == "circular":
            control = 0.45 * middle
        else:
            control = middle + 0.2j * np.diff(ends)[:, 0]
        t = np.append(np.linspace(0, 1, 17), np.nan)[:, None]
        curves = ((1 - t) ** 2 * ends[:, 0] + 2 * t * (1 - t) * control + t**2 * ends[:, 1]).T
        return curves.real.ravel(), curves.imag.ravel()

    def _stems(self, nodes: np.ndarray) -> Lines:
        parents = self.shape.parent[nodes]
        if self.layout == "unrooted":
            x, y = self.x[parents], self.y[parents]
        else:
            x, y = _project(self.layout, self.shape.depth[parents], self.across[nodes])
        return segments(x, y, self.x[nodes], self.y[nodes])

    def _bars(self, nodes: np.ndarray, first: np.ndarray, last: np.ndarray) -> Lines:
        depth = self.shape.depth[nodes]
        if self.layout == "rectangular":
            return segments(depth, first, depth, last)
        if self.layout == "unrooted":
            return np.empty(0), np.empty(0)
        steps = np.ceil(np.abs(last - first) / _ARC_STEP).astype(int).clip(1)
        bar = np.repeat(np.arange(len(nodes)), steps + 2)
        step = np.arange(len(bar)) - (np.cumsum(steps + 2) - steps - 2)[bar]
        along = np.where(step <= steps[bar], step / steps[bar], np.nan)
        return _project(self.layout, depth[bar], first[bar] + along * (last - first)[bar])


def place(shape: Shape, layout: str) -> Placement:
    count, parents = len(shape.node), shape.parent.tolist()
    tips_before = np.cumsum(shape.is_tip) - shape.is_tip
    row, tips = tips_before.astype(float).tolist(), shape.is_tip.astype(int).tolist()
    first, last = [np.inf] * count, [-np.inf] * count
    for node in reversed(range(count)):
        if first[node] > last[node]:
            first[node] = last[node] = row[node]
        row[node] = (first[node] + last[node]) / 2
        if node:
            parent = parents[node]
            first[parent], last[parent] = row[node], max(last[parent], row[node])
            tips[parent] += tips[node]
    across, span = np.array(row), np.column_stack([first, last])
    if layout == "unrooted":
        # Felsenstein's equal-angle rule: each subtree has a wedge in proportion to its tips.
        across = -2 * np.pi * (tips_before + np.array(tips) / 2) / tips[0]
        spot = ((shape.depth - shape.depth[shape.parent]) * np.exp(1j * across)).tolist()
        spot[0] = 0j
        for node in range(1, count):
            spot[node] += spot[parents[node]]
        spots, turn = _lying_down(np.array(spot))
        return Placement(layout, shape, spots.real, spots.imag, across + turn, span)
    if layout == "circular":
        across, span = (np.pi / 2 - 2 * np.pi * (rows + 0.5) / tips[0] for rows in (across, span))
    return Placement(layout, shape, *_project(layout, shape.depth, across), across, span)


def segments(x0: np.ndarray, y0: np.ndarray, x1: np.ndarray, y1: np.ndarray) -> Lines:
    gaps = np.full(len(x0), np.nan)
    return np.column_stack([x0, x1, gaps]).ravel(), np.column_stack([y0, y1, gaps]).ravel()


def _lying_down(spots: np.ndarray) -> tuple[np.ndarray, float]:
    """Turn the drawing so that its long axis runs across the screen."""
    turn = -float(np.angle(np.square(spots - spots.mean()).sum())) / 2
    return spots * np.exp(1j * turn), turn


def _project(layout: str, depth: np.ndarray, across: np.ndarray) -> Lines:
    if layout == "rectangular":
        return depth, across
    return depth * np.cos(across), depth * np.sin(across)


def _joined(first: Lines, second: Lines) -> Lines:
    return np.append(first[0], second[0]), np.append(first[1], second[1])
