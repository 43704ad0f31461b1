"""Colours for points, and for the branches whose points all share one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from treefit_core.figures.layouts.placement import Placement
from treefit_core.figures.layouts.shape import shared_groups
from treefit_core.figures.style import DISTANCE, GROUPS_IN_TURN, INK, POINT_ERROR, line_trace
from treefit_core.fitting.fit import Fit
from treefit_core.measures.errors import without_rounding
from treefit_core.tree import NONE


@dataclass(frozen=True, eq=False)
class Colouring:
    """Each point's value, and either a group (−1 for none) or a place on a scale."""

    title: str
    values: Sequence[Any] | np.ndarray
    groups: np.ndarray | None = None
    group_names: tuple[str, ...] = ()
    scale: Any = None


def by_column(title: str, column: pd.Series) -> Colouring:
    """Numbers with many values go on a scale. Otherwise the commonest values get a colour each."""
    if pd.api.types.is_numeric_dtype(column) and column.nunique() > len(GROUPS_IN_TURN):
        return Colouring(title, column.to_numpy(dtype=float, na_value=np.nan), scale=DISTANCE)
    text = column.astype(object).where(column.notna(), "").map(str)
    names = sorted(text[text != ""].value_counts().index[: len(GROUPS_IN_TURN)])
    return Colouring(title, text.tolist(), pd.Index(names).get_indexer(text), tuple(names))


def by_error(fit: Fit) -> Colouring:
    errors = without_rounding(fit.point_errors.mean, fit)
    return Colouring("mean error", errors, scale=POINT_ERROR)


def by_cluster(clusters: np.ndarray) -> Colouring:
    """`clusters` count from 1, largest first. Colours repeat once they run out."""
    count = int(clusters.max())
    names = [f"Cluster {number + 1}" for number in range(count)]
    legend = tuple(names) if count <= len(GROUPS_IN_TURN) else ()
    return Colouring("cluster", clusters.tolist(), clusters - 1, legend)


def group_colour(group: int) -> str:
    return INK if group == NONE else GROUPS_IN_TURN[group % len(GROUPS_IN_TURN)]


def branch_traces(
    placement: Placement, groups: np.ndarray | None = None, colour: str = INK, **axes: str
) -> list[go.Scatter]:
    shape = placement.shape
    width = float(np.interp(shape.is_tip.sum(), [15, 100, 1000], [2.2, 1.4, 0.8]))
    if groups is None:
        return [line_trace(placement.branches(np.arange(len(shape.node))), colour, width, **axes)]
    shared = shared_groups(shape, groups)
    turn = np.where(shared == NONE, NONE, shared % len(GROUPS_IN_TURN))
    return [
        line_trace(
            placement.branches(np.flatnonzero(turn == group)), group_colour(group), width, **axes
        )
        for group in np.unique(turn)
    ]
