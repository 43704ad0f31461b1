"""d_T − d, a few rows at a time, so that errors never need a second n × n matrix."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.tree import Tree

_CELLS_PER_BLOCK = 100_000  # Small enough to stay in the cache.


class PointErrors(NamedTuple):
    """Each point's mean and max absolute error over its pairs."""

    mean: np.ndarray
    largest: np.ndarray


def residual_blocks(data: Dataset, tree: Tree) -> Iterator[tuple[slice, np.ndarray]]:
    """Runs of rows, each with its signed errors: positive where the tree stretches a pair."""
    step = max(_CELLS_PER_BLOCK // data.n, 1)
    for start in range(0, data.n, step):
        rows = slice(start, min(start + step, data.n))
        block = tree.distances(np.arange(rows.start, rows.stop))
        block -= data.distances[rows]
        yield rows, block


def point_errors(data: Dataset, tree: Tree) -> PointErrors:
    errors = PointErrors(np.empty(data.n), np.empty(data.n))
    for rows, block in residual_blocks(data, tree):
        np.abs(block, out=block)
        errors.mean[rows] = block.sum(axis=1) / max(data.n - 1, 1)
        errors.largest[rows] = block.max(axis=1)
    return errors
