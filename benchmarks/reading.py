"""How fast input is read, beside the peers: `python benchmarks/reading.py`."""

import multiprocessing
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from treefit_core.dataset import Dataset
from treefit_core.readers import load
from treefit_core.readers.kinds.paths import adjacency, hop_distances
from treefit_core.sources.samples import load_sample
from treefit_core.sources.synthetic import cycle, unit_square
from treefit_core.writers.tables import write_matrix_csv


class Race(NamedTuple):
    """Median seconds, after one run each to warm up."""

    ours: float
    peer: float

    @property
    def ratio(self) -> float:
        return self.ours / self.peer


class Cost(NamedTuple):
    """Of one load in a process of its own."""

    seconds: float
    peak_gigabytes: float


def airport_hops(repeats: int = 5) -> Race:
    """All hop distances of Airport, against scipy's `shortest_path`."""
    data = load_sample("airport")
    assert data.edges is not None
    return _hops(data.n, data.edges, repeats)


def path_hops(n: int = 20_000, repeats: int = 1) -> Race:
    """The same on a path, where searches from different sources share nothing."""
    return _hops(n, np.column_stack([np.arange(n - 1), np.arange(1, n)]), repeats)


def matrix_csv(n: int = 3_000, whole_numbers: bool = False, repeats: int = 3) -> Race:
    """`load` of a labelled CSV matrix, against `pandas.read_csv`."""
    data = cycle(n) if whole_numbers else unit_square(n)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.csv"
        with path.open("w", encoding="utf-8") as file:
            write_matrix_csv([f"p{label}" for label in data.labels], data.distances, file)
        return _race(lambda: load(path), lambda: pd.read_csv(path, index_col=0), repeats)


def large_edge_list(nodes: int = 1_000_000, edges: int = 5_000_000, sample: int = 2_000) -> Cost:
    """A sample of a random graph, from its file."""
    ends = np.random.default_rng(0).integers(nodes, size=(edges, 2))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.edges"
        pd.DataFrame(ends).to_csv(path, sep=" ", header=False, index=False)
        return _cost(partial(load, path, sample=sample))


def pubmed() -> Cost:
    """The whole of Pubmed, whose matrix alone takes 3.1 GB."""
    return _cost(partial(load_sample, "pubmed"))


def _hops(n: int, edges: np.ndarray, repeats: int) -> Race:
    graph = adjacency(n, edges)
    return _race(
        lambda: hop_distances(graph, np.arange(n)),
        lambda: shortest_path(graph, unweighted=True),
        repeats,
    )


def _seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def _race(ours: Callable[[], object], peer: Callable[[], object], repeats: int) -> Race:
    rounds = [(_seconds(ours), _seconds(peer)) for _ in range(repeats + 1)]
    return Race(*map(statistics.median, zip(*rounds[1:], strict=True)))


def _cost(run: Callable[[], Dataset]) -> Cost:
    # A fork server's children start small; a spawned child would inherit this process's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, run).result()


def _measure(run: Callable[[], Dataset]) -> Cost:
    seconds = _seconds(run)
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9)


if __name__ == "__main__":
    for benchmark in (airport_hops, path_hops, matrix_csv, large_edge_list, pubmed):
        print(benchmark.__name__, benchmark())
