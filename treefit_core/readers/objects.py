"""Arrays, data frames, sparse matrices and networkx graphs that are already in memory."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.graph import Graph, read_graph
from treefit_core.readers.kinds.matrix import numbered, read_matrix, read_square
from treefit_core.readers.kinds.points import Points, read_points
from treefit_core.readers.limits import check_edges, check_matrix_side
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import cell_text
from treefit_core.readers.tables.meaning import read_table
from treefit_core.readers.tables.table import column_position, table_of_frame
from treefit_core.readers.wording import AS_GRAPH, AS_MATRIX, AS_POINTS, quoted, remedy

_WEIGHT_NAMES = ("weight", "length", "distance", "value")


def read_array(
    array: np.ndarray, form: str, request: Request, labels: Sequence[str] | None = None
) -> Dataset:
    """A square matrix, a condensed one as scipy's `pdist` gives, or one point a row."""
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise InputError(
            f"The array has the shape {array.shape} and the type {array.dtype}. Give real numbers: "
            "a square matrix, a condensed one, or one point a row."
        )
    kind = request.given.get("kind")
    if array.ndim == 1 and kind != "points":
        return _read_condensed(array, form, request, labels)
    array = array.reshape(-1, 1) if array.ndim == 1 else array
    height, width = array.shape
    if not array.size:
        raise InputError("The array is empty. Give at least one point.")
    labels = labels if labels is not None and len(labels) == height else numbered(height)
    if height == width and kind != "points":
        check_matrix_side(height)
        return read_square(labels, np.array(array, dtype=np.float64, order="C"), form, request)
    if kind in ("graph", "pairs", "matrix"):
        return read_frame(
            pd.DataFrame(array, columns=[f"column {at + 1}" for at in range(width)]), request, form
        )
    if kind is None:
        request.note(
            f"The array is {height:,} × {width:,}, not square, so each row was taken as a point.",
            *[AS_GRAPH] * (width in (2, 3)),
        )
    request.option("kind", "points")
    features = [f"column {number}" for number in range(1, width + 1)]
    return read_points(Points(labels, array.astype(np.float64), features), form, request)


def _read_condensed(
    array: np.ndarray, form: str, request: Request, labels: Sequence[str] | None
) -> Dataset:
    from scipy.spatial.distance import squareform

    n = (1 + math.isqrt(1 + 8 * len(array))) // 2
    if n * (n - 1) // 2 != len(array) or not len(array):
        raise InputError(
            f"The array has {len(array):,} values, but a condensed matrix of n points has "
            "n(n − 1)/2, such as 3, 6 or 10. Check its length, or read the values as points.",
            [AS_POINTS],
        )
    check_matrix_side(n)
    labels = labels if labels is not None and len(labels) == n else numbered(n)
    matrix = squareform(array.astype(np.float64), checks=False)
    return read_matrix(labels, matrix, f"a condensed matrix ({form})", request)


def read_frame(frame: pd.DataFrame, request: Request, form: str = "a data frame") -> Dataset:
    """As the table that the frame prints as. An index other than 0, 1, 2… is its first column."""
    if frame.empty:
        raise InputError("The data frame is empty. Give at least one row and column.")
    has_index, has_names = (not axis.equals(pd.RangeIndex(len(axis))) for axis in frame.axes)
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    if is_numeric and not has_names and not request.given.keys() & {"features", "label_column"}:
        labels = [cell_text(label) for label in frame.index]
        if (
            not has_index
            or frame.shape[0] != frame.shape[1]
            or set(frame.index) != set(frame.columns)
        ):
            return read_array(frame.to_numpy(np.float64, na_value=np.nan), form, request, labels)
    top = [cell_text(name) for name in frame.columns]
    body = frame.set_axis(range(1, len(top) + 1), axis=1).reset_index(drop=True)
    if all(dtype.kind == "b" for dtype in frame.dtypes):
        body = body.astype(np.float64)
    if has_index:
        top.insert(0, "")
        body = pd.concat(
            [pd.Series([cell_text(label) for label in frame.index], dtype=object), body], axis=1
        )
    table = table_of_frame(top, body, np.arange(len(body) + 1), form)
    # Whole numbers beyond 2⁵³ can be names, and would collide as floats.
    for column, (_, values) in enumerate(body.iloc[:, :3].items()):
        if values.dtype.kind in "iu":
            table.texts[column] = np.array([top[column], *map(cell_text, values)], dtype=object)
    return read_table(replace(table, header=True), request)


def read_sparse(matrix: Any, form: str, request: Request, first_label: int = 0) -> Dataset:
    """An adjacency matrix. Stored zeros are no edges, as everywhere in scipy.sparse."""
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biuf":
        raise InputError(
            "A sparse matrix must have two dimensions and real values. Convert it first."
        )
    height, width = matrix.shape
    check_edges(max(height, width, matrix.nnz // 2))
    if request.given.get("kind") in ("matrix", "points"):
        check_matrix_side(math.isqrt(height * width))
        return read_array(matrix.toarray(), form, request, numbered(height, first_label))
    if height != width:
        raise InputError(
            f"The sparse matrix is {height:,} × {width:,}, and a graph's is square. Read its rows as points.",
            [AS_POINTS],
        )
    entries = matrix.tocoo()
    stored = entries.data != 0
    edges = np.column_stack([entries.row, entries.col])[stored]
    if request.option("kind", "graph") == "pairs":
        raise InputError(
            "A sparse matrix is no list of pairs. Read it as a graph or a matrix.",
            [AS_GRAPH, AS_MATRIX],
        )
    graph = Graph(numbered(height, first_label), edges, entries.data[stored].astype(np.float64))
    return read_listed_graph(graph, form, request)


def read_listed_graph(graph: Graph, form: str, request: Request) -> Dataset:
    """A graph from a source that calls itself one. With a weight for all pairs it is a matrix."""
    from treefit_core.readers.kinds.pairs import has_most_pairs, read_pairs

    n = len(graph.labels)
    varies = graph.weights is not None and not (np.nan_to_num(graph.weights, nan=1.0) == 1).all()
    is_complete = (
        varies and n > 2 and len(graph.edges) >= n * (n - 1) // 2 and has_most_pairs(graph, False)
    )
    guess = "pairs" if is_complete and "weights" not in request.given else "graph"
    if request.given.get("kind", guess) in ("pairs", "matrix") and graph.weights is not None:
        request.guess(
            "kind",
            "pairs",
            "Every pair has a weight, so the weights were taken as a matrix, and not shortened along paths.",
            AS_GRAPH,
        )
        return read_pairs(graph, form, request, named_similarity=False, named_distance=False)
    if request.option("kind", "graph") != "graph":
        raise InputError(
            f"This graph cannot be read as {request.given['kind']}. Read it as a graph.", [AS_GRAPH]
        )
    return read_graph(graph, form, request)


def read_networkx(graph: Any, request: Request) -> Dataset:
    position = {node: at for at, node in enumerate(graph)}
    edges = [
        (position[first], position[second], data) for first, second, data in graph.edges(data=True)
    ]
    nodes = [data for _, data in graph.nodes(data=True)]
    return read_attributed_graph(
        [str(node) for node in graph],
        nodes,
        edges,
        graph.is_directed(),
        "a networkx graph",
        request,
    )


def read_attributed_graph(
    labels: Sequence[str],
    nodes: Sequence[dict[Any, Any]],
    edges: Sequence[tuple[int, int, dict[Any, Any]]],
    directed: bool,
    form: str,
    request: Request,
) -> Dataset:
    """Nodes and edges with attributes, which become the metadata and the weights."""
    plain = [
        {str(name): value for name, value in data.items() if isinstance(value, str | Real)}
        for data in nodes
    ]
    metadata = pd.DataFrame(plain)
    for name in metadata.columns[metadata.dtypes == np.dtype(object)]:
        metadata[name] = metadata[name].map(str, na_action="ignore")
    ends = np.array([edge[:2] for edge in edges], dtype=np.int64).reshape(-1, 2)
    weights = _weights([data for *_, data in edges], request)
    return read_listed_graph(
        Graph(labels, ends, weights, directed, None if metadata.empty else metadata), form, request
    )


def _weights(attributes: Sequence[dict[Any, Any]], request: Request) -> np.ndarray | None:
    numeric = {
        str(name): name
        for data in attributes
        for name, value in data.items()
        if isinstance(value, Real) and name not in ("id", "key")
    }
    ranks = {name: rank for rank, name in enumerate(_WEIGHT_NAMES)}
    request.columns = tuple(sorted(numeric, key=lambda name: ranks.get(name.lower(), len(ranks))))
    if not numeric and "value_column" not in request.given:
        return None
    name = request.option("value_column", next(iter(request.columns), None))
    column_position(name, request, "value_column")
    if len(numeric) > 1 and "value_column" not in request.given:
        others = [
            remedy(f"Use {quoted(other)}", value_column=other) for other in request.columns[1:5]
        ]
        request.note(
            f"Of several numeric edge attributes, {quoted(name)} was taken as the weight.", *others
        )
    try:
        return np.array([data.get(numeric[name], np.nan) for data in attributes], dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"The edge attribute {quoted(name)} is not always a number ({error}). Correct it."
        ) from None
