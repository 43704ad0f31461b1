"""A grid of cells, before anything is known about headers, labels or meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
import pandas as pd

from treefit_core.dataset import MAX_POINTS
from treefit_core.messages import InputError
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import (
    EMPTY,
    NUMBER,
    cell_text,
    choose_decimal,
    parse_cells,
    unguard_formula,
)
from treefit_core.readers.wording import quoted

Row = tuple[int, list[str]]
"""A line number and the cells on that line, without the empty ones at its end."""

_MAX_CELLS = (MAX_POINTS + 2) ** 2
_MAX_TEXT_CELLS = 50_000_000  # A cell costs several times more as text than as a number.


@dataclass(frozen=True)
class Table:
    """Every cell's value and state, and its text where that may be a label.

    `top` is the text of the first row. `texts` has whole columns: all of them in a small table,
    and in a large one those that are not plain numbers. `header` is None if the source cannot tell.
    """

    numbers: np.ndarray
    states: np.ndarray
    top: list[str]
    texts: dict[int, np.ndarray]
    lines: np.ndarray
    form: str
    header: bool | None = None
    comments: str = ""

    @property
    def height(self) -> int:
        return self.numbers.shape[0]

    @property
    def width(self) -> int:
        return self.numbers.shape[1]

    def column(self, column: int, first_row: int = 0) -> np.ndarray:
        if column in self.texts:
            return self.texts[column][first_row:]
        below = map(cell_text, self.numbers[1:, column].tolist())
        return np.array([self.top[column], *below], dtype=object)[first_row:]

    def labels(self, column: int, first_row: int = 0) -> list[str]:
        return [unguard_formula(text) for text in self.column(column, first_row)]

    def column_names(self, has_header: bool) -> tuple[str, ...]:
        """Distinct names: the header's, or "column 3" where it has none."""
        names: dict[str, None] = {}
        for number, text in enumerate(self.top, 1):
            name = unguard_formula(text) if has_header and text else f"column {number}"
            while name in names:
                name += f" (column {number})"
            names[name] = None
        return tuple(names)

    def with_corner(self) -> "Table":
        """The table with an empty cell before its header, if that is left out as by R."""
        if (
            self.height < 2
            or not self.top[0]
            or self.top[-1]
            or (self.states[1:, -1] != EMPTY).mean() <= 0.5
        ):
            return self
        numbers, states = self.numbers.copy(), self.states.copy()
        numbers[0], states[0] = np.roll(numbers[0], 1), np.roll(states[0], 1)
        top = ["", *self.top[:-1]]
        texts = {
            at: np.concatenate([[top[at]], text[1:]], dtype=object)
            for at, text in self.texts.items()
        }
        return replace(self, numbers=numbers, states=states, top=top, texts=texts)

    def with_columns(self, columns: list[int]) -> "Table":
        """Only these columns, in this order."""
        return replace(
            self,
            numbers=self.numbers[:, columns],
            states=self.states[:, columns],
            top=[self.top[column] for column in columns],
            texts={
                at: self.texts[column] for at, column in enumerate(columns) if column in self.texts
            },
        )

    def not_a_number(self, row: int, column: int) -> str:
        """The start of a message on a cell that should have been a number."""
        text = quoted(self.column(column)[row])
        return f"Line {self.lines[row]}, column {column + 1} holds {text}, which is not a number."

    def metadata(self, columns: dict[str, int], first_row: int) -> pd.DataFrame:
        """Named columns to colour by: numbers where all are numbers, and text otherwise."""
        frame = {}
        for name, column in columns.items():
            states = self.states[first_row:, column]
            if states.max() == NUMBER:
                frame[name] = pd.Series(self.numbers[first_row:, column])
            else:
                frame[name] = pd.Series(self.labels(column, first_row)).mask(states == EMPTY)
        return pd.DataFrame(frame)


def check_cells(height: int, width: int, as_text: bool = False) -> None:
    limit = _MAX_TEXT_CELLS if as_text else _MAX_CELLS
    if height * width > limit:
        raise InputError(
            f"The table has {height:,} rows of up to {width:,} cells, and the limit is {limit:,} "
            "cells. Remove stray cells, or give a smaller part of it."
        )


def table_of_rows(rows: Sequence[Row], form: str, request: Request) -> Table:
    if not rows:
        raise InputError("The input is empty, or holds only comments. Give a file with data in it.")
    width = max(len(cells) for _, cells in rows)
    check_cells(len(rows), width, as_text=True)
    grid = np.full((len(rows), width), "", dtype=object)
    for row, (_, cells) in enumerate(rows):
        grid[row, : len(cells)] = cells
    numbers, states = parse_cells(grid, decimal_of(rows, request))
    lines = np.array([line for line, _ in rows])
    return Table(numbers, states, list(grid[0]), dict(enumerate(grid.T)), lines, form)


def decimal_of(rows: Sequence[Row], request: Request) -> str:
    cells = chain.from_iterable(cells for _, cells in reversed(rows))
    return choose_decimal(islice(cells, 50_000), request)


def table_of_frame(
    top: Sequence[str], body: pd.DataFrame, lines: np.ndarray, form: str, decimal: str = "point"
) -> Table:
    """A first row of text over typed columns. Numeric columns are never turned into text."""
    shape = (len(body) + 1, len(top))
    is_numeric = np.array([dtype.kind in "iuf" for dtype in body.dtypes], dtype=bool)
    numbers = np.empty(shape, order="F")
    for column, (_, values) in enumerate(body.items()):
        if is_numeric[column]:
            numbers[1:, column] = values.to_numpy(np.float64, na_value=np.nan)
    states = np.where(np.isnan(numbers), np.uint8(EMPTY), np.uint8(NUMBER))
    numbers[0], states[0] = parse_cells(np.array(top, dtype=object), decimal)
    texts = {}
    for column in np.flatnonzero(~is_numeric).tolist():
        values = body.iloc[:, column].to_numpy(object)
        if pd.api.types.infer_dtype(values, skipna=False) != "string":
            values = np.array([cell_text(value) for value in values], dtype=object)
        texts[column] = np.concatenate([np.array(top[column : column + 1], dtype=object), values])
        numbers[1:, column], states[1:, column] = parse_cells(values, decimal)
    return Table(numbers, states, list(top), texts, lines, form)
