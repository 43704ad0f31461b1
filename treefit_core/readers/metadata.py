"""A table of facts about the points, to colour them by."""

from collections.abc import Callable, Sequence

import pandas as pd

from treefit_core.messages import InputError
from treefit_core.readers.content import decode, unpacked
from treefit_core.readers.formats.workbook import is_workbook, sheet_table
from treefit_core.readers.request import Request
from treefit_core.readers.tables.delimited import split_table
from treefit_core.readers.tables.table import Table
from treefit_core.readers.wording import counted, named, quoted


def read_metadata(content: bytes, labels: Sequence[str]) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """One row a label, in their order, and notes. The column with the most labels in it is the key.

    >>> read_metadata(b"name,diet\\nb,fish\\na,nuts", ["a", "b"])[0]["diet"].tolist()
    ['nuts', 'fish']
    """
    request, content = Request(), unpacked(content)
    if is_workbook(content):
        table = sheet_table(content, request)
    else:
        table = split_table(decode(content, request), request)
    table = table.with_corner()
    key, spell = _key_column(table, labels)
    wanted = [spell(label) for label in labels]
    cells = [spell(cell) for cell in table.labels(key)]
    start = int(cells[0] not in wanted or cells[0] in cells[1:])
    names = table.column_names(bool(start))
    columns = {
        name: at for at, name in enumerate(names) if at != key and table.states[start:, at].any()
    }
    if not columns:
        raise InputError("The table holds only labels. Add a column to colour by.")
    frame = table.metadata(columns, start).set_axis(cells[start:])

    if spell is not str:
        request.note("Labels were matched ignoring case, and with underscores as blanks.")
    if (repeated := frame.index.duplicated()).any():
        request.note(
            f"There are several rows for {named(frame.index[repeated].unique())}; the first was "
            f"used."
        )
    if absent := [
        label for label, cell in zip(labels, wanted, strict=True) if cell not in frame.index
    ]:
        request.note(f"There is no row for {counted(len(absent), 'point')}: {named(absent)}.")
    if len(unused := frame.index.difference(wanted, sort=False)):
        request.note(
            f"{counted(len(unused), 'row')} matched no point in {quoted(names[key])}: "
            f"{named(unused)}."
        )
    return frame[~repeated].reindex(wanted).reset_index(drop=True), tuple(request.notes)


def _loosely(label: str) -> str:
    return label.replace("_", " ").strip().casefold()


def _key_column(table: Table, labels: Sequence[str]) -> tuple[int, Callable[[str], str]]:
    """The column that names the points, and the spelling under which it matches most."""
    best: tuple[int, int, Callable[[str], str]] = (0, 0, str)
    for spell in (str, _loosely):
        wanted = set(map(spell, labels))
        for column in range(min(table.width, 50)):
            if (matches := len(wanted.intersection(map(spell, table.labels(column))))) > best[0]:
                best = (matches, column, spell)
    if not best[0]:
        raise InputError(
            f"No column of the table holds the points' labels, such as {named(labels[:3])}. Add "
            f"one that does."
        )
    return best[1:]
