"""The ℓp norms of Δ and Δ_w, and the averages AvgUM_p and AvgHyp_p.

Each is exact where the effort's budget allows. Beyond that it is estimated from a seeded sample,
or, for p = ∞, bounded from both sides.
"""

from itertools import combinations
from math import comb, inf

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.fitting.linkage import linkage_tree
from treefit_core.fitting.reductions import root_offsets
from treefit_core.fitting.residuals import residual_blocks
from treefit_core.fitting.single import single_linkage
from treefit_core.measures.conditions import four_point_defect, random_subsets, three_point_defect
from treefit_core.measures.hyperbolicity import hyperbolicity
from treefit_core.measures.measure import Measure
from treefit_core.measures.triples import scan_triples, seen_from
from treefit_core.messages import InputError
from treefit_core.readers import load
from treefit_core.work import OnProgress, Progress, check_effort, check_seed, silent

_EXACT_TRIPLES = {"quick": 2e7, "default": 3e8, "thorough": 3e10}
_EXACT_QUADRUPLES = {"quick": 2e7, "default": 2e9, "thorough": 5e10}
_SAMPLES = {"quick": 200_000, "default": 1_000_000, "thorough": 8_000_000}
_COST_OF_POWER = 50  # A power other than 1 or 2 does not vectorise.


def average_hyperbolicity(
    data: Dataset,
    p: float = 1,
    *,
    effort: str = "default",
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Measure:
    """AvgHyp_p: the p-mean of the four-point defect over all quadruples. Hyp at p = ∞. O(n⁴)."""
    _check(p, effort, seed)
    data, progress = load(data), progress or silent
    if p == inf:
        return hyperbolicity(data, effort, seed, progress).measure
    count, unit = comb(data.n, 4), data.diameter
    if count == 0 or unit == 0:
        return Measure.exact(0.0)
    if count * _cost(p) > _EXACT_QUADRUPLES[effort]:
        return _estimate(sample_four_point_defects(data, _SAMPLES[effort], seed), p, unit)
    if p > 2:  # High powers of small defects would underflow.
        unit = hyperbolicity(data, effort, seed).measure.high or unit
    total = 0.0
    for base in range(3, data.n):
        progress(Progress((base / data.n) ** 4, "Measuring every quadruple"))
        total += scan_triples(seen_from(data.distances, base, np.arange(base)), p, unit).power_sum
    return Measure.exact(unit * (total / count) ** (1 / p)).without_rounding(data.diameter)


def average_ultrametricity(
    data: Dataset,
    p: float = 1,
    *,
    effort: str = "default",
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Measure:
    """AvgUM_p: the p-mean of the three-point defect over all triples. UM at p = ∞. O(n³)."""
    return mean_triple_defect(load(data), None, p, effort, seed, progress or silent)


def defect_norm(
    data: Dataset,
    p: float = 1,
    *,
    root: str | int | None = None,
    effort: str = "default",
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Measure:
    """‖Δ_root‖_p, the norm of the hyperbolicity vector; or with no root ‖Δ‖_p, of the
    ultrametricity vector. O(n³) time and O(n²) memory."""
    data = load(data)
    base = None if root is None else data.position(root)
    mean = mean_triple_defect(data, base, p, effort, seed, progress or silent)
    return mean.scaled(comb(data.n - (base is not None), 3) ** (1 / p))


def mean_triple_defect(
    data: Dataset, base: int | None, p: float, effort: str, seed: int, progress: OnProgress = silent
) -> Measure:
    """The p-mean of Δ_base, or of Δ with no base."""
    _check(p, effort, seed)
    d, unit = data.distances, data.diameter
    points = np.arange(data.n) if base is None else np.delete(np.arange(data.n), base)
    count = comb(len(points), 3)
    if count == 0 or unit == 0:
        return Measure.exact(0.0)
    if count * _cost(p) <= _EXACT_TRIPLES[effort]:
        matrix = d.copy() if base is None else seen_from(d, base, points)
        if p > 2:
            unit = scan_triples(matrix, 1, unit, progress).largest
        if p == inf or unit == 0:
            return Measure.exact(unit).without_rounding(data.diameter)
        total = scan_triples(matrix, p, unit, progress).power_sum
        return Measure.exact(unit * (total / count) ** (1 / p)).without_rounding(data.diameter)

    rng = np.random.default_rng(seed)
    x, y, z = points[random_subsets(len(points), 3, _SAMPLES[effort] // 2, rng)]
    defects = (
        three_point_defect(d, x, y, z) if base is None else four_point_defect(d, x, y, z, base)
    )
    if p == inf:
        return Measure.between(defects.max(), _largest_possible(data, base), unit)
    return _estimate(defects, p, unit)


def sample_four_point_defects(data: Dataset, count: int, seed: int) -> np.ndarray:
    """The defects of `count` random quadruples, or of all of them if there are no more."""
    if comb(data.n, 4) <= count:
        quadruples = np.array(list(combinations(range(data.n), 4)), dtype=int).reshape(-1, 4).T
    else:
        quadruples = random_subsets(data.n, 4, count, np.random.default_rng(seed))
    return four_point_defect(data.distances, *quadruples)


def _estimate(defects: np.ndarray, p: float, diameter: float) -> Measure:
    """A normal interval. Its top allows for defects too rare to be drawn, by the rule of three."""
    unit = float(defects.max()) or diameter
    powers = (defects / unit) ** p
    mean, margin = powers.mean(), 1.96 * powers.std() / np.sqrt(len(powers))
    unseen = (3 / len(powers)) ** (1 / p) * diameter
    low, value, high = unit * np.maximum([mean - margin, mean, mean + margin], 0.0) ** (1 / p)
    larger = max(high, unseen)
    high = larger * ((high / larger) ** p + (unseen / larger) ** p) ** (1 / p)
    return Measure(float(value), float(low), float(high), "estimate").without_rounding(diameter)


def _largest_possible(data: Dataset, base: int | None) -> float:
    """No three-point defect exceeds the most that single linkage shortens a distance."""
    offsets = np.zeros(data.n) if base is None else root_offsets(data.distances, base)
    tree = linkage_tree(single_linkage(data.distances, offsets), data.labels)
    largest = 0.0
    for rows, block in residual_blocks(data, tree):
        shortening = offsets[rows, None] + offsets - block
        np.fill_diagonal(shortening[:, rows], 0.0)
        largest = max(largest, float(shortening.max()))
    return largest if base is None else largest / 2


def _cost(p: float) -> int:
    return 1 if p in (1, 2, inf) else _COST_OF_POWER


def _check(p: float, effort: str, seed: int) -> None:
    check_effort(effort)
    check_seed(seed)
    if not p >= 1:
        raise InputError(f"p is {p}, which gives no norm. Use a p of 1 or more, or math.inf.")
