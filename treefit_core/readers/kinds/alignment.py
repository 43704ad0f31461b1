"""Aligned sequences: the distance between two is the share of sites at which they differ."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.repairs import settle_missing
from treefit_core.readers.kinds.triangle_inequality import check_triangles
from treefit_core.readers.request import Request
from treefit_core.readers.wording import counted, quoted, remedy
from treefit_core.work import Progress

_BASES = b"ACGT"
_AMINO_ACIDS = b"ACDEFGHIKLMNPQRSTVWY"
_NOT_A_RESIDUE = re.compile(r"[^A-Za-z?*.~\-]")


def join_blocks(blocks: Iterable[tuple[str, str]], same: str = "") -> tuple[list[str], list[str]]:
    """Whole sequences from interleaved pieces. `same` stands for the first sequence's residue."""
    pieces = defaultdict(list)
    for label, piece in blocks:
        pieces[label].append(piece)
    sequences = ["".join(parts) for parts in pieces.values()]
    for at, sequence in enumerate(sequences):
        if same and same in sequence and len(sequence) == len(sequences[0]):
            pairs = zip(sequence, sequences[0], strict=True)
            sequences[at] = "".join(first if own == same else own for own, first in pairs)
    return list(pieces), sequences


def read_alignment(
    labels: Sequence[str], sequences: Sequence[str], form: str, request: Request
) -> Dataset:
    """Gaps and ambiguity codes are left out for each pair that they touch."""
    _check_aligned(labels, sequences)
    size = f"{counted(len(labels), 'sequence')} of {counted(len(sequences[0]), 'site')}"
    labels, kept = request.choose_points(labels)
    joined = "".join(sequences[at] for at in kept).upper().encode()
    nucleotides = sum(map(joined.count, b"ACGTUN"))
    letters = len(joined.translate(None, b"?*.~-X"))
    is_protein = nucleotides < 0.9 * letters and any(map(joined.count, b"EFILPQ"))
    alphabet = _AMINO_ACIDS if is_protein else _BASES
    joined = joined if is_protein else joined.replace(b"U", b"T")
    if unclear := len(joined.translate(None, alphabet)):
        request.note(f"Gaps and ambiguity codes ({unclear:,} in all) were left out pair by pair.")

    residues = np.frombuffer(joined, dtype=np.uint8).reshape(len(labels), -1)
    distances = _p_distances(residues, alphabet, request)
    if (correction := request.option("correction", "none")) == "jukes-cantor":
        limit = 1 - 1 / len(alphabet)
        with np.errstate(divide="ignore"):
            distances = -limit * np.log1p(-np.minimum(distances / limit, 1.0))
    np.fill_diagonal(distances, 0.0)
    if np.isnan(distances).any():
        request.note("Some pairs have no site at which both are known, and so no distance.")
    uncorrected = [remedy("Use p-distances", correction="none")] * (correction != "none")
    distances, kept = settle_missing(labels, distances, request, *uncorrected)
    labels = [labels[at] for at in kept]
    measure = "p-distances" if correction == "none" else "Jukes–Cantor distances"
    residue = "protein" if is_protein else "nucleotide"
    read_as = f"a {residue} alignment ({form}) of {size}, with {measure}"
    return request.dataset(
        "alignment",
        labels,
        distances,
        read_as,
        known_metric=check_triangles(labels, distances, request),
    )


def _check_aligned(labels: Sequence[str], sequences: Sequence[str]) -> None:
    if not any(sequences):
        raise InputError("The file holds no sequences. Give an alignment with residues in it.")
    usual = Counter(map(len, sequences)).most_common(1)[0][0]
    for label, sequence in zip(labels, sequences, strict=True):
        if odd := _NOT_A_RESIDUE.search(sequence):
            raise InputError(
                f"The sequence {quoted(label)} has {quoted(odd[0])} at site {odd.end():,}, which "
                f"is no residue or gap. Remove it."
            )
        if len(sequence) != usual:
            raise InputError(
                f"The sequences are not aligned: {quoted(label)} has the length {len(sequence):,}, "
                f"and others {usual:,}. Align them first, with MAFFT or MUSCLE for example."
            )


def _p_distances(residues: np.ndarray, alphabet: bytes, request: Request) -> np.ndarray:
    """Counts come from products of 0/1 matrices, which are exact. NaN where no site is shared."""
    n, length = residues.shape
    compared, differing = np.zeros((n, n)), np.zeros((n, n))
    is_known = np.isin(np.arange(256), list(alphabet))
    step = max(256, 4_000_000 // n)
    for start in range(0, length, step):
        request.progress(Progress(start / length, "Comparing sequences"))
        sites = residues[:, start : start + step]
        is_constant = (sites == sites[0]).all(axis=0)
        compared += is_known[sites[0, is_constant]].sum()
        sites = sites[:, ~is_constant]
        shared = _pair_counts(is_known[sites])
        compared += shared
        differing += shared
        for letter in alphabet:
            differing -= _pair_counts(sites == letter)
    with np.errstate(invalid="ignore"):
        return np.divide(differing, compared, out=differing)


def _pair_counts(marks: np.ndarray) -> np.ndarray:
    ones = marks.astype(np.float32)
    return ones @ ones.T
