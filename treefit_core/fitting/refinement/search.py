"""The search: runs that alternate lengths and topology while the loss sharpens."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import chain, count
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.fitting.refinement.exact_lengths import exact_lengths
from treefit_core.fitting.refinement.lengths import LengthProblem, unit_distances
from treefit_core.fitting.refinement.loss import Loss
from treefit_core.fitting.refinement.regraft import regraft_sweep
from treefit_core.fitting.residuals import point_errors
from treefit_core.fitting.star import best_star
from treefit_core.fitting.treerep import treerep
from treefit_core.tree import NEGLIGIBLE, ROUNDING, Tree
from treefit_core.work import OnProgress, Progress, alongside

_TINY = 16  # points. Many short runs then find more than a few long ones.
_STEPS_PER_ROUND = 15
_EXACT_LENGTHS_UP_TO = 40  # points


class _Run(NamedTuple):
    """A run that `resumes` begins from the best tree so far, and under a sharper loss.

    A `twinned` one stands for two runs from different starts, on two threads.
    """

    rounds: int
    largest_subtree: int
    resumes: bool = False
    twinned: bool = False


def plan_runs(n: int, effort: str) -> list[_Run]:
    """The work to do, from n alone. A round costs O(n²), so small data sets get more of them.

    Thorough begins with the runs of default, so it never ends with a worse tree.
    """

    def affordable(budget: float, fewest: int, most: int) -> int:
        return int(np.clip(budget / n**2, fewest, most))

    if effort == "quick":
        return [_Run(affordable(3e6, 1, 8), 64)]
    rounds = 4 if n <= _TINY else affordable(8e7, 4, 10)
    runs = [_Run(rounds, 128)] * (16 if n <= _TINY else affordable(3e6, 1, 4))
    if effort == "thorough":
        # Subtrees of over half the points are the other sides of small ones: many, and costly.
        fresh = _Run(10, int(np.clip(n // 3, 128, 1024)))
        twins = fresh._replace(twinned=True)
        runs += [twins, twins, fresh._replace(resumes=True)] * affordable(2e6, 1, 4)
    return runs


def refine(
    data: Dataset,
    starts: Sequence[Tree],
    for_max: bool,
    effort: str,
    seed: int,
    progress: OnProgress,
) -> Tree:
    """A tree at least as good as all of `starts`, under the mean or the max error.

    The first run begins from the best of `starts`. The second begins from a star, which has no
    structure to get stuck in. Then come the other starts, and then random TreeRep trees.
    """
    scored = [(_true_error(data, tree, for_max), tree) for tree in starts]
    star = best_star(data)
    least, best = min([*scored, (_true_error(data, star, for_max), star)], key=itemgetter(0))
    if least <= NEGLIGIBLE * data.diameter:
        return best
    ranked = sorted(scored, key=lambda pair: np.float32(pair[0] / data.diameter))
    first, *others = (tree for _, tree in ranked)
    fresh = chain([first, star], others, (treerep(data, seed + offset) for offset in count(1)))

    runs = plan_runs(data.n, effort)
    search = _Search(data, for_max, np.random.default_rng(seed), progress, least, best)
    search.total_rounds = sum(run.rounds + 1 for run in runs)
    for run in runs:
        if run.twinned:
            search.run_twins(next(fresh), next(fresh), run)
        else:
            search.run(search.best if run.resumes else next(fresh), run)
    return search.best


def best_of(data: Dataset, trees: Sequence[Tree], for_max: bool) -> Tree:
    """The first of the trees whose error is the least, but for rounding."""
    errors = np.array([_true_error(data, tree, for_max) for tree in trees])
    return trees[int(np.argmax(errors <= errors.min() + ROUNDING * data.diameter))]


class _Search:
    """Works on distances over the diameter, and keeps the best tree in the data's own unit."""

    def __init__(
        self,
        data: Dataset,
        for_max: bool,
        rng: np.random.Generator,
        progress: OnProgress,
        best_error: float,
        best: Tree,
    ) -> None:
        self.data, self.for_max, self.rng, self.progress = data, for_max, rng, progress
        self.best, self.best_error = best, best_error
        self.distances = unit_distances(data)
        self.rounds_done, self.total_rounds = 0, 1

    def run(self, start: Tree, run: _Run) -> None:
        # Rounding to a grid makes the start the same in any unit of distance.
        tree = replace(start, lengths=np.rint(start.lengths / self.data.diameter * 2**26) / 2**26)
        softest, sharpest = (0.12, 0.015) if self.for_max else (1.2, 0.1)
        if run.resumes:
            softest, sharpest = softest / 3, sharpest / 2
        for softness in np.geomspace(sharpest, softest, run.rounds + 2)[run.rounds : 0 : -1]:
            tree, loss = self._improve_lengths(tree, [softness], _STEPS_PER_ROUND)
            tree = regraft_sweep(
                self.distances, tree, loss, run.largest_subtree, self.rng, self._report
            )
            self.rounds_done += 1
        last_steps = _STEPS_PER_ROUND * min(run.rounds, 3)
        tree, _ = self._improve_lengths(tree, sharpest / np.array([1, 3, 8]), last_steps)
        if self.data.n <= _EXACT_LENGTHS_UP_TO:
            unit = np.round(self.data.distances / self.data.diameter, 12)
            self._offer(exact_lengths(unit, tree, self.for_max))
        self.rounds_done += 1
        self._report()

    def run_twins(self, start: Tree, other_start: Tree, run: _Run) -> None:
        """The two share nothing until both end, so their timing cannot change the result."""
        twin = copy(self)
        twin.rng = self.rng.spawn(1)[0]

        def run_twin(report: OnProgress) -> None:
            twin.progress = report
            twin.run(other_start, run)

        alongside(lambda _: self.run(start, run), run_twin, lambda _: self._report())
        self._keep_if_better(twin.best, twin.best_error)
        self._report()

    def _improve_lengths(
        self, tree: Tree, softnesses: Sequence[float] | np.ndarray, steps: int
    ) -> tuple[Tree, Loss]:
        """Also returns the last loss, set to the new error."""
        problem = LengthProblem(self.distances, tree)

        def loss_at(softness: float) -> Loss:
            error = max(problem.errors(tree)[self.for_max], 1e-7)
            return Loss(self.for_max, float(softness * error), error)

        for softness in softnesses:
            tree = problem.minimise(tree, loss_at(softness), steps, self._report)
            if problem.errors(tree)[self.for_max] * self.data.diameter < self.best_error:
                self._offer(tree)
        return tree, loss_at(softnesses[-1])

    def _offer(self, unit_tree: Tree) -> None:
        tree = replace(unit_tree, lengths=unit_tree.lengths * self.data.diameter)
        tree = tree.hung_from_midpoint()
        self._keep_if_better(tree, _true_error(self.data, tree, self.for_max))

    def _keep_if_better(self, tree: Tree, error: float) -> None:
        if error < self.best_error * (1 - NEGLIGIBLE):
            self.best, self.best_error = tree, error

    def _report(self) -> None:
        fraction = self.rounds_done / self.total_rounds
        self.progress(Progress(fraction, "Refining the tree", self.best_error, self.best))


def _true_error(data: Dataset, tree: Tree, for_max: bool) -> float:
    errors = point_errors(data, tree)
    return float(errors.largest.max() if for_max else errors.mean.mean())
