"""Aligned sequences in FASTA, Clustal, Stockholm or PHYLIP form."""

import re

from treefit_core.dataset import Dataset
from treefit_core.readers.kinds.alignment import join_blocks, read_alignment
from treefit_core.readers.request import Request

_RESIDUES = re.compile(r"[A-Za-z?*.~\-\s]*")


def read_fasta(text: str, request: Request) -> Dataset | None:
    """The label is the whole line after the >. None for a table that merely starts with one."""
    _, *records = re.split(r"\n[ \t]*>", "\n" + re.sub(r"(?m)^[;#].*", "", text))
    entries = [record.partition("\n") for record in records]
    if (
        not entries
        or re.match(r"\s*\t>.*\t", text)  # A header after an empty corner.
        or re.search(r"[,;\t ][0-9]", entries[0][2][:200])
        or (not entries[0][2].strip() and re.search(r"[,;\t][0-9]", entries[0][0]))
    ):
        return None
    sequences = ["".join(residues.split()) for *_, residues in entries]
    return read_alignment([label.strip() for label, *_ in entries], sequences, "FASTA", request)


def read_clustal(text: str, request: Request) -> Dataset:
    """Blocks of "name residues" lines under a banner, which is Stockholm's layout too."""
    lines = text.lstrip().partition("\n//")[0].split("\n")[1:]
    rows = [line.split() for line in lines if line[:1].strip() and not line.startswith("#")]
    blocks = [(row[0], row[1]) for row in rows if len(row) > 1]
    return read_alignment(
        *join_blocks(blocks), "Stockholm" if text.lstrip()[0] == "#" else "Clustal", request
    )


def read_phylip_alignment(
    text: str, skip: int, n: int, length: int, request: Request
) -> Dataset | None:
    """The text after `skip` lines, interleaved or sequential. None if it is no such alignment."""
    body = text.split("\n", skip)[-1]
    if not re.match(r"\s*\S.*[A-Za-z?-]{4}", body[:300]) or not 0 < n * length <= len(body):
        return None
    lines = [line for line in body.split("\n") if line.strip()]
    if len(lines) % n:
        return None
    each = len(lines) // n
    interleaved = [lines[at::n] for at in range(n)]
    sequential = [lines[at * each : (at + 1) * each] for at in range(n)]
    for groups in (interleaved, sequential):
        for is_strict in (False, True):
            names = [first[:10] if is_strict else first.split()[0] for first, *_ in groups]
            rests = [
                "".join(group).split(name, 1)[1] for name, group in zip(names, groups, strict=True)
            ]
            sequences = ["".join(rest.split()) for rest in rests]
            if all(
                len(sequence) == length and _RESIDUES.fullmatch(sequence) for sequence in sequences
            ):
                return read_alignment(
                    [name.strip() for name in names], sequences, "PHYLIP", request
                )
    return None
