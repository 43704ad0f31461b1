"""Names on a drawn tree, and the room that they need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from treefit_core.figures.layouts.labels import Label, labels_that_fit, shortened, text_width
from treefit_core.figures.layouts.placement import Placement
from treefit_core.figures.style import literal
from treefit_core.tree import NONE

_GAP = 7  # Pixels from a node to its name.


@dataclass(frozen=True)
class Canvas:
    """The axis ranges of a plot area, and its pixels per unit along each."""

    x_range: tuple[float, float]
    y_range: tuple[float, float]
    x_scale: float
    y_scale: float


def node_names(placement: Placement, labels: Sequence[str], letters: int) -> list[str]:
    shape = placement.shape
    return [
        shortened(labels[point], letters) if point != NONE else f"{size:,} points" if tip else ""
        for point, size, tip in zip(shape.point, shape.size, shape.is_tip, strict=True)
    ]


def fit_canvas(
    placement: Placement, names: list[str], width: int, height: int, zoom: float
) -> Canvas:
    """The largest scale at which the tree and its names fit. `zoom` is the size of their font."""
    x, y, tips = placement.x, placement.y, placement.shape.is_tip
    room = zoom * np.array([text_width(name) for name in names]) + 2 * _GAP
    extent = float(placement.shape.depth.max()) or 1.0
    if placement.layout == "rectangular":
        left = float(np.clip(room[~tips & (x < 0.05 * extent)].max(initial=0), 16, width / 4))
        scale = float(((width - left - room[tips]) / np.maximum(x[tips], 1e-3 * extent)).min())
        rows = float(y.max()) + 1.6
        return Canvas(
            (-left / scale, (width - left) / scale), (rows - 0.8, -0.8), scale, -height / rows
        )

    spots, reach = x + 1j * y, np.where(tips, room, _GAP) * np.exp(1j * placement.across)
    scale = max(width, height) / extent
    for _ in range(60):
        covered = np.concatenate([spots * scale, spots * scale + reach])
        excess = max(np.ptp(covered.real) / (width - 16), np.ptp(covered.imag) / (height - 16))
        if excess <= 1:
            break
        scale /= max(excess, 1.01)
    middle_x, middle_y = ((part.min() + part.max()) / 2 for part in (covered.real, covered.imag))
    return Canvas(
        ((middle_x - width / 2) / scale, (middle_x + width / 2) / scale),
        ((middle_y - height / 2) / scale, (middle_y + height / 2) / scale),
        scale,
        scale,
    )


def name_annotations(
    placement: Placement, names: list[str], canvas: Canvas, zoom: float, first: Sequence[int]
) -> list[dict[str, Any]]:
    """As many names as fit. The nodes in `first` come first and are bold; then hubs and far tips."""
    shape, flat = placement.shape, placement.layout == "rectangular"
    # A tip's name runs outwards. An inner point's ends just above and before it.
    angle = np.where(shape.is_tip, 0.0 if flat else placement.across, np.pi)
    shift = _GAP * np.exp(1j * angle) + np.where(shape.is_tip, 0, 3 + 8j * zoom)
    start = placement.x * canvas.x_scale + 1j * placement.y * canvas.y_scale + shift

    named = np.flatnonzero([bool(name) for name in names])
    tips, inner = named[shape.is_tip[named]], named[~shape.is_tip[named]]
    crowded = len(named) > 150
    if crowded:  # Only names at the rim stay clear of the branches.
        tips = _outermost(placement, tips)
    hubs = inner[np.argsort(-shape.size[inner], kind="stable")][: 0 if crowded else None]
    queue = dict.fromkeys([*first, *np.flatnonzero(shape.is_folded), *hubs[:3], *tips, *hubs])
    kept = labels_that_fit(
        (
            Label(
                node,
                start[node].real,
                start[node].imag,
                angle[node],
                zoom * text_width(names[node]),
            )
            for node in queue
            if names[node]
        ),
        line_height=12.5 * zoom,
    )
    annotations = []
    for node in kept:
        text = f"<b>{literal(names[node])}</b>" if node in first else literal(names[node])
        where = {"x": placement.x[node], "y": placement.y[node], "text": text}
        annotations.append(where | _turned(angle[node], shift[node], 11.5 * zoom))
    return annotations


def _outermost(placement: Placement, tips: np.ndarray) -> np.ndarray:
    """The farthest tip of each thin slice of the drawing, farthest first."""
    if placement.layout == "rectangular":
        along, reach, slices = placement.y[tips], placement.x[tips], 44
    else:
        spots = (placement.x + 1j * placement.y)[tips]
        along, reach, slices = np.angle(spots), np.abs(spots), 120
    by_reach = np.argsort(-reach, kind="stable")
    piece = ((along - along.min()) / (np.ptp(along) or 1) * (slices - 1e-9)).astype(int)
    _, farthest = np.unique(piece[by_reach], return_index=True)
    return tips[by_reach[np.sort(farthest)]]


def _turned(angle: float, shift: complex, size: float) -> dict[str, Any]:
    """Upright text that starts at `shift`. Plotly anchors the box around turned text by a corner."""
    cos, sin = math.cos(angle), math.sin(angle)
    half = 0.62 * size
    return {
        "showarrow": False,
        "font": {"size": size},
        "borderpad": 0,
        "borderwidth": 0,
        "textangle": -math.degrees(math.atan(sin / cos)) if abs(sin) > 1e-9 else 0,
        "xanchor": "left" if cos >= 0 else "right",
        "yanchor": "bottom" if sin >= 0 else "top",
        "xshift": shift.real - math.copysign(half * sin, cos),
        "yshift": shift.imag - (1 if sin >= 0 else -1) * half * abs(cos),
    }
