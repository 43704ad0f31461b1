"""Lists of pairs with their distances: a matrix in long form, which no shortest path may shorten."""

import numpy as np

from treefit_core.dataset import MAX_POINTS, Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.graph import Graph, node_order
from treefit_core.readers.kinds.matrix import read_matrix
from treefit_core.readers.request import Request
from treefit_core.readers.wording import AS_GRAPH, counted, quoted


def has_most_pairs(pairs: Graph, named_distance: bool) -> bool:
    """Whether so many pairs are listed that the others are gaps rather than absent edges."""
    n = len(pairs.labels)
    possible = n * (n - 1) // 2
    if len(pairs.edges) < possible / 2:
        return False
    listed = np.zeros((n, n), dtype=bool)
    listed[tuple(pairs.edges.T)] = listed[tuple(pairs.edges.T[::-1])] = True
    lists_selves = listed.diagonal().all()
    count = (int(listed.sum()) - int(listed.trace())) // 2
    share = 0.5 if named_distance or lists_selves else 0.8
    return count == possible or (count >= share * possible and count >= n)


def read_pairs(
    pairs: Graph, form: str, request: Request, named_similarity: bool, named_distance: bool
) -> Dataset:
    """The names say what the file itself calls the values, which are the weights of `pairs`."""
    n = len(pairs.labels)
    if n > MAX_POINTS:
        raise InputError(
            f"The pairs name {n:,} points, and a matrix may have at most {MAX_POINTS:,}. "
            "Read them as a graph, which can be sampled.",
            [AS_GRAPH],
        )
    order = node_order(pairs.labels)
    labels = [pairs.labels[point] for point in order]
    first, second = np.argsort(order)[pairs.edges].T
    values = np.asarray(pairs.weights)
    given = ~np.isnan(values)
    cells, values = (first * n + second)[given], values[given]
    matrix = np.full((n, n), np.nan)
    matrix.flat[cells] = values
    if repeats := len(cells) - int((~np.isnan(matrix)).sum()):
        sentence = f"Found {counted(repeats, 'repeated pair')}, with the same values."
        if (differs := matrix.flat[cells] != values).any():
            one, other = (quoted(labels[point]) for point in divmod(cells[differs.argmax()], n))
            distinct, index = np.unique(cells, return_inverse=True)
            matrix.flat[distinct] = np.bincount(index, values) / np.bincount(index)
            sentence = (
                f"Found {counted(repeats, 'repeated pair')}. Where their values differ, as for "
                f"{one}–{other}, the mean was used."
            )
        request.note(sentence)
    if named_distance:
        np.fill_diagonal(matrix, np.where(np.isnan(matrix.diagonal()), 0.0, matrix.diagonal()))
    return read_matrix(
        labels,
        matrix,
        f"a list of pairs ({form})",
        request,
        kind="pairs",
        named_similarity=named_similarity,
        alternatives=[AS_GRAPH],
    )
