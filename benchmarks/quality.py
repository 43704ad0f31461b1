"""The errors of the refined trees, the floors under them, and what they cost."""

from collections.abc import Iterator

import numpy as np
import skbio

import treefit_core as tf
from benchmarks.timing import print_table, seconds
from treefit_core.sources.published import BALANCED_TREES, REAL_DATA

SEEDS = 5


def real_data() -> None:
    data_sets = [tf.load_sample(name) for name in REAL_DATA]
    airport, costs = data_sets[-1], {}
    tf.triage(data_sets[1])  # Compiles.

    def rows() -> Iterator[tuple[str, ...]]:
        floors = {
            effort: [tf.floors(data, effort=effort) for data in data_sets]
            for effort in ("default", "thorough")
        }
        for method, error in (("best-mean", "mean_error"), ("best-max", "max_error")):
            for effort in floors:
                fits = [tf.fit(data, method, effort=effort) for data in data_sets]
                costs[f"`{method}`, {effort}"] = fits[-1].seconds
                yield f"`{method}`, {effort}", *(f"{getattr(fit, error):.4g}" for fit in fits)
            for effort, proofs in floors.items():
                yield f"floor, {effort}", *(f"{getattr(proof, error):.3g}" for proof in proofs)

    print_table(("", *REAL_DATA.values()), rows())
    costs["triage, default"] = seconds(lambda: tf.triage(airport))
    matrix = skbio.DistanceMatrix(airport.distances.copy())
    peer = seconds(lambda: skbio.tree.nj(matrix))
    print_table(
        ("on Airport", "time", f"over scikit-bio's `nj` ({peer:.1f} s)"),
        ((name, f"{cost:.1f} s", f"{cost / peer:.2f}") for name, cost in costs.items()),
    )


def noisy_tree_row(shape: tuple[int, int]) -> tuple[str, ...]:
    data_sets = [tf.noisy_balanced_tree(*shape, seed=seed) for seed in range(SEEDS)]

    def mean_error(method: str) -> float:
        return np.mean([tf.fit(data, method, root=0).mean_error for data in data_sets])

    theirs, name = min(
        (mean_error(method), method) for method in ("hcc", "gromov", "treerep", "nj")
    )
    ours, floor = (
        mean_error("best-mean"),
        np.mean([tf.floors(data).mean_error for data in data_sets]),
    )
    return (
        "BT({},{})".format(*shape),
        f"{theirs:.3g} (`{name}`)",
        f"{ours:.3g}",
        f"{1 - ours / theirs:.0%}",
        f"{floor:.3g}",
    )


def main() -> None:
    real_data()
    headings = ("", "best of the paper's four", "`best-mean`", "lower by", "floor")
    print_table(headings, map(noisy_tree_row, BALANCED_TREES))
