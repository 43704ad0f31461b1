"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
import re
from typing import Any

from treefit_core.messages import InputError
from treefit_core.readers.formats.archive import is_zip, open_zip
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import cell_text
from treefit_core.readers.tables.delimited import tidy_table
from treefit_core.readers.tables.table import Row, Table, check_cells
from treefit_core.readers.tables.titles import without_title
from treefit_core.readers.wording import quoted

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_CELL_ADDRESS = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]{1,9})([0-9]{1,15})")


def is_workbook(content: bytes) -> bool:
    if not is_zip(content):
        return content.startswith(_COMPOUND_FILE)
    with open_zip(content) as archive:
        return any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist())


def sheet_table(content: bytes, request: Request) -> Table:
    """The chosen sheet; by default, the one with the most cells."""
    sheets = {name: rows for name, rows in _sheets(content).items() if rows}
    if not sheets:
        raise InputError("Every sheet of the workbook is empty. Save it with the data in it.")
    names = list(sheets)
    sizes = [sum(len(cells) for _, cells in rows) for rows in sheets.values()]
    name = names[request.choose_part(names, "sheet", sizes.index(max(sizes)))]
    return tidy_table(without_title(sheets[name], request), f"sheet {quoted(name)}", request)


def _sheets(content: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook

    if is_zip(content):
        _check_extent(content)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
        grids = {name: (sheet.start, sheet.to_python()) for name, sheet in sheets.items()}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust library is no Exception.
        raise InputError(
            f"The workbook cannot be opened ({error}). Save it again, with no password, or as CSV."
        ) from None
    return {
        name: _rows(grid, start[0] + 1 if start else 1) for name, (start, grid) in grids.items()
    }


def _check_extent(content: bytes) -> None:
    """A sheet is read as a full grid, so one stray cell far away could take all memory."""
    with open_zip(content) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                height = width = 0
                for match in _CELL_ADDRESS.finditer(archive.read(name)):
                    height = max(height, int(match[2]))
                    width = max(width, _column_number(match[1]))
                check_cells(height, width, as_text=True)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _rows(grid: list[list[Any]], first_line: int) -> list[Row]:
    rows = []
    for line, values in enumerate(grid, first_line):
        cells = [cell_text(value).strip() for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
    return rows
