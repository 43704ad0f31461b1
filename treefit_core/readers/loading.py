"""`load`: anything that holds distances, as a `Dataset`."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers import objects
from treefit_core.readers.content import read_file, read_stream
from treefit_core.readers.formats.detect import read_content
from treefit_core.readers.kinds.tree import read_tree
from treefit_core.readers.options import checked_options
from treefit_core.readers.request import Request
from treefit_core.tree import Tree
from treefit_core.work import OnProgress, Progress, silent


def load(
    source: Any, *, name: str | None = None, progress: OnProgress = silent, **options: Any
) -> Dataset:
    """Read distances from a file or from memory. The format is detected from the content.

    Parameters
    ----------
    source : a path, bytes, a binary file, an array (square, condensed, or one point a row), a
        DataFrame, a networkx graph, a sparse adjacency matrix, a `Tree`, or a `Dataset`, which is
        returned as it is unless a sample is asked for.
    name : a title. By default, the file's name.
    options : see `treefit_core.readers.options.OPTIONS`. Every guess is a note in `notes`, whose
        `remedies` hold the options that choose otherwise.

    Raises
    ------
    InputError : for any input that cannot be read. It may carry `remedies` too.

    >>> data = load(b",a,b,c\\na,0,3,4\\nb,3,0,5\\nc,4,5,0")
    >>> data.labels, float(data.distances[1, 2])
    (('a', 'b', 'c'), 5.0)
    """
    request = Request(checked_options(options), name or _name_of(source), progress)
    if isinstance(source, Dataset):
        return _sampled(source, request)
    progress(Progress(0.0, f"Reading {request.name}"))
    if isinstance(source, str | os.PathLike):
        return read_content(read_file(source), request)
    if isinstance(source, bytes | bytearray | memoryview):
        return read_content(bytes(source), request)
    if isinstance(source, pd.Series) and source.index.nlevels == 2:
        source = source.to_frame("value" if source.name is None else source.name)
    if isinstance(source, pd.DataFrame):
        return objects.read_frame(source, request)
    if isinstance(source, Tree):
        return read_tree(source.labels, source.parents, source.lengths, "a tree", request)
    # Whoever holds such an object has imported its library already.
    if "networkx" in sys.modules and isinstance(source, sys.modules["networkx"].Graph):
        return objects.read_networkx(source, request)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        return objects.read_sparse(source, "a sparse adjacency matrix", request)
    if callable(getattr(source, "read", None)) and not hasattr(source, "shape"):
        return read_content(read_stream(source), request)
    return objects.read_array(_as_array(source), "an array", request, _ids_of(source))


def _name_of(source: Any) -> str:
    path = source if isinstance(source, str | os.PathLike) else None
    if hasattr(source, "read") and isinstance(getattr(source, "name", None), str):
        path = source.name
    return Path(os.fsdecode(path)).name if path else "data"


def _ids_of(source: Any) -> list[str] | None:
    """The labels of a scikit-bio DistanceMatrix."""
    ids = getattr(source, "ids", None)  # A masked array has a method of this name.
    return [str(label) for label in ids] if isinstance(ids, tuple | list) else None


def _as_array(source: Any) -> np.ndarray:
    if isinstance(source, np.ma.MaskedArray) and source.dtype.kind in "biuf":
        return np.ma.filled(source.astype(np.float64), np.nan)
    try:
        array = np.asarray(source.data if _ids_of(source) else source)
        if array.ndim:
            return array.astype(np.float64) if array.dtype == object else array
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"This {type(source).__name__} cannot be read as distances. Give a path, bytes, an array "
        "of numbers with rows of equal length, a DataFrame, a networkx graph or a sparse matrix."
    )


def _sampled(data: Dataset, request: Request) -> Dataset:
    if "sample" not in request.given:
        return data
    _, kept = request.choose_points(data.labels)
    if len(kept) == data.n:
        return data
    return replace(data.subset(kept, request.notes[-1]), sampled_from=data.sampled_from or data.n)
