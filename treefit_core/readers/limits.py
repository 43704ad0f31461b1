"""The sizes that are refused, before the memory is spent."""

from treefit_core.dataset import MAX_POINTS
from treefit_core.messages import InputError
from treefit_core.readers.wording import remedy

MAX_EDGES = 20_000_000
MAX_UNPACKED_BYTES = 2 * 10**9
SUGGESTED_SAMPLE = 2_000


def check_points(count: int) -> None:
    """For input whose points can be sampled before their distances are computed."""
    if count > MAX_POINTS:
        raise InputError(
            f"There are {count:,} points, and a distance matrix may have at most {MAX_POINTS:,}. "
            "Take a sample of them.",
            [remedy(f"Take a sample of {SUGGESTED_SAMPLE:,}", sample=SUGGESTED_SAMPLE)],
        )


def check_matrix_side(count: int) -> None:
    """For input that is itself a dense matrix, and so cannot be sampled first."""
    if count > MAX_POINTS:
        raise InputError(
            f"The matrix claims {count:,} points, and at most {MAX_POINTS:,} can be read. "
            "Check that count, or save a matrix of fewer points."
        )


def check_edges(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(
            f"The input lists or claims {count:,} edges, nodes or rows, and at most "
            f"{MAX_EDGES:,} can be read. Give a smaller part of it."
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The content is larger than {MAX_UNPACKED_BYTES / 1e9:g} GB when unpacked, "
            "which is the limit. Give a smaller part of the data."
        )
