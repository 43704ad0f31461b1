"""The optimal lengths of a small tree, by linear programming."""

from dataclasses import replace

import numpy as np

from treefit_core.tree import Tree


def exact_lengths(distances: np.ndarray, tree: Tree, for_max: bool) -> Tree:
    """Minimise the summed, or the one shared, bound on the pairs' absolute errors."""
    from scipy import sparse  # Slow to import.
    from scipy.optimize import linprog

    order, start, stop = tree.spans
    rank = np.argsort(order)[:, None]
    below = (start[:-1] <= rank) & (rank < stop[:-1])
    x, y = np.triu_indices(tree.n, 1)
    paths = sparse.csr_array((below[x] != below[y]).astype(float))
    bounds = sparse.csr_array(np.ones((len(x), 1))) if for_max else sparse.eye_array(len(x))
    edges = paths.shape[1]
    solution = linprog(
        c=np.concatenate([np.zeros(edges), np.ones(bounds.shape[1])]),
        A_ub=sparse.block_array([[paths, -bounds], [-paths, -bounds]]),
        b_ub=np.concatenate([distances[x, y], -distances[x, y]]),
    )
    if not solution.success:
        return tree
    return replace(tree, lengths=np.append(np.maximum(solution.x[:edges], 0.0), 0.0))
