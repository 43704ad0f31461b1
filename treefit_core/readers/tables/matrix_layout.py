"""Finding a matrix in a table: its header, its labels, and which cells of the square are given."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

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
    if header is not False and (layout := _numbered_matrix(table) or _matrix_among_columns(table)):
        return layout
    fallback = None
    for has_header, has_labels in _candidates(table, header):
        layout = _lay_out(table, has_header, has_labels)
        if layout and layout.is_convincing:
            return _checked(table, layout)
        fallback = fallback or layout

    return _checked(table, fallback) if insist and fallback else None


def _numbered_matrix(table: Table) -> Layout | None:
    """As journals print one: each row has a number and a name, and each column only the number."""
    n = table.height - 1
    if n < 3 or table.width - 2 not in (n - 1, n) or WORD not in table.states[1:, 1]:
        return None
    down, across = table.numbers[1:, 0], table.numbers[0, 2:]
    if not (_counts_up(down) and (across == down[: len(across)]).all()):
        return None
    part = table.with_columns(list(range(1, table.width)))
    part = replace(part, top=["", *part.column(0, 1)[: len(across)]])
    layout = _lay_out(part, has_header=True, has_labels=True)
    if layout is None or not _looks_like_matrix(layout.matrix, has_word_labels=True):
        return None
    layout.notes = [Note("The columns were matched to the rows by the numbers before the labels.")]
    return _checked(part, layout)


def _matrix_among_columns(table: Table) -> Layout | None:
    """For labels that are not in the first column, or columns of text beside the matrix."""
    if not 3 < table.height <= table.width or (table.states[1:3, 1:] != WORD).all():
        return None
    names = set(table.top)
    for column in np.flatnonzero(table.states[1] == WORD).tolist():
        labels = set(table.column(column, 1))
        inside = [at for at, name in enumerate(table.top) if name in labels and at != column]
        if labels <= names and len(labels) == len(inside) == table.height - 1:
            part = table.with_columns([column, *inside])
            layout = _lay_out(part, has_header=True, has_labels=True)
            others = [
                name for at, name in enumerate(table.top) if name not in labels and at != column
            ]
            if layout and others:
                layout.notes.append(
                    Note(f"Columns that name no row were left out: {named(others)}.")
                )
            return layout and _checked(part, layout)
    return None


def refuse_broken_matrix(table: Table) -> None:
    """A matrix that has lost its shape must not pass for a table of points."""
    for top, left in ((0, 0), (0, 1), (1, 1), (1, 0)):
        side = min(table.height - top, table.width - left, 4)
        corner = table.numbers[top : top + side, left : left + side]
        below = np.tril(corner, -1)
        if side < 3 or corner.diagonal().any() or len(np.unique(below[below > 0])) < 2:
            continue
        if ((corner == corner.T) | np.isnan(corner.T))[np.tril_indices(side, -1)].all():
            widths = _widths(table.states[top:, left:])
            odd = int(np.argmax(widths != np.median(widths)))
            raise InputError(
                "The table starts like a distance matrix, but is not square or its labels do not "
                f"match: it has {len(widths):,} rows, and line {table.lines[top + odd]} has "
                f"{widths[odd]:,} values. Look for a missing or extra row or cell.",
                [AS_POINTS],
            )


def _candidates(table: Table, header: bool | None) -> list[tuple[bool, bool]]:
    """Whether there is a header and whether there are labels, the likelier first."""
    needs_header = _mostly_words(table.states[0, 1:])
    needs_labels = _mostly_words(table.states[1:, 0])
    order = [(True, True), (False, False), (False, True), (True, False)]
    if min(table.height, table.width) > 1 and table.top[-1] and not needs_header:
        # A bare symmetric matrix has its first row as its first column too, just as labels would
        # be. What gives it away is a corner like the rest of the diagonal.
        corner, next_on_diagonal = table.top[0], table.column(1)[1]
        both_numbers = table.states[0, 0] == table.states[1, 1] == NUMBER
        is_index = _may_be_ids(table) and _are_unlike_values(table)
        has_blank_half = not corner and (table.states[1:3, 1:3] == EMPTY).sum() > 2
        if (both_numbers or corner == next_on_diagonal) and not (is_index or has_blank_half):
            order.append(order.pop(0))
    if _counts_up(table.numbers[:, 0]) and np.nan_to_num(table.numbers.diagonal()).any():
        order.insert(0, (False, True))
    return [
        (has_header, has_labels)
        for has_header, has_labels in dict.fromkeys(order)
        if header in (None, has_header)
        and needs_header <= has_header < table.height
        and needs_labels <= has_labels
    ]


def _may_be_ids(table: Table) -> bool:
    """Whether the first column is distinct whole numbers under an empty corner."""
    ids = table.numbers[1:, 0][table.states[1:, 0] == NUMBER]
    return not table.top[0] and 1 < len(ids) == len(np.unique(ids)) and (ids == ids.round()).all()


def _are_unlike_values(table: Table) -> bool:
    ids = table.numbers[1:, 0]
    values = np.nan_to_num(table.numbers[1:_PROBE, 1:_PROBE])
    are_fractions = (values != values.round()).any()
    return bool(_counts_up(ids) or are_fractions or np.nanmin(ids) / 10 > values.max())


def _mostly_words(states: np.ndarray) -> bool:
    return bool((states == WORD).sum() > len(states) / 2)


def _counts_up(numbers: np.ndarray) -> bool:
    return len(numbers) > 2 and bool((numbers == numbers[0] + np.arange(len(numbers))).all())


def _widths(states: np.ndarray) -> np.ndarray:
    """How many cells each row has, up to its last that is not empty."""
    filled = states != EMPTY
    if not filled.size:
        return np.zeros(len(filled), dtype=np.int64)
    return np.where(filled.any(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1), 0)


def _lay_out(table: Table, has_header: bool, has_labels: bool) -> Layout | None:
    inside = np.s_[int(has_header) :, int(has_labels) :]
    body, states = table.numbers[inside], table.states[inside]
    if max(body.shape) > 50 * (min(body.shape) + 1):
        return None
    words = np.count_nonzero(states == WORD)
    allowed_words = 0 if min(body.shape) < 3 else 1 + states.size // 20
    if words > allowed_words and not (min(body.shape) > 2 and (states.diagonal() == WORD).all()):
        return None
    rows = table.labels(0, has_header) if has_labels else []
    columns = [unguard_formula(text) for text in table.top] if has_header else []
    if has_header and has_labels:
        columns = _without_corner(columns, rows)
    while columns and not columns[-1]:
        columns.pop()
    if rows.count("") > len(rows) / 2 or (has_header and not columns):
        return None

    widths = _widths(states)
    if len(columns) > body.shape[1]:
        if widths.min() > 0:
            return None
        body = np.pad(body, ((0, 0), (0, 1)), constant_values=np.nan)
    body = body[:, : max(len(columns), widths.max())]
    if len(body) > 1 and (np.diff(widths) == -1).all() and widths[-1] <= 1:
        body = _pushed_right(body, widths)
    if rows and columns:
        return _by_labels(table, body, rows, columns)
    if (matrix := _squared(body, len(rows or columns))) is None:
        return None
    are_words = WORD in (table.states[0] if has_header else table.states[:, 0] * has_labels)
    labels = rows or columns or numbered(len(matrix))
    layout = Layout(labels, matrix, has_header, has_labels, _looks_like_matrix(matrix, are_words))
    if not (rows or columns) and len(matrix) > max(body.shape):
        sentence = (
            "The triangle has no labels and no zeros along its edge, so it was taken to lack its "
            f"diagonal, and to hold {len(matrix):,} points."
        )
        layout.notes.append(Note(sentence))
    elif not (rows or columns) and _may_be_ids(table) and table.top[-1]:
        sentence = "The first row and column were taken as distances, though they could be labels."
        layout.notes.append(Note(sentence, [remedy("Read them as labels", header=True)]))
    # numpy.savetxt writes its header as a comment, which blanks do not tell from a remark.
    remark = table.comments.rpartition("\n")[2].lstrip(" #%").split()
    if not (rows or columns) and len(set(remark)) == len(remark) == len(matrix) > 1:
        sentence = (
            "The comment above the matrix has one word a point, but was skipped. "
            "If those are the labels, remove its leading mark."
        )
        layout.notes.append(Note(sentence))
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
    """The body as a square of side n (0 if unknown). A triangle may lack its empty edge."""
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
    """The smaller the square, the more it must show: a short edge list can be square by chance."""
    n, corner = len(matrix), matrix[:_PROBE, :_PROBE]
    diagonal, pairs = corner.diagonal(), np.tril_indices(len(corner), -1)
    if n == 1:
        return bool(diagonal[0] == 0)
    lower, upper = corner[pairs], corner.T[pairs]
    both = ~np.isnan(lower) & ~np.isnan(upper)
    if not both.any():
        return not (np.isnan(lower).all() and np.isnan(upper).all())
    with np.errstate(all="ignore"):
        is_symmetric = np.isclose(lower, upper, rtol=1e-2, atol=0)[both].mean() >= 0.9
    if not np.nan_to_num(diagonal).any():
        return bool(is_symmetric or has_word_labels or n > 2)
    has_top_diagonal = (diagonal == np.nanmax(corner)).all()
    if n >= 4:
        return bool(is_symmetric or has_top_diagonal)
    return bool(is_symmetric and has_top_diagonal and (n == 3 or diagonal[0] in (1, 100)))


def _key(label: str) -> str:
    """What is left of a label after R's make.names, padding or a change of case."""
    label = unicodedata.normalize("NFKC", label).strip()
    return re.sub(r"\W|_", ".", re.sub(r"^X(?![^\W\d_])", "", label)).casefold().removesuffix(".")


def _by_labels(
    table: Table, body: np.ndarray, rows: list[str], columns: list[str]
) -> Layout | None:
    """Match the columns to the rows by name, or else by position."""
    keys, row_keys = columns, rows
    if not (set(columns) <= set(rows) or set(rows) <= set(columns)):
        keys, row_keys = [_key(label) for label in columns], [_key(label) for label in rows]
    shared = set(keys) & set(row_keys)
    is_named = len(shared) >= min(len(set(keys)), len(set(row_keys))) / 2
    if body.shape[1] > len(columns):
        if is_named and len(shared) > 2 and WORD in table.states[1:, 0]:
            line = table.lines[1 + int(np.argmax(~np.isnan(body[:, len(columns)])))]
            raise InputError(
                f"Line {line} has more values than the header has labels ({len(columns):,}). "
                "Look for an extra cell or separator there."
            )
        return None
    if len(rows) == len(columns):
        is_in_place = all(a == b or a not in shared for a, b in zip(keys, row_keys, strict=True))
        is_hollow = not np.nan_to_num(body.diagonal()).any()
        if is_in_place or (is_hollow and len(shared) < len(rows)):
            return _by_position(table, body, rows, columns, is_named and is_in_place)
    if not is_named or len(set(keys)) < len(keys) or len(set(row_keys)) < len(rows):
        return None
    return _by_name(
        table, body, dict(zip(row_keys, rows, strict=True)), dict(zip(keys, columns, strict=True))
    )


def _by_position(
    table: Table, body: np.ndarray, rows: list[str], columns: list[str], are_alike: bool
) -> Layout | None:
    down_are_words, across_are_words = WORD in table.states[1:, 0], WORD in table.states[0, 1:]
    if not are_alike and table.top[0]:
        # Numbers that neither match nor count up are more likely distances than labels.
        is_down_named = down_are_words or _counts_up(table.numbers[1:, 0])
        if not (is_down_named and (across_are_words or _counts_up(table.numbers[0, 1:]))):
            return None
    labels = columns if across_are_words and not down_are_words and not are_alike else rows
    are_names = are_alike and len(rows) > 1 and (down_are_words or table.states[0, 0] != NUMBER)
    layout = Layout(labels, body, True, True, are_names or _looks_like_matrix(body, False))
    differing = [
        (a, b) for a, b in zip(columns, rows, strict=True) if a != b and _key(a) != _key(b)
    ]
    if differing:
        sentence = (
            f"Columns are named otherwise than rows, such as {quoted(differing[0][0])} for "
            f"{quoted(differing[0][1])}. They were matched by position."
        )
        layout.notes.append(Note(sentence))
    elif (
        not down_are_words
        and len(rows) > 1
        and table.states[0, 0] == table.states[1, 1]
        and table.header is None
    ):
        as_values = remedy("Read them as distances", header=False)
        layout.notes.append(
            Note("The numbers in the first row and column were taken as labels.", [as_values])
        )
    return layout


def _by_name(
    table: Table, body: np.ndarray, rows: dict[str, str], columns: dict[str, str]
) -> Layout | None:
    """Each cell placed by its two labels. Both dictionaries go from key to label."""
    # R prints a triangle without its first row, so that point is only among the columns.
    label_of = (rows | columns if next(iter(columns)) in rows else columns) | rows
    row_at = {key: at for at, key in enumerate(rows)}
    diagonal = np.array([body[row_at[key], at] for at, key in enumerate(columns) if key in rows])
    is_hollow, is_whole = not np.nan_to_num(diagonal).any(), rows.keys() == columns.keys()
    if WORD in table.states[1:, 0]:
        is_matrix = is_whole or is_hollow or (len(diagonal) > 1 and (diagonal == diagonal[0]).all())
    else:
        has_corner = table.states[0, 0] != NUMBER or not table.top[-1]
        is_matrix = has_corner and (
            is_whole or (is_hollow and len(label_of) - 2 <= len(diagonal) > 1)
        )
    if not is_matrix:
        return None
    check_matrix_side(len(label_of))
    position = {key: at for at, key in enumerate(label_of)}
    matrix = np.full((len(label_of),) * 2, np.nan)
    matrix[np.ix_([position[key] for key in rows], [position[key] for key in columns])] = body
    note = "The columns were in another order than the rows, and were matched by label."
    if lonely := [label for key, label in label_of.items() if (key in rows) != (key in columns)]:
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
                f"{table.not_a_number(row + top, column + left)} Correct it, or leave it empty if "
                f"the value is missing."
            )
    layout.matrix = np.array(layout.matrix, order="C")
    return layout
