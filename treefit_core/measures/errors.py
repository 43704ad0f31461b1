"""Where a fitted tree is wrong: summaries, the worst pairs and points, and distributions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from treefit_core.fitting.fit import Fit
from treefit_core.fitting.residuals import residual_blocks

_EXACT = 1e-9  # Of the diameter. A smaller error is neither a stretch nor a shrink.


@dataclass(frozen=True)
class ErrorSummary:
    """`relative` is the mean of |d_T − d| / d over the pairs with d > 0. The last two are shares."""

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
        stretched += int(np.count_nonzero(block > _EXACT * unit))
        shrunk += int(np.count_nonzero(block < -_EXACT * unit))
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
    return pairs[worst[stretch[worst] > _EXACT * fit.data.diameter]]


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


def error_distribution(fit: Fit, bins: int = 61) -> ErrorDistribution:
    data = fit.data
    reach = max(fit.max_error, _EXACT * (data.diameter or 1.0))
    top = max(data.diameter, float(fit.tree.distances([fit.tree.depths[: data.n].argmax()]).max()))
    top = top or 1.0
    error_counts, joint = np.zeros(bins, dtype=np.int64), np.zeros(bins * bins, dtype=np.int64)

    def bin_of(values: np.ndarray, low: float, high: float) -> np.ndarray:
        return np.clip(((values - low) * (bins / (high - low))).astype(np.int64), 0, bins - 1)

    for rows, block in residual_blocks(data, fit.tree):
        lower = np.arange(data.n) < np.arange(rows.start, rows.stop)[:, None]
        errors, d = block[lower], data.distances[rows][lower]
        error_counts += np.bincount(bin_of(errors, -reach, reach), minlength=bins)
        joint += np.bincount(bin_of(d, 0, top) * bins + bin_of(d + errors, 0, top), None, bins**2)
    return ErrorDistribution(
        np.linspace(-reach, reach, bins + 1),
        error_counts,
        np.linspace(0, top, bins + 1),
        joint.reshape(bins, bins),
    )


def without_rounding(errors: np.ndarray, fit: Fit) -> np.ndarray:
    return np.where(np.abs(errors) <= 1e-12 * fit.data.diameter, 0.0, errors)
