"""The best edge lengths for a fixed topology, by L-BFGS-B on a smooth loss."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from treefit_core.compiled import kernel, vector_kernel
from treefit_core.dataset import Dataset
from treefit_core.fitting.refinement.loss import Loss
from treefit_core.tree import Tree

f32 = np.float32


def unit_distances(data: Dataset) -> np.ndarray:
    """The distances over the diameter, in single precision: twice as fast, and free of the unit."""
    unit = np.empty((data.n, data.n), dtype=f32)
    return np.divide(data.distances, data.diameter or 1.0, out=unit, casting="same_kind")


class LengthProblem:
    """One topology, with the matrix in its leaf order.

    The pairs that meet at a node then form blocks of the matrix, so the loss and its gradient take
    one vectorised O(n²) pass.
    """

    def __init__(self, distances: np.ndarray, tree: Tree) -> None:
        self.tree = tree
        order, start, stop = tree.spans
        self._distances = np.empty_like(distances)  # numpy asks for huge pages; numba does not.
        _reorder(distances, order.astype(np.uint32), self._distances)
        # Each node with the siblings before it. The longer side runs along the matrix's rows.
        nodes = np.flatnonzero(start[:-1] > start[tree.parents[:-1]])
        meeting = tree.parents[nodes]
        own, earlier = (start[nodes], stop[nodes]), (start[meeting], start[nodes])
        self._blocks = np.where(
            (own[1] - own[0] <= earlier[1] - earlier[0])[:, None],
            np.column_stack([meeting, *own, *earlier]),
            np.column_stack([meeting, *earlier, *own]),
        )

    def errors(self, tree: Tree) -> tuple[float, float]:
        """The mean and max error of this topology with the lengths of `tree`."""
        leaf_depths = tree.depths[self.tree.leaf_order].astype(f32)
        total, largest = _sum_errors(self._distances, self._blocks, tree.depths, leaf_depths)
        return total / (tree.n * (tree.n - 1) / 2), largest

    def minimise(
        self, start: Tree, loss: Loss, steps: int, on_step: Callable[[], None] = lambda: None
    ) -> Tree:
        """Improve the lengths of `start` in at most `steps` iterations."""
        from scipy.optimize import Bounds, minimize  # Slow to import.

        tree, n = self.tree, self.tree.n
        below = (tree.spans.stop - tree.spans.start)[:-1]
        # An edge lies on k(n − k) paths. This scale makes a unit step about right for all of them.
        scale = np.sqrt(below * (n - below) / n**2) / loss.width
        parents, order = tree.parents, tree.leaf_order

        def loss_and_gradient(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            on_step()
            total, slopes = _loss_and_slopes(
                self._distances, self._blocks, parents, order, scaled / scale, loss
            )
            if loss.for_max:
                return np.log(total), slopes / (total * loss.width * scale)
            return total / (loss.width * n**2), slopes / (loss.width * n**2 * scale)

        with _one_blas_thread():
            result = minimize(
                loss_and_gradient,
                start.lengths[:-1] * scale,
                jac=True,
                method="L-BFGS-B",
                bounds=Bounds(0.0, np.inf),
                options={"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-8, "gtol": 0.0},
            )
        return replace(tree, lengths=np.append(np.maximum(result.x, 0.0) / scale, 0.0))


_blas_lock = threading.Lock()
_blas_limits: list = []


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """BLAS sums differ with its thread count. The limit is global, so the last out lifts it."""
    with _blas_lock:
        _blas_limits.append(_thread_pools().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _blas_lock:
            _blas_limits.pop().restore_original_limits()


@kernel
def _reorder(distances: np.ndarray, order: np.ndarray, reordered: np.ndarray) -> None:
    for x in range(len(order)):
        source, target = distances[order[x]], reordered[x]
        for y in range(len(order)):
            target[y] = source[order[y]]


@vector_kernel
def _sum_errors(
    distances: np.ndarray, blocks: np.ndarray, depths: np.ndarray, leaf_depths: np.ndarray
) -> tuple[float, float]:
    total, largest = 0.0, f32(0.0)
    for block in range(len(blocks)):
        meeting, first_row, last_row, start, stop = blocks[block]
        for x in range(first_row, last_row):
            climb = f32(leaf_depths[x] - 2 * depths[meeting])
            row, others = distances[x, start:stop], leaf_depths[start:stop]
            for y in range(len(row)):
                error = abs(climb + others[y] - row[y])
                total += error
                largest = max(largest, error)
    return total, float(largest)


@kernel
def _loss_and_slopes(
    distances: np.ndarray,
    blocks: np.ndarray,
    parents: np.ndarray,
    order: np.ndarray,
    lengths: np.ndarray,
    loss: Loss,
) -> tuple[float, np.ndarray]:
    """A pair's slope goes +1 to each of its points and −2 to where they meet, then sums upwards."""
    depths = np.zeros(len(parents))
    for node in range(len(lengths) - 1, -1, -1):
        depths[node] = depths[parents[node]] + lengths[node]
    leaf_depths = np.empty(len(order), dtype=f32)
    for x in range(len(order)):
        leaf_depths[x] = depths[order[x]]

    total, slopes, leaf_slopes = 0.0, np.zeros(len(parents)), np.zeros(len(order), dtype=f32)
    for block in range(len(blocks)):
        meeting, first_row, last_row, start, stop = blocks[block]
        others, other_slopes = leaf_depths[start:stop], leaf_slopes[start:stop]
        for x in range(first_row, last_row):
            climb, row = f32(leaf_depths[x] - 2 * depths[meeting]), distances[x, start:stop]
            if loss.for_max:
                row_loss, slope = _max_row(row, climb, others, other_slopes, loss)
            else:
                row_loss, slope = _mean_row(row, climb, others, other_slopes, loss)
            total += float(row_loss)
            slopes[order[x]] += slope
            slopes[meeting] -= 2 * slope
    for x in range(len(order)):
        slopes[order[x]] += leaf_slopes[x]
    for node in range(len(lengths)):
        slopes[parents[node]] += slopes[node]
    return total, slopes[:-1]


@vector_kernel
def _mean_row(
    row: np.ndarray, climb: f32, depths: np.ndarray, slopes: np.ndarray, loss: Loss
) -> tuple[f32, f32]:
    softness, total, total_slope = f32(loss.width**2), f32(0.0), f32(0.0)
    for y in range(len(row)):
        error = climb + depths[y] - row[y]
        size = np.sqrt(error * error + softness)
        total += size
        total_slope += error / size
        slopes[y] += error / size
    return total, total_slope


@vector_kernel
def _max_row(
    row: np.ndarray, climb: f32, depths: np.ndarray, slopes: np.ndarray, loss: Loss
) -> tuple[f32, f32]:
    """exp((|e| − peak) / width), which goes on as a straight line where a trial step overshoots."""
    sharpness, peak = f32(1 / loss.width), f32(loss.peak)
    total, total_slope = f32(0.0), f32(0.0)
    for y in range(len(row)):
        error = climb + depths[y] - row[y]
        excess = (abs(error) - peak) * sharpness
        # A Taylor series and five squarings: unlike a call to exp, they vectorise.
        z = min(max(excess, f32(-40.0)), f32(15.0)) * f32(1 / 32)
        size = f32(1 / 24) + z * (f32(1 / 120) + z * f32(1 / 720))
        size = f32(1.0) + z * (f32(1.0) + z * (f32(1 / 2) + z * (f32(1 / 6) + z * size)))
        for _ in range(5):
            size *= size
        total += size * (f32(1.0) + max(excess - f32(15.0), f32(0.0)))
        slope = size if error > 0 else -size
        total_slope += slope
        slopes[y] += slope
    return total, total_slope
