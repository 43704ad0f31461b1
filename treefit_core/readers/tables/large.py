"""Large delimited text, split by pandas' C parser once its first rows have shown its form."""

import io
import warnings
from itertools import islice

import numpy as np
import pandas as pd

from treefit_core.messages import InputError
from treefit_core.readers.limits import check_edges
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import EMPTY, MISSING_MARKS, WORD
from treefit_core.readers.tables.splitting import BLANKS, split_line, split_rows
from treefit_core.readers.tables.table import Table, check_cells, decimal_of, table_of_frame
from treefit_core.readers.tables.titles import without_title

_HEAD_ROWS = 16
_LABEL_COLUMNS = (0, 1)  # Kept as text, since they may hold labels such as 007 or NA.
_SPARE_COLUMNS = 2  # For trailing separators.
_TOO_TALL_FOR_PYTHON = 1_000_000
# Before 3.1, pandas' default parser could be off in the last digit.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)


def large_table(text: str, separator: str, form: str, request: Request) -> Table | None:
    """None if the table needs the care of the slower way."""
    height = text.count("\n")
    check_edges(height - 1)
    head = list(islice(split_rows(text, separator), _HEAD_ROWS))
    trial = Request(request.given)  # Its notes count only if this way succeeds.
    rows = without_title([row for row, _ in head], trial)
    if len(rows) < 3:
        return None
    (top_line, top), body_start = head[len(head) - len(rows)]
    last_row = split_line(text[-1_000_000:].rstrip().rpartition("\n")[2], separator)
    width = max(len(last_row), *(len(cells) for _, cells in rows))
    check_cells(height, width)
    decimal = decimal_of(rows[1 : 3 + 1000 // width], trial)
    if width < 2 or (decimal == "comma" and separator == ","):
        return None
    try:
        body = _read_body(text[body_start:].encode(), separator, width, decimal)
    except ValueError as error:
        if height < _TOO_TALL_FOR_PYTHON:
            return None
        raise InputError(
            f"Counting from line {top_line}, the table cannot be split: {str(error).strip()}. "
            "Give every row the same number of cells."
        ) from None
    if body.iloc[:, width:].notna().any(axis=None) or not isinstance(body.index, pd.RangeIndex):
        return None
    top += [""] * (width - len(top))
    lines = top_line + np.arange(len(body) + 1)
    table = _without_empty_rows(table_of_frame(top, body.iloc[:, :width], lines, form, decimal))
    has_footer = not table.states[-1, 1:].any() and " " in table.column(0)[-1]
    has_margin = not table.states[:, 0].any()
    has_split_labels = separator == BLANKS and width > 100 and WORD in table.states[1:, 1]
    if has_footer or has_margin or has_split_labels:
        return None
    request.notes += trial.notes
    request.in_force |= trial.in_force
    return table


def _read_body(content: bytes, separator: str, width: int, decimal: str) -> pd.DataFrame:
    columns = range(width + _SPARE_COLUMNS)
    # Marks in a narrow table go the slow way, which tells them from empty cells and keeps them.
    marks = ["", "nan", *MISSING_MARKS] if width > 100 else [""]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        body = pd.read_csv(
            io.BytesIO(content),
            sep=r"\s+" if separator == BLANKS else separator,
            names=columns,
            dtype=dict.fromkeys(_LABEL_COLUMNS, object),
            na_values={column: marks for column in columns if column not in _LABEL_COLUMNS},
            keep_default_na=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            decimal="," if decimal == "comma" else ".",
            low_memory=width < 100,
            **({} if _IS_EXACT else {"float_precision": "round_trip"}),
        )
    if separator != BLANKS:
        for column in _LABEL_COLUMNS:
            body[column] = body[column].str.strip()
    return body


def _without_empty_rows(table: Table) -> Table:
    filled = (table.states != EMPTY).any(axis=1)
    if filled.all():
        return table
    texts = {column: cells[filled] for column, cells in table.texts.items()}
    numbers, states, lines = table.numbers[filled], table.states[filled], table.lines[filled]
    return Table(numbers, states, table.top, texts, lines, table.form)
