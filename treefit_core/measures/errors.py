"""Where a fitted tree is wrong: summaries, the worst pairs and points, and distributions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from treefit_core.fitting.fit import Fit
from treefit_core.fitting.residuals import residual_blocks
from treefit_core.tree import NEGLIGIBLE, ROUNDING

_BINS = 61  # Odd, so that one bin is around zero.


@dataclass(frozen=True)
class ErrorSummary:
    """`relative` is the mean of |d_T − d| / d where d > 0. The last two are shares of the pairs."""

    rms: float
    relative: float
    stretched: float
    shrunk: float


@dataclass(frozen=True, eq=False)
class ErrorDistribution:
    """Pair counts by signed error, and by d (rows) against d_T (columns), with the bins' edges."""

    error_edges: np.ndarray
    error_counts: np.ndarray
    distance_edges: np.ndarray
    joint_counts: np.ndarray


def error_summary(fit: Fit) -> ErrorSummary:
    data = fit.data
    unit = data.diameter or 1.0
    squares = relative = 0.0
    stretched = shrunk = apart = 0
    for rows, block in residual_blocks(data, fit.tree):
        d = data.distances[rows]
        squares += float(np.square(block / unit).sum())
        relative += float(np.abs(relative_errors(block, d)).sum())
        apart += int(np.count_nonzero(d))
        stretched += int(np.count_nonzero(block > NEGLIGIBLE * unit))
        shrunk += int(np.count_nonzero(block < -NEGLIGIBLE * unit))
    cells = max(2 * data.pair_count, 1)
    return ErrorSummary(
        unit * (squares / cells) ** 0.5, relative / max(apart, 1), stretched / cells, shrunk / cells
    )


def relative_errors(errors: np.ndarray, distances: np.ndarray) -> np.ndarray:
    """(d_T − d) / d, and 0 where d is 0."""
    return np.divide(errors, distances, out=np.zeros_like(errors), where=distances > 0)


def worst_pairs(fit: Fit, count: int) -> np.ndarray:
    """Rows (x, y) of the pairs with the largest absolute errors, worst first."""
    # Each such pair has both ends among the points whose own worst errors are largest.
    points = np.sort(np.argsort(-fit.point_errors.largest, kind="stable")[: 2 * count])
    errors = np.abs(fit.tree.distances(points) - fit.data.distances[points])
    listed_twice = np.isin(np.arange(fit.data.n), points) & (
        np.arange(fit.data.n) <= points[:, None]
    )
    errors[listed_twice] = -1.0
    cells = np.argsort(-errors, axis=None, kind="stable")[: min(count, fit.data.pair_count)]
    rows, others = np.divmod(cells, fit.data.n)
    return np.column_stack([points[rows], others])


def tree_distances_between(fit: Fit, pairs: np.ndarray) -> np.ndarray:
    """d_T of each row (x, y)."""
    distances = np.empty(len(pairs))
    by_point = np.argsort(pairs[:, 0], kind="stable")
    points, starts = np.unique(pairs[by_point, 0], return_index=True)
    for point, rows in zip(points, np.split(by_point, starts[1:]), strict=False):
        distances[rows] = fit.tree.distances([point])[0, pairs[rows, 1]]
    return distances


def most_stretched(fit: Fit, pairs: np.ndarray, count: int) -> np.ndarray:
    """Those of `pairs` that the tree lengthens most, if it lengthens them at all."""
    stretch = tree_distances_between(fit, pairs) - fit.data.distances[pairs[:, 0], pairs[:, 1]]
    worst = np.argsort(-stretch, kind="stable")[:count]
    return pairs[worst[stretch[worst] > NEGLIGIBLE * fit.data.diameter]]


def pair_table(fit: Fit, pairs: np.ndarray) -> pd.DataFrame:
    labels = np.array(fit.data.labels, dtype=object)
    x, y = pairs.T
    given, in_tree = fit.data.distances[x, y], tree_distances_between(fit, pairs)
    return pd.DataFrame(
        {
            "first": labels[x],
            "second": labels[y],
            "distance": given,
            "tree_distance": in_tree,
            "error": without_rounding(in_tree - given, fit),
        }
    )


def point_table(fit: Fit) -> pd.DataFrame:
    """Every point's mean and max error, worst first, indexed by position."""
    mean, largest = (without_rounding(errors, fit) for errors in fit.point_errors)
    table = pd.DataFrame({"point": fit.data.labels, "mean_error": mean, "max_error": largest})
    return table.sort_values("mean_error", ascending=False, kind="stable")


def error_distribution(fit: Fit) -> ErrorDistribution:
    data = fit.data
    reach = max(fit.max_error, NEGLIGIBLE * (data.diameter or 1.0))
    from_deepest = fit.tree.distances([fit.tree.depths[: data.n].argmax()])
    top = max(data.diameter, float(from_deepest.max())) or 1.0
    some = np.linspace(0, data.n - 1, min(data.n, 8)).astype(int)
    given = data.distances[some]
    error_edges = _bin_edges(fit.tree.distances(some) - given, -reach, reach)
    edges = _bin_edges(given, 0.0, top)
    error_counts = np.zeros(len(error_edges) - 1, dtype=np.int64)
    joint = np.zeros((len(edges) - 1, len(edges) - 1), dtype=np.int64)

    def bins(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
        return np.clip(((values - edges[0]) / (edges[1] - edges[0])).astype(int), 0, len(edges) - 2)

    for rows, block in residual_blocks(data, fit.tree):
        lower = np.arange(data.n) < np.arange(rows.start, rows.stop)[:, None]
        errors, d = block[lower], data.distances[rows][lower]
        error_counts += np.bincount(bins(errors, error_edges), minlength=len(error_counts))
        cells = bins(d, edges) * len(joint) + bins(d + errors, edges)
        joint += np.bincount(cells, minlength=joint.size).reshape(joint.shape)
    return ErrorDistribution(error_edges, error_counts, edges, joint)


def _bin_edges(examples: np.ndarray, low: float, high: float) -> np.ndarray:
    """A bin around each whole number where the values are a few of those, as hops are."""
    if 1 <= high - low <= _BINS and np.allclose(examples, np.rint(examples), rtol=0, atol=1e-9):
        return np.arange(round(low) - 0.5, round(high) + 1)
    return np.linspace(low, high, _BINS + 1)


def without_rounding(errors: np.ndarray, fit: Fit) -> np.ndarray:
    return np.where(np.abs(errors) <= ROUNDING * fit.data.diameter, 0.0, errors)
