"""Lines that are no part of a table: titles, a row of units, totals and remarks."""

import re
from collections import Counter
from collections.abc import Sequence

from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import is_number, is_word, parse_cell
from treefit_core.readers.tables.table import Row
from treefit_core.readers.wording import counted, quoted

_LONGEST_TITLE = 12
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)
_CAPTION = re.compile(r"(table ?[0-9]*|notes?|sources?)[.:] ", re.IGNORECASE)


def without_title(rows: list[Row], request: Request) -> list[Row]:
    """The rows from the header, or else the first row of data, onwards."""
    count = 0
    while count < min(_LONGEST_TITLE, len(rows) - 2) and _is_title(
        [cells for _, cells in rows[count : count + 40]]
    ):
        count += 1
    _note_skipped(rows[:count], "above the table", request)
    return rows[count:]


def without_units(rows: list[Row], request: Request) -> list[Row]:
    """A second header, with no numbers and no label of its own, gives units or types."""
    if len(rows) < 4:
        return rows
    header, second, *below = (cells for _, cells in rows[:40])
    has_label = is_word(second[0]) and not second[0].startswith(("(", "[", "#"))
    if has_label or len(second) < 2 or any(map(is_number, second)) or not _heads(header, below):
        return rows
    _note_skipped(rows[1:2], "under the header", request)
    return rows[:1] + rows[2:]


def without_totals(rows: list[Row], request: Request) -> list[Row]:
    label, header = rows[-1][1][0], rows[0][1]
    if len(rows) > 3 and _SUMMARY.fullmatch(label) and header[-1] == label:
        # A point of that name would be at 0 from itself; the totals of a matrix end in their sum.
        width = len(rows[-1][1])
        first, last = (parse_cell(cell)[0] for cell in (rows[1][1][:2][-1], rows[-1][1][-1]))
        if last > 0 and not first > 0 and all(len(cells) == width for _, cells in rows[1:]):
            request.note(f"Skipped the row and the column {quoted(label)}, which sum up the table.")
            return [(line, cells[:-1]) for line, cells in rows[:-1]]
    is_a_point = label in rows[0][1] or any(label in cells[:2] for _, cells in rows[:-1])
    if (
        len(rows) < 3
        or not _SUMMARY.fullmatch(label)
        or is_a_point
        or any(map(is_word, rows[-1][1][1:]))
    ):
        return rows
    _note_skipped(rows[-1:], "that sums up the table", request)
    return rows[:-1]


def without_footer(rows: list[Row], request: Request) -> list[Row]:
    """A lone cell of several words under full rows is a remark, as is all from a caption on."""
    for at in range(len(rows) - 1, max(1, len(rows) - _LONGEST_TITLE), -1):
        cells = rows[at][1]
        if len(cells) > 1 and all(map(is_number, cells[1:])):
            break
        if _CAPTION.match(cells[0]) and any(map(is_number, rows[at - 1][1])):
            _note_skipped(rows[at:], "below the table", request)  # It may hold separators.
            return rows[:at]
    end = len(rows)
    while end > 2 and len(rows[end - 1][1]) == 1 and " " in rows[end - 1][1][0]:
        end -= 1
    is_upper_triangle = len(rows[0][1]) > len(rows[end - 1][1]) == 2
    has_blank_half = "" in rows[end - 1][1][1:2]
    if is_upper_triangle or has_blank_half or len(rows[end - 1][1]) == 1:
        return rows
    _note_skipped(rows[end:], "below the table", request)
    return rows[:end]


def _note_skipped(rows: Sequence[Row], where: str, request: Request) -> None:
    if rows:
        text = quoted(" ".join(filter(None, rows[0][1])))
        request.note(f"Skipped {counted(len(rows), 'line')} {where}, starting with {text}.")


def _is_title(rows: Sequence[list[str]]) -> bool:
    """Whether the first of these rows is neither data nor the header of the others."""
    first, widths = rows[0], [len(cells) for cells in rows]
    wide = next(at for at, width in enumerate(widths) if width >= max(widths) - 1)
    if 0 < wide < len(rows) - 1 and _heads(rows[wide], rows[wide + 1 :]):
        return True
    if widths[0] == max(widths) > 1 and sum(map(bool, first)) > 1 and _heads(first, rows[2:]):
        # It is the header, unless it only groups the columns or the next row names the points.
        is_grouping = len(set(first)) < len(first) or "" in first[1:]
        next_names_rows = len(rows) > 3 and all(cells[0] in rows[1] for cells in rows[2:])
        return _heads(rows[1], rows[2:]) and (is_grouping or next_names_rows)
    above_header = _heads(rows[1], rows[2:])
    if sum(map(bool, first)) == 1:
        if widths[:3] == [1, 2, 3] and not is_word(rows[1][1]):
            return False  # The tip of a lower triangle.
        above_two_columns = widths[0] == 1 and set(widths[1:]) == {2}
        return max(widths) > widths[0] + 1 or above_two_columns or above_header
    if not any(map(is_word, first[1:])):
        return False
    if above_header:
        return True
    usual_width, count = Counter(widths[1:]).most_common(1)[0]
    is_rectangle = count > max(1, len(rows) // 2)
    names_a_row = any(cells[0] in first for cells in rows[1:] if cells[0])
    fits = usual_width - 1 <= widths[0] <= max(widths[1:])
    return is_rectangle and not names_a_row and not fits


def _heads(row: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a row has words, and no numbers, over columns that hold numbers."""
    data = max(below[-1], below[0], key=len)
    pairs = list(zip(row[:50], data, strict=False))[len(data) > 1 :]
    over_numbers = [cell for cell, under in pairs if is_number(under)]
    has_words = sum(map(is_word, over_numbers)) > len(over_numbers) / 2
    return has_words and not any(map(is_number, over_numbers))
