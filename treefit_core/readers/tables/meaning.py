"""Deciding what a table holds: a matrix, pairs, edges or points."""

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.matrix import condensed_side, read_condensed, read_square
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import NUMBER, WORD
from treefit_core.readers.tables.matrix_layout import find_matrix, refuse_broken_matrix
from treefit_core.readers.tables.pair_list import (
    could_be_edges,
    find_pairs,
    has_source_and_target,
    read_pair_list,
)
from treefit_core.readers.tables.point_table import read_point_table
from treefit_core.readers.tables.table import Table
from treefit_core.readers.wording import AS_GRAPH, AS_MATRIX, AS_POINTS, counted


def read_table(table: Table, request: Request) -> Dataset:
    kind, header = request.given.get("kind"), request.given.get("header", table.header)
    if not header and _is_condensed(table, request):
        return read_condensed(table.numbers.ravel(), table.form, request)
    if kind == "matrix" or (kind in (None, "graph") and not has_source_and_target(table)):
        insist = kind == "matrix" or (kind == "graph" and table.width > 4)
        if layout := find_matrix(table, header, insist):
            request.option("header", layout.has_header)
            request.notes += layout.notes
            return read_square(layout.labels, layout.matrix, table.form, request)
    if kind == "matrix":
        raise InputError(
            f"The table has {counted(table.height, 'row')} and {counted(table.width, 'column')}, "
            "and its numbers form neither a square nor a triangle. Look for a missing row or "
            "cell, or read it as something else.",
            [AS_POINTS, AS_GRAPH],
        )
    if kind is None and table.width > 3:
        refuse_broken_matrix(table)
    if table.width > 3 and header is not False and (table.states[0, :-1] == WORD).all():
        table = table.with_corner()
    if kind != "points" and (found := find_pairs(table, header, insist=kind is not None)):
        return read_pair_list(table, found, request)
    if kind not in (None, "points"):
        raise InputError(
            "Pairs and edges need rows with two columns for their ends. Check the separator.",
            [AS_POINTS],
        )
    has_numbers = table.states == NUMBER
    if kind is None and has_numbers.any(axis=0).sum() == has_numbers.any(axis=1).sum() > 1:
        request.note(
            "The numbers form a square, but not a symmetric one with a zero diagonal, so each row "
            "was taken as a point.",
            AS_MATRIX,
            AS_GRAPH,
        )
    elif kind is None and could_be_edges(table):
        request.note(
            "Each row was taken as a point, though two columns could be the ends of an edge.",
            AS_GRAPH,
        )
    request.option("kind", "points")
    return read_point_table(table, header, request)


def _is_condensed(table: Table, request: Request) -> bool:
    """Whether a lone row or column of numbers is the output of scipy's `pdist`, saved as text."""
    if min(table.height, table.width) > 1 or (table.states != NUMBER).any():
        return False
    n, kind = condensed_side(table.numbers.size), request.given.get("kind")
    if n < 3 or kind is not None:
        return n >= 3 and kind == "matrix"
    if n == 3 or (table.numbers < 0).any():  # One row of three numbers is as likely an edge.
        return False
    request.note(
        f"The {table.numbers.size:,} numbers were taken as a condensed matrix of {n:,} points: "
        "the upper triangle, row by row.",
        AS_POINTS,
    )
    return True
