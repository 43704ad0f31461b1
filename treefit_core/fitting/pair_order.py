"""Pairs of points in order of distance, each packed into one integer."""

import numpy as np

from treefit_core.compiled import kernel

# Distances that differ by less than this many bits of the largest are ties. Rounding noise then
# cannot reorder them, so a result does not depend on the unit of distance.
_RESOLUTION_BITS = 40


def point_bits(n: int) -> int:
    """How many of a code's low bits hold each of its two points."""
    return max((n - 1).bit_length(), 1)


def sorted_pair_codes(distances: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Codes of all pairs, by rising d(x, y) + offsets[x] + offsets[y].

    Ties keep lower-triangle order: (1,0), (2,0), (2,1), (3,0)... A code is the rounded distance,
    then x, then y, so one in-place vectorised sort does all the work.
    """
    n = len(distances)
    bits = point_bits(n)
    largest = float(distances.max() + 2 * offsets.max()) or 1.0
    steps = 2.0 ** min(_RESOLUTION_BITS, 62 - 2 * bits)
    codes = np.empty(n * (n - 1) // 2, dtype=np.int64)
    _fill_codes(distances, offsets, steps / largest, bits, codes)
    codes.sort()
    return codes


def encode_pairs(pairs: np.ndarray, n: int) -> np.ndarray:
    return (pairs[:, 0].astype(np.int64) << point_bits(n)) | pairs[:, 1]


def decode_pairs(codes: np.ndarray, n: int) -> np.ndarray:
    bits = point_bits(n)
    return np.column_stack([codes >> bits, codes]) & ((1 << bits) - 1)


def sorted_pairs(distances: np.ndarray) -> np.ndarray:
    """All pairs as rows (x, y) with x > y, by rising distance."""
    n = len(distances)
    return decode_pairs(sorted_pair_codes(distances, np.zeros(n)), n)


@kernel
def _fill_codes(
    distances: np.ndarray, offsets: np.ndarray, scale: float, bits: int, codes: np.ndarray
) -> None:
    for x in range(len(distances)):
        row, row_codes = distances[x], codes[x * (x - 1) // 2 :]
        for y in range(x):
            step = int((row[y] + offsets[x] + offsets[y]) * scale + 0.5)
            row_codes[y] = (((step << bits) | x) << bits) | y
