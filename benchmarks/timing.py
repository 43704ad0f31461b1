"""How the benchmarks time, weigh and report."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple


class Race(NamedTuple):
    """Median seconds."""

    ours: float
    peer: float

    @property
    def cells(self) -> tuple[str, str, str]:
        return f"{self.ours:.3g} s", f"{self.peer:.3g} s", f"{self.ours / self.peer:.2f}"


class Cost(NamedTuple):
    seconds: float
    peak_gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.peak_gigabytes:.2f} GB"


def seconds(run: Callable[[], object]) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def race(ours: Callable[[], object], peer: Callable[[], object], repeats: int = 7) -> Race:
    """The two take turns, after one run each to warm up."""
    rounds = [(seconds(ours), seconds(peer)) for _ in range(repeats + 1)]
    return Race(*map(statistics.median, zip(*rounds[1:], strict=True)))


def cost_alone(timed: Callable[[], float]) -> Cost:
    """The seconds that `timed` reports, and the peak memory of a process that does nothing else."""
    # A fork server's children start small; a spawned child would inherit this process's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_weigh, timed).result()


def print_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """Markdown, a row as soon as it is measured."""
    names = list(headings)
    print("| " + " | ".join(names) + " |\n|" + "---|" * len(names))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def _weigh(timed: Callable[[], float]) -> Cost:
    elapsed, unit = timed(), 1 if sys.platform == "darwin" else 1024
    peaks = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return Cost(elapsed, max(peaks) * unit / 1e9)
