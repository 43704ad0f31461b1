"""Three-point defects of every triple of a matrix, summed without storing them.

Four-point defects at a base point w are half the three-point defects of d + c_w, so this one
O(n³) pass serves Δ, Δ_w and, over all w, every quadruple.
"""

from typing import NamedTuple

import numpy as np

from treefit_core.compiled import vector_kernel
from treefit_core.work import OnProgress, Progress, silent

_TRIPLES_PER_CALL = 200_000_000


class TripleScan(NamedTuple):
    """Σ (tp / unit)ᵖ, the largest tp, and two points of the triple that has it."""

    power_sum: float
    largest: float
    x: int
    y: int


def scan_triples(
    matrix: np.ndarray, p: float, unit: float, progress: OnProgress = silent
) -> TripleScan:
    n = len(matrix)
    rows_per_call = max(2 * _TRIPLES_PER_CALL // max(n * n, 1), 1)
    scans = [TripleScan(0.0, 0.0, 2, 1)]
    for start in range(0, n, rows_per_call):
        progress(Progress((start / n) ** 3, "Measuring every triple"))
        stop = min(start + rows_per_call, n)
        scans.append(TripleScan(*_scan_rows(matrix, start, stop, float(p), 1 / unit)))
    worst = max(scans, key=lambda scan: scan.largest)
    return worst._replace(power_sum=sum(scan.power_sum for scan in scans))


def seen_from(distances: np.ndarray, base: int, points: np.ndarray) -> np.ndarray:
    """−gp_base among `points`, whose three-point defects are the four-point defects with `base`."""
    to_base = distances[base, points]
    return (distances[np.ix_(points, points)] - to_base[:, None] - to_base) / 2


@vector_kernel
def _scan_rows(
    matrix: np.ndarray, start: int, stop: int, p: float, scale: float
) -> tuple[float, float, int, int]:
    # Non-negative floats sort as their bits do, and a maximum of integers vectorises.
    total, largest, worst_x, worst_y = 0.0, np.int64(0), 2, 1
    for y in range(1, stop):
        for x in range(max(start, y + 1), stop):
            side, from_x, from_y = matrix[x, y], matrix[x], matrix[y]
            row_sum, row_squares, row_largest = 0.0, 0.0, np.int64(0)
            for z in range(y):
                defect = _defect(from_x[z], from_y[z], side)
                row_sum += defect
                row_squares += (defect * scale) ** 2
                row_largest = max(row_largest, np.float64(defect).view(np.int64))
            if p == 1:
                total += row_sum * scale
            elif p == 2:
                total += row_squares
            else:
                for z in range(y):
                    total += (_defect(from_x[z], from_y[z], side) * scale) ** p
            if row_largest > largest:
                largest, worst_x, worst_y = row_largest, x, y
    return total, np.int64(largest).view(np.float64), worst_x, worst_y


@vector_kernel
def _defect(a: float, b: float, c: float) -> float:
    return abs(max(a, b) - max(min(a, b), c))
