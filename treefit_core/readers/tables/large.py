"""Large delimited text, split by pandas' C parser once its first rows have shown its form."""

import warnings
from itertools import islice

import numpy as np
import pandas as pd

from treefit_core.messages import InputError
from treefit_core.readers.limits import check_edges
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import WORD
from treefit_core.readers.tables.splitting import BLANKS, split_line, split_rows
from treefit_core.readers.tables.table import Row, Table, check_cells, decimal_of, table_of_frame
from treefit_core.readers.tables.titles import without_title
from treefit_core.readers.tables.wide import read_cells, wide_table

_HEAD_ROWS = 16
_LABEL_COLUMNS = (0, 1)  # Kept as text, since they may hold labels such as 007 or NA.
_SPARE_COLUMNS = 2  # For trailing separators.
_TOO_TALL_FOR_PYTHON = 1_000_000
_WIDE = 100


def large_table(text: str, separator: str, form: str, request: Request) -> Table | None:
    """None if the table needs the care of the slower way."""
    head = list(islice(split_rows(text, separator), _HEAD_ROWS))
    trial = Request(request.given)  # Its notes count only if this way succeeds.
    rows = without_title([row for row, _ in head], trial)
    if len(rows) < 3:
        return None
    (top_line, top_cells), start = head[len(head) - len(rows)]
    last_row = split_line(text[-1_000_000:].rstrip().rpartition("\n")[2], separator)
    width = max(len(last_row), *(len(cells) for _, cells in rows))
    top = (top_line, top_cells + [""] * (width - len(top_cells)))
    decimal = decimal_of(rows[1 : 3 + 1000 // width], trial)
    if width < 2 or (decimal == "comma" and separator == ","):
        return None
    table = None
    if width >= _WIDE:
        table = wide_table(top, text, start, separator, decimal, form, request.progress)
    table = table or _tall_table(top, text[start:], separator, decimal, form)
    if table is None:
        return None
    table = _without_empty_rows(table)
    has_footer = not table.states[-1, 1:].any() and " " in table.column(0)[-1]
    has_margin = not table.states[:, 0].any()
    has_split_labels = separator == BLANKS and width >= _WIDE and WORD in table.states[1:, 1]
    if has_footer or has_margin or has_split_labels:
        return None
    request.notes += trial.notes
    request.in_force |= trial.in_force
    return table


def _tall_table(top: Row, text: str, separator: str, decimal: str, form: str) -> Table | None:
    """Any columns, of text or numbers."""
    (top_line, cells), height = top, text.count("\n")
    check_edges(height)
    check_cells(height, len(cells))
    columns = range(len(cells) + _SPARE_COLUMNS)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            body = read_cells(
                text.encode(),
                decimal,
                sep=r"\s+" if separator == BLANKS else separator,
                names=columns,
                dtype=dict.fromkeys(_LABEL_COLUMNS, object),
                na_values={column: [""] for column in columns if column not in _LABEL_COLUMNS},
                skipinitialspace=True,
            )
    except ValueError as error:
        if height < _TOO_TALL_FOR_PYTHON:
            return None
        raise InputError(
            f"Counting from line {top_line}, the table cannot be split: {str(error).strip()}. "
            "Give every row the same number of cells."
        ) from None
    if body.iloc[:, len(cells) :].notna().any(axis=None) or not isinstance(
        body.index, pd.RangeIndex
    ):
        return None
    if separator != BLANKS:
        for column in _LABEL_COLUMNS:
            body[column] = body[column].str.strip()
    lines = top_line + np.arange(len(body) + 1)
    return table_of_frame(cells, body.iloc[:, : len(cells)], lines, form, decimal)


def _without_empty_rows(table: Table) -> Table:
    filled = table.states.any(axis=1)
    if filled.all():
        return table
    texts = {column: cells[filled] for column, cells in table.texts.items()}
    numbers, states, lines = table.numbers[filled], table.states[filled], table.lines[filled]
    return Table(numbers, states, table.top, texts, lines, table.form)
