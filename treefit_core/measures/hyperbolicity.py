"""Hyp, the largest four-point defect, with the quadruple that has it."""

from dataclasses import dataclass
from math import comb

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.fitting.fit import fit
from treefit_core.fitting.residuals import residual_blocks
from treefit_core.measures.conditions import four_point_defect, random_subsets
from treefit_core.measures.far_pairs import search_far_pairs, triangle_excess
from treefit_core.measures.measure import Measure
from treefit_core.measures.triples import scan_triples, seen_from
from treefit_core.tree import ROUNDING
from treefit_core.work import OnProgress, Progress, silent

_EVERY_QUADRUPLE = {"quick": 2e7, "default": 1e9, "thorough": 5e10}
_EVERY_TRIANGLE = {"quick": 2e7, "default": 1e9, "thorough": 3e10}
_SEARCH_STEPS = {"quick": 3e7, "default": 4e8, "thorough": 1e11}
_SEARCH_POINTS = {"quick": 1_000, "default": 5_000, "thorough": 10_000}
_CLIMBS = 48


@dataclass(frozen=True)
class Hyperbolicity:
    """`quadruple` holds the positions of the worst four points found, if there are four."""

    measure: Measure
    quadruple: tuple[int, ...]


def hyperbolicity(
    data: Dataset, effort: str = "default", seed: int = 0, progress: OnProgress = silent
) -> Hyperbolicity:
    """Exact if the effort's budget allows, and otherwise a lower and an upper bound."""
    d, n, tolerance = data.distances, data.n, ROUNDING * data.diameter
    if n < 4:
        return Hyperbolicity(Measure.exact(0.0), ())
    if comb(n, 4) <= _EVERY_QUADRUPLE["quick"]:
        return _try_every_quadruple(d, progress)

    progress(Progress(0.0, "Looking for the worst four points"))
    quadruple = _climb_from_random_starts(d, np.random.default_rng(seed))
    high = _error_range_of_a_tree(data)
    searchable = data.known_metric or comb(n, 3) <= _EVERY_TRIANGLE[effort]
    unsettled = high > four_point_defect(d, *quadruple) + tolerance
    if unsettled and searchable and n <= _SEARCH_POINTS[effort]:
        # Adding one constant to all distances makes a metric, and changes no defect.
        excess = 0.0 if data.known_metric else triangle_excess(d, progress)
        metric = d if excess <= tolerance else d + excess * (1 - np.eye(n))
        steps = min(_SEARCH_STEPS[effort], comb(n, 4) / 4)
        quadruple, unexplored = search_far_pairs(metric, quadruple, steps, progress)
        high = min(high, unexplored)
    measure = Measure.between(float(four_point_defect(d, *quadruple)), high, data.diameter)
    if not measure.is_exact and comb(n, 4) <= _EVERY_QUADRUPLE[effort]:
        return _try_every_quadruple(d, progress)
    return Hyperbolicity(measure, quadruple)


def _try_every_quadruple(d: np.ndarray, progress: OnProgress) -> Hyperbolicity:
    largest, triple = -1.0, [0, 1, 2]
    for base in range(3, len(d)):
        progress(Progress((base / len(d)) ** 4, "Measuring every quadruple"))
        scan = scan_triples(seen_from(d, base, np.arange(base)), 1, 1.0)
        if scan.largest > largest:
            largest, triple = scan.largest, [base, scan.x, scan.y]
    defect, fourth = _best_fourth(d, triple)
    return Hyperbolicity(Measure.exact(defect).without_rounding(float(d.max())), (*triple, fourth))


def _climb_from_random_starts(d: np.ndarray, rng: np.random.Generator) -> tuple[int, ...]:
    """Replace one point at a time by the best there is, until the defect stops growing."""
    starts = random_subsets(len(d), 4, 20_000, rng)
    promising = np.argsort(-four_point_defect(d, *starts), kind="stable")[:_CLIMBS]
    climbs = []
    for quadruple in starts.T[promising].tolist():
        reached, idle = -1.0, 0
        while idle < 4:
            defect, fourth = _best_fourth(d, quadruple[1:])
            quadruple = [*quadruple[1:], fourth]
            idle = 0 if defect > reached else idle + 1
            reached = max(reached, defect)
        climbs.append((reached, tuple(quadruple)))
    return max(climbs)[1]


def _best_fourth(d: np.ndarray, triple: list[int]) -> tuple[float, int]:
    x, y, z = triple
    defects = four_point_defect(d, x, y, z, np.arange(len(d)))
    defects[triple] = -1.0
    return float(defects.max()), int(defects.argmax())


def _error_range_of_a_tree(data: Dataset) -> float:
    """An upper bound: a tree has no defect, and errors within a range r add at most r to one."""
    blocks = residual_blocks(data, fit(data, "gromov").tree)
    extremes = np.array([(block.min(), block.max()) for _, block in blocks])
    return float(extremes.max() - extremes.min())
