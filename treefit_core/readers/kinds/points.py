"""Points with features: the distance between two is a metric on their rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.squares import largest_cell
from treefit_core.readers.kinds.triangle_inequality import check_triangles
from treefit_core.readers.request import Request, rows_of
from treefit_core.readers.wording import counted, named, quoted, remedy
from treefit_core.work import OnProgress, Progress, silent

_TRUE_METRICS = {"euclidean", "manhattan", "chebyshev", "jaccard", "hamming"}
_SCALE_SENSITIVE = {"euclidean", "manhattan", "chebyshev"}
_DWARFING_SHARE = 0.9


@dataclass(frozen=True)
class Points:
    """One row of `coordinates` a label and one column a feature, with NaN where none is given."""

    labels: Sequence[str]
    coordinates: np.ndarray
    features: Sequence[str]
    metadata: pd.DataFrame | None = None


def read_points(points: Points, form: str, request: Request) -> Dataset:
    rows, coordinates = _complete_rows(points, request)
    if np.abs(coordinates).max() > 1e90:
        raise InputError("The features are too large to compute with. Rescale them to below 1e90.")
    metric = request.option("metric", "euclidean")
    standardize = request.option("standardize", False)
    spread = coordinates.std(axis=0)
    if standardize:
        varies = np.ptp(coordinates, axis=0) > 0
        coordinates = (coordinates - coordinates.mean(axis=0)) / np.where(varies, spread, np.inf)
    elif metric in _SCALE_SENSITIVE:
        _note_dwarfing_feature(points.features, spread**2, request)

    labels, kept = request.choose_points([points.labels[row] for row in rows.tolist()])
    coordinates = np.ascontiguousarray(coordinates[kept])
    distances = row_distances(coordinates, metric, request.progress)
    if not np.isfinite(distances.max()):
        first, second = largest_cell(~np.isfinite(distances))
        raise InputError(
            f"The {metric} distance of {quoted(labels[first])} and {quoted(labels[second])} is "
            "undefined, as happens for rows that are constant or all zero. Remove such rows, or "
            "choose another metric.",
            [remedy("Use the Euclidean metric", metric="euclidean")],
        )

    return request.dataset(
        "points",
        labels,
        distances,
        f"{counted(len(rows), 'point')} ({form}) with {metric} distances on "
        f"{counted(len(points.features), 'standardised feature' if standardize else 'feature')}",
        coordinates=coordinates,
        metadata=rows_of(points.metadata, rows[kept]),
        known_metric=metric in _TRUE_METRICS or check_triangles(labels, distances, request),
    )


def row_distances(
    coordinates: np.ndarray, metric: str = "euclidean", progress: OnProgress = silent
) -> np.ndarray:
    """The square matrix of distances between rows, filled a band at a time."""
    from scipy.spatial.distance import cdist

    if metric == "jaccard":
        coordinates = coordinates != 0
    n = len(coordinates)
    distances = np.empty((n, n))
    step = int(np.clip(2e8 // coordinates.size, 1, 256))
    for top in range(0, n, step):
        progress(Progress((top / n) ** 2, "Measuring distances"))
        end = min(top + step, n)
        band = cdist(
            coordinates[top:end], coordinates[:end], metric.replace("manhattan", "cityblock")
        )
        below = np.tril(band[:, top:], -1)
        band[:, top:] = below + below.T
        np.maximum(band, 0.0, out=band)
        distances[top:end, :end], distances[:end, top:end] = band, band.T
    return distances


def _complete_rows(points: Points, request: Request) -> tuple[np.ndarray, np.ndarray]:
    """The rows that are kept, and their coordinates with nothing missing."""
    known = np.isfinite(points.coordinates)
    rule = request.option("missing", "drop")
    has_some, has_all = known.any(axis=1), known.all(axis=1)

    def these(rows: np.ndarray) -> str:
        labels = [points.labels[row] for row in np.flatnonzero(rows).tolist()]
        return f"{counted(len(labels), 'row')} ({named(labels)})"

    if not known.any(axis=0).all() or not known.size:
        empty = list(compress(points.features, ~known.any(axis=0)))
        raise InputError(
            f"There are no numbers in {named(empty) or 'the table'}. Choose other features."
        )
    if not has_some.all():
        request.note(f"Dropped {these(~has_some)} with no numbers.")
    fill = remedy("Fill gaps with the column's mean", missing="fill")
    if rule == "drop" and not has_all.any():
        raise InputError(
            "Every row has a missing or infinite feature. Fill the gaps, or choose other features.",
            [fill],
        )
    if (partial := has_some & ~has_all).any():
        gappy = named(list(compress(points.features, ~known[partial].all(axis=0))))
        problem = f"Values of {gappy} are missing or infinite in {these(partial)}"
        if rule == "drop":
            request.note(f"{problem}. Those rows were dropped.", fill)
        else:
            drop = remedy("Drop those rows", missing="drop")
            request.note(f"{problem}. Each was filled with its column's mean.", drop)
    rows = np.flatnonzero(has_all if rule == "drop" else has_some)
    with np.errstate(over="ignore", invalid="ignore"):
        means = points.coordinates.mean(axis=0, where=known)
    return rows, np.where(known[rows], points.coordinates[rows], np.nan_to_num(means, nan=np.inf))


def _note_dwarfing_feature(
    features: Sequence[str], variances: np.ndarray, request: Request
) -> None:
    if len(features) > 1 and variances.max() > _DWARFING_SHARE * variances.sum():
        request.note(
            f"The feature {quoted(features[int(variances.argmax())])} has "
            f"{variances.max() / variances.sum():.2%} of the variance, so it dwarfs the others "
            "in the distances unless the features are standardised.",
            remedy("Standardise the features", standardize=True),
        )
