"""Delimited text as a `Table`. Small files are split in Python, and large ones by pandas."""

import io
import re
import warnings
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from treefit_core.messages import InputError
from treefit_core.readers.limits import check_edges
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import EMPTY, MISSING_MARKS, is_number, is_word
from treefit_core.readers.tables.splitting import (
    BLANKS,
    SEPARATORS,
    find_separator,
    join_split_labels,
    split_rows,
)
from treefit_core.readers.tables.table import (
    Row,
    Table,
    check_cells,
    decimal_of,
    table_of_frame,
    table_of_rows,
)
from treefit_core.readers.tables.titles import without_footer, without_title
from treefit_core.readers.wording import counted, quoted

_LARGE = 500_000  # Characters.
_HEAD_ROWS = 16
_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=([\t;,|])"?[\t;,]*(?=\n)')
_MARKED_LINE = re.compile(r"\n *[#%][^\n]*")
_PLAIN_COMMENT = re.compile(r" *[#%]+(\s|$)| *(##|%%)")
_NETWORKX_DATA = re.compile(
    r" \{(?:[^\n]*?'weight': (?:np\.\w+\()?([^,)}\n]+))?[^\n]*\}$", re.MULTILINE
)
# Before 3.1, pandas' default parser could be off in the last digit.
_EXACT: dict[str, Any] = (
    {"float_precision": "round_trip"}
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    else {}
)


def split_table(text: str, request: Request) -> Table:
    if re.search(r" \{('.*)?\}$", text[:2000], re.MULTILINE):
        text = _NETWORKX_DATA.sub(r" \1", text)
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = find_separator(_sample_lines(text))
    text, comments = _without_comments(text, separator, request)
    form = f"separated by {SEPARATORS[separator]}"
    table = _large_table(text, separator, form, request) if len(text) > _LARGE else None
    if table is None:
        rows = [row for row, _ in split_rows(text, separator)]
        if separator == BLANKS and rows:
            rows = join_split_labels(rows)
        rows = without_title(rows, request)
        if separator == BLANKS and rows:
            rows = join_split_labels(rows)
        table = tidy_table(rows, form, request)
    return replace(table, comments=comments)


def tidy_table(rows: list[Row], form: str, request: Request) -> Table:
    """Rows from the header onwards, without a footer or a margin of empty columns."""
    if rows:
        rows = without_footer(rows, request)
        margin = min(next(at for at, cell in enumerate(cells) if cell) for _, cells in rows)
        rows = [(line, cells[margin:]) for line, cells in rows]
    return table_of_rows(rows, form, request)


def _sample_lines(text: str) -> list[str]:
    """The starts of some lines, after any title."""
    lines = [line[:600] for line in text[:1_000_000].split("\n", 300)[:300] if line.strip()]
    lines = [line for line in lines if not _PLAIN_COMMENT.match(line)] or lines
    return lines[min(len(lines) // 4, 5) :][:40]


def _without_comments(text: str, separator: str, request: Request) -> tuple[str, str]:
    """The text with its comment lines emptied, and those lines.

    A line that starts with # or % is kept if it has the table's shape: labels such as "#1" and
    headers such as "#OTU ID" exist.
    """
    if "#" not in text and "%" not in text:
        return text, ""
    comments: list[str] = []
    text = "\n" + text

    def cells_of(line: str) -> list[str]:
        return next((cells for (_, cells), _ in split_rows(line, separator, strict=False)), [])

    last_line = text[-1_000_000:].rstrip().rpartition("\n")[2]
    first_plain = re.search(r"\n *[^#%\s][^\n]*", text)
    widths = {len(cells_of(line)) for line in (last_line, first_plain[0] if first_plain else "")}

    def replacement(match: re.Match[str]) -> str:
        line = match[0][1:]
        cells = cells_of(line)
        if not _PLAIN_COMMENT.match(line):
            has_values = len(cells) > 1 and not any(map(is_word, cells[1:20]))
            is_above_numbers = (
                separator == BLANKS and first_plain and is_number(first_plain[0].split()[0])
            )
            if has_values or (len(cells) > 1 and len(cells) in widths and not is_above_numbers):
                return match[0]
        elif separator != BLANKS and first_plain and match.end() == first_plain.start():
            below = cells_of(first_plain[0])
            if (
                len(cells) == len(below) > 1
                and any(map(is_number, below))
                and all(map(is_word, cells[1:]))
            ):
                return "\n" + line.lstrip(" #%")  # A header, as numpy.savetxt and SNAP write it.
        if first_plain and match.start() > first_plain.start() and any(map(is_number, cells)):
            among_data.append(line)
        comments.append(line)
        return "\n"

    among_data: list[str] = []
    text = _MARKED_LINE.sub(replacement, text)[1:]
    if among_data:
        request.note(
            f"Skipped {counted(len(among_data), 'comment line')} among the data, such as {quoted(among_data[0])}."
        )
    return text, "\n".join(comments)


def _large_table(text: str, separator: str, form: str, request: Request) -> Table | None:
    """None if the table needs the care of the slower way."""
    height = text.count("\n") + 1
    check_edges(height - 2)
    head = list(islice(split_rows(text, separator), _HEAD_ROWS))
    trial = Request(request.given)  # Its notes count only if this way succeeds.
    rows = without_title([row for row, _ in head], trial)
    if len(rows) < 3:
        return None
    (top_line, top), body_start = head[len(head) - len(rows)]
    last_line = text[text.rfind("\n", 0, len(text) - 9) + 1 :]
    last_rows = [row for row, _ in split_rows(last_line, separator, strict=False)]
    width = max(len(cells) for _, cells in rows + last_rows)
    check_cells(height, width)
    spare = 2  # Room for trailing separators.
    decimal = decimal_of(rows[1:] if width < 1000 else rows[1:3], trial)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            body = pd.read_csv(
                io.BytesIO(text[body_start:].encode()),
                sep=r"\s+" if separator == BLANKS else separator,
                names=range(width + spare),
                converters={0: str.strip, 1: str.strip},  # These may be labels, such as 007.
                na_values=["", "nan", *MISSING_MARKS],
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                decimal="," if decimal == "comma" and separator != "," else ".",
                low_memory=width < 100,
                **_EXACT,
            )
    except ValueError as error:
        if height > 1_000_000:
            raise InputError(
                f"The table cannot be split into columns below line {top_line}: {str(error).strip()}. "
                "Give every row the same number of cells."
            ) from None
        return None
    is_ragged = body.iloc[:, width:].notna().any(axis=None) if width > 1 else True
    has_other_marks = decimal == "comma" and separator == ","
    if is_ragged or has_other_marks or not isinstance(body.index, pd.RangeIndex):
        return None
    lines = top_line + np.arange(len(body) + 1)
    table = table_of_frame(
        top + [""] * (width - len(top)), body.iloc[:, :width], lines, form, decimal
    )
    if not (filled := (table.states != EMPTY).any(axis=1)).all():
        texts = {column: cells[filled] for column, cells in table.texts.items()}
        table = Table(
            table.numbers[filled], table.states[filled], table.top, texts, lines[filled], form
        )
    has_footer = (table.states[-1, 1:] == EMPTY).all() and " " in table.column(0)[-1]
    has_margin = (table.states[:, 0] == EMPTY).all()
    has_split_labels = separator == BLANKS and width > 100 and any(map(is_word, table.column(1, 1)))
    if has_footer or has_margin or has_split_labels:
        return None
    request.notes += trial.notes
    request.in_force |= trial.in_force
    return table
