"""Finding a matrix in a table: its header, its labels, and which cells of the square are given."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from treefit_core.messages import InputError, Note
from treefit_core.readers.kinds.matrix import numbered
from treefit_core.readers.limits import check_matrix_side
from treefit_core.readers.tables.cells import EMPTY, NUMBER, WORD, unguard_formula
from treefit_core.readers.tables.table import Table
from treefit_core.readers.wording import AS_POINTS, named, quoted, remedy

_PROBE = 200  # A corner of this side is enough to tell a matrix from another table.


@dataclass
class Layout:
    """One way to lay a table's cells over a square. `is_convincing` if they look like a matrix."""

    labels: Sequence[str]
    matrix: np.ndarray
    has_header: bool
    has_labels: bool
    is_convincing: bool
    notes: list[Note] = field(default_factory=list)


def find_matrix(table: Table, header: bool | None, insist: bool) -> Layout | None:
    """The layout that looks like a matrix. With `insist`, failing that, any that has the shape."""
    fallback = None
    for has_header, has_labels in _candidates(table, header):
        layout = _lay_out(table, has_header, has_labels)
        if layout and layout.is_convincing:
            return _checked(table, layout)
        fallback = fallback or layout
    return _checked(table, fallback) if insist and fallback else None


def refuse_broken_matrix(table: Table) -> None:
    """A matrix with rows or cells missing must not pass for a table of points."""
    for top, left in ((0, 0), (0, 1), (1, 1), (1, 0)):
        side = min(table.height - top, table.width - left, 4)
        corner = table.numbers[top : top + side, left : left + side]
        below = np.tril(corner, -1)
        is_mirrored = ((corner == corner.T) | np.isnan(corner.T))[below != 0].all()
        if (
            side >= 3
            and not corner.diagonal().any()
            and (below > 0).sum() >= 3
            and is_mirrored
            and len(np.unique(below)) > 2
        ):
            widths = _widths(table.states[top:, left:])
            odd = int(np.argmax(widths != np.median(widths)))
            raise InputError(
                f"The table starts like a distance matrix, but is not square: it has {len(widths):,} "
                f"rows, and line {table.lines[top + odd]} has {widths[odd]:,} values. Look for a "
                "missing or extra row or cell, or read it as points.",
                [AS_POINTS],
            )


def _candidates(table: Table, header: bool | None) -> Iterator[tuple[bool, bool]]:
    """Whether there is a header and whether there are labels, the likelier first."""
    corner = table.states[0, 0]
    mostly_words_across = (table.states[0, 1:] == WORD).sum() > (table.width - 1) / 2
    mostly_words_down = (table.states[1:, 0] == WORD).sum() > (table.height - 1) / 2
    counts_up = table.height > 2 and (np.diff(table.numbers[1:, 0]) == 1).all()
    # A bare symmetric matrix has its first row as its first column too, just as labels would be.
    corner_is_diagonal = min(table.numbers.shape) > 1 and corner == table.states[1, 1] != WORD
    is_bare = corner_is_diagonal and not (counts_up and corner == EMPTY)
    order = [(True, True), (False, False), (False, True), (True, False)]
    if is_bare and table.top[-1] and not mostly_words_across:
        order = order[1:] + order[:1]
    elif corner == NUMBER and table.height == table.width and not table.top[-1]:
        order = (
            order[1:] + order[:1] if not table.numbers[0, 0] and not table.numbers[1, 1] else order
        )
    if (
        counts_up
        and table.numbers[1, 0] - table.numbers[0, 0] == 1
        and np.nan_to_num(table.numbers.diagonal()).any()
    ):
        order.insert(0, (False, True))
    for has_header, has_labels in dict.fromkeys(order):
        if header not in (None, has_header) or table.height <= has_header:
            continue
        if (mostly_words_across and not has_header) or (
            mostly_words_down and not has_labels and table.height > 1
        ):
            continue
        yield has_header, has_labels


def _widths(states: np.ndarray) -> np.ndarray:
    """How many cells each row has, up to its last that is not empty."""
    filled = states != EMPTY
    if not filled.size:
        return np.zeros(len(filled), dtype=np.int64)
    return np.where(filled.any(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1), 0)


def _lay_out(table: Table, has_header: bool, has_labels: bool) -> Layout | None:
    body, states = (
        cells[int(has_header) :, int(has_labels) :] for cells in (table.numbers, table.states)
    )
    height, width = body.shape
    if (
        width > 50 * height + 50
        or height > 50 * width + 50
        or (states == WORD).sum() > 1.1 * height + states.size / 20
    ):
        return None
    rows = table.labels(0, has_header) if has_labels else []
    if has_labels and rows.count("") > len(rows) / 2:
        return None
    columns = [unguard_formula(text) for text in table.top] if has_header else []
    if has_header and has_labels:
        columns = _without_corner(columns, rows)
    while columns and not columns[-1]:
        columns.pop()
    widths = _widths(states)
    if has_header and not columns:
        return None
    width = max(len(columns), widths.max())
    body = (
        np.pad(body, ((0, 0), (0, 1)), constant_values=np.nan)
        if width > body.shape[1]
        else body[:, :width]
    )
    if height > 1 and (np.diff(widths) == -1).all() and widths[-1] <= 1:
        body = _pushed_right(body, widths)

    if rows and columns:
        layout = _by_labels(table, body, rows, columns)
    else:
        matrix = _squared(body, len(rows or columns))
        labels = rows or columns or (numbered(len(matrix)) if matrix is not None else [])
        are_words = bool(
            (table.states[0] if has_header else table.states[:, 0] * has_labels).max() == WORD
        )
        layout = (
            None
            if matrix is None
            else Layout(
                labels, matrix, has_header, has_labels, _looks_like_matrix(matrix, are_words)
            )
        )
        if layout and not (rows or columns) and len(layout.matrix) > height == width:
            layout.notes.append(
                Note(
                    f"The triangle has no labels and no zeros along its edge, so it was taken to lack its diagonal: {height:,} rows for {height + 1:,} points."
                )
            )
    if (
        layout
        and len(layout.matrix) <= 3
        and (states == WORD).sum() > (states.diagonal() == WORD).sum() + (len(layout.matrix) == 3)
    ):
        return None
    return layout


def _without_corner(top: list[str], rows: list[str]) -> list[str]:
    """R's write.table, and any table separated by blanks, has no cell in the corner."""
    cells = sum(map(bool, top))
    if not top[0] or cells > len(rows):
        return top[1:]
    keys = {_key(label) for label in rows}
    return top if not top[-1] or _key(top[0]) in keys else top[1:]


def _pushed_right(body: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """An upper triangle whose rows were written from the left margin."""
    pushed = np.full(body.shape, np.nan)
    for row, width in enumerate(widths):
        pushed[row, body.shape[1] - width :] = body[row, :width]
    return pushed


def _squared(body: np.ndarray, n: int) -> np.ndarray | None:
    """The body as a square of side n (0 if unknown). A triangle may lack its empty row or column."""
    height, width = body.shape
    if abs(height - width) > 1 or (n and not (n - 1 <= min(body.shape) and max(body.shape) <= n)):
        return None
    if height == width == n:
        return body
    given = ~np.isnan(body)
    if not n:
        n = max(height, width)
        edge = body.diagonal()
        is_triangle = not np.triu(given, 1).any() or not np.tril(given, -1).any()
        is_top = given.any() and (edge == np.nanmax(body)).all() and np.nanmin(body) < edge[0]
        if height == width and not (is_triangle and np.nan_to_num(edge).any() and not is_top):
            return body
        n += height == width
    check_matrix_side(n)
    matrix = np.full((n, n), np.nan)
    if not np.triu(given, n - height).any():
        matrix[n - height :, :width] = body
    elif not np.tril(given, width - n).any():
        matrix[:height, n - width :] = body
    else:
        return None
    return matrix


def _looks_like_matrix(matrix: np.ndarray, has_word_labels: bool) -> bool:
    n, corner = len(matrix), matrix[:_PROBE, :_PROBE]
    diagonal, pairs = corner.diagonal(), np.tril_indices(len(corner), -1)
    if n == 1:
        return bool(diagonal[0] == 0)
    lower, upper = corner[pairs], corner.T[pairs]
    if np.isnan(lower).all() or np.isnan(upper).all():
        return bool(np.isnan(lower).all() != np.isnan(upper).all())
    with np.errstate(all="ignore"):
        both = ~np.isnan(lower) & ~np.isnan(upper)
        is_symmetric = (
            both.any() and np.isclose(lower, upper, rtol=1e-2, atol=0)[both].mean() >= 0.9
        )
    if not np.nan_to_num(diagonal).any():
        return bool(
            is_symmetric
            or has_word_labels
            or n >= 4
            or (n == 3 and (corner != 0).sum() >= 6)
            or np.isin(corner, (0, 1)).all()
        )
    is_constant = (diagonal == diagonal[0]).all()
    if n >= 4 and (is_constant or not np.nan_to_num(lower).any() or not np.nan_to_num(upper).any()):
        return bool(is_symmetric or diagonal[0] >= np.nanmax(corner) or not is_constant)
    return bool(
        is_symmetric
        and (
            n >= 4
            or (
                is_constant
                and (n == 3 or diagonal[0] in (1, 100))
                and diagonal[0] >= np.nanmax(corner)
            )
        )
    )


def _key(label: str) -> str:
    """What is left of a label after R's make.names, padding or a change of case."""
    label = unicodedata.normalize("NFKC", label).strip()
    return re.sub(r"\W|_", ".", re.sub(r"^X(?![^\W\d_])", "", label)).casefold().removesuffix(".")


def _by_labels(
    table: Table, body: np.ndarray, rows: list[str], columns: list[str]
) -> Layout | None:
    """Match the columns to the rows by name, or else by position."""
    if [label.strip() for label in columns] == [label.strip() for label in rows]:
        keys = row_keys = rows
        rows = columns  # Only the header keeps blanks in quotes when a large table is split.
    elif set(columns) <= set(rows) or set(rows) <= set(columns):
        keys, row_keys = columns, rows
    else:
        keys, row_keys = [_key(label) for label in columns], [_key(label) for label in rows]
    shared = set(keys) & set(row_keys)
    is_named = len(shared) >= max(min(len(set(keys)), len(set(row_keys))) / 2, 1)
    has_words = WORD in table.states[1:, 0]
    if body.shape[1] > len(columns):
        if is_named and len(shared) > 2 and has_words:
            line = table.lines[1 + int(np.argmax(~np.isnan(body[:, len(columns)])))]
            raise InputError(
                f"Line {line} has more values than the header has labels ({len(columns):,}). Look for an extra cell or separator there."
            )
        return None
    is_square = len(rows) == len(columns)
    is_hollow = is_square and not np.nan_to_num(body.diagonal()).any()
    in_place = is_square and all(
        key == other or key not in shared for key, other in zip(keys, row_keys, strict=True)
    )
    if in_place or (is_hollow and len(shared) < len(rows)):
        named_alike = (
            is_named
            and in_place
            and (len(rows) > 1 or is_hollow)
            and (table.states[0, 0] != NUMBER or has_words)
        )
        layout = Layout(rows, body, True, True, named_alike or _looks_like_matrix(body, False))
        if keys != row_keys:
            column, row = next(
                (columns[at], rows[at]) for at in range(len(rows)) if keys[at] != row_keys[at]
            )
            layout.notes.append(
                Note(
                    f"Columns are named otherwise than rows, such as {quoted(column)} for {quoted(row)}. They were matched by position, and the rows' labels kept."
                )
            )
        elif not has_words and table.states[0, 0] == table.states[1, 1] and table.header is None:
            layout.notes.append(
                Note(
                    "The first row and column are numbers, and were taken as labels.",
                    [remedy("Read them as distances", header=False)],
                )
            )
        return layout
    if not is_named or len(set(keys)) < len(keys) or len(set(row_keys)) < len(rows):
        return _by_position(body, rows, columns)
    return _aligned(
        body,
        dict(zip(row_keys, rows, strict=True)),
        dict(zip(keys, columns, strict=True)),
        has_words,
        table,
    )


def _by_position(body: np.ndarray, rows: list[str], columns: list[str]) -> Layout | None:
    """For names that cannot be matched. Repeated names in another order are too unsafe for it."""
    if len(rows) != len(columns) or not _looks_like_matrix(body, False):
        return None
    note = Note(
        "The columns' names do not match the rows' one to one, so they were matched by position."
    )
    return Layout(rows, body, True, True, True, [note])


def _aligned(
    body: np.ndarray, rows: dict[str, str], columns: dict[str, str], has_words: bool, table: Table
) -> Layout | None:
    """Each cell placed by its two labels. Both dictionaries go from key to label."""
    first, second = (columns, rows) if next(iter(columns)) not in rows else (rows, columns)
    label_of = first | second | rows
    position = {key: at for at, key in enumerate(label_of)}
    row_at = {key: at for at, key in enumerate(rows)}
    own = np.array([body[row_at[key], at] for at, key in enumerate(columns) if key in rows])
    is_hollow = not np.nan_to_num(own).any()
    is_whole = rows.keys() == columns.keys()
    if has_words:
        is_matrix = is_whole or is_hollow or (len(own) > 1 and (own == own[0]).all())
    else:
        is_matrix = (
            len(own) > 1
            and len(label_of) <= len(own) + 2
            and (is_hollow or (is_whole and table.states[0, 0] != NUMBER))
        )
    if not is_matrix:
        return None
    check_matrix_side(len(label_of))
    matrix = np.full((len(label_of),) * 2, np.nan)
    matrix[np.ix_([position[key] for key in rows], [position[key] for key in columns])] = body
    if is_whole:
        note = "The columns were in another order than the rows, and were matched by label."
    else:
        lonely = [label for key, label in label_of.items() if key not in rows or key not in columns]
        note = f"There is a row or a column, but not both, for {named(lonely)}."
    return Layout(list(label_of.values()), matrix, True, True, True, [Note(note)])


def _checked(table: Table, layout: Layout) -> Layout:
    """Words are refused anywhere but on the diagonal, where people write "x" or "self"."""
    top, left = int(layout.has_header), int(layout.has_labels)
    words = table.states[top:, left:] == WORD
    if words.any():
        if min(words.shape) > 1 and words.diagonal().all():
            np.fill_diagonal(words, False)
        for row, column in np.argwhere(words)[:1]:
            raise InputError(
                f"{table.not_a_number(row + top, column + left)} Correct it, or leave it empty if the value is missing."
            )
    layout.matrix = np.array(layout.matrix, order="C")
    return layout
