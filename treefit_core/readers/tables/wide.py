"""Long rows of a label and then only numbers, which is what a large matrix is.

pandas spends more on thousands of columns than on their numbers. So each band of rows is handed
to it as one long column, and the bands are spread over threads.
"""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd

from treefit_core.readers.tables.cells import EMPTY, MISSING_MARKS, NUMBER, parse_cells
from treefit_core.readers.tables.splitting import BLANKS, split_first_cell
from treefit_core.readers.tables.table import Row, Table, check_cells
from treefit_core.work import OnProgress, run_each

_BAND = 2_000_000  # Characters.
# Before 3.1, pandas' default parser could be off in the last digit.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)


class _NotNumbers(Exception):
    """A band holds something that needs a more careful reader."""


def read_cells(content: bytes, decimal: str, **options: object) -> pd.DataFrame:
    """`pandas.read_csv`, exact, and with no guesses at what is blank or missing."""
    return pd.read_csv(
        io.BytesIO(content),
        keep_default_na=False,
        skip_blank_lines=False,
        decimal="," if decimal == "comma" else ".",
        **({} if _IS_EXACT else {"float_precision": "round_trip"}),
        **options,
    )


def wide_table(
    top: Row, text: str, start: int, separator: str, decimal: str, form: str, progress: OnProgress
) -> Table | None:
    """The first row and the text from `start`. None if any row is not a label and numbers."""
    spans, width = list(_line_spans(text, start)), len(top[1])
    check_cells(len(spans) + 1, width)
    numbers = np.empty((len(spans) + 1, width))
    states = np.empty(numbers.shape, dtype=np.uint8)
    labels = np.empty(len(numbers), dtype=object)

    def read_band(rows: range) -> None:
        rests = []
        for row in rows:
            labels[row], rest = split_first_cell(text[slice(*spans[row - 1])], separator)
            rests.append(
                " ".join(rest.split()) if separator == BLANKS else rest.rstrip(separator + " ")
            )
        band = slice(rows.start, rows.stop)
        _parse_rows(rests, separator, decimal, numbers[band, 1:])
        states[band, 1:] = np.where(np.isnan(numbers[band, 1:]), np.uint8(EMPTY), np.uint8(NUMBER))

    step = _BAND * len(spans) // len(text) + 1
    bands = [range(row, min(row + step, len(numbers))) for row in range(1, len(numbers), step)]
    try:
        run_each(read_band, bands, "Reading the table", progress)
    except _NotNumbers:
        return None
    line, cells = top
    labels[0] = cells[0]
    numbers[0], states[0] = parse_cells(np.array(cells, dtype=object), decimal)
    numbers[:, 0], states[:, 0] = parse_cells(labels, decimal)
    return Table(numbers, states, cells, {0: labels}, line + np.arange(len(numbers)), form)


def _line_spans(text: str, start: int) -> Iterator[tuple[int, int]]:
    while start < len(text):
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        yield start, end
        start = end + 1


def _parse_rows(rows: list[str], separator: str, decimal: str, out: np.ndarray) -> None:
    """Fill `out` from the left, and with NaN beyond the end of each row."""
    lengths = np.array([row.count(separator) + 1 for row in rows])
    try:
        values = read_cells(
            separator.join(["0", *rows, "0"]).encode(),  # The zeros keep empty cells at the ends.
            decimal,
            lineterminator=separator,
            sep="\x1f",  # Any character that is not there.
            names=[0],
            dtype=np.float64,
            na_values=["", "nan", *MISSING_MARKS],
        )[0].to_numpy()[1:-1]
    except ValueError:
        raise _NotNumbers from None
    if len(values) != lengths.sum() or lengths.max() > out.shape[1]:
        raise _NotNumbers
    if len(values) == out.size:
        out[:] = values.reshape(out.shape)
    else:
        out[:] = np.nan
        out[np.arange(out.shape[1]) < lengths[:, None]] = values
