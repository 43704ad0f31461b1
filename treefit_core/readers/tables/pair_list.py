"""Tables with two points a row: the edges of a graph, or pairs with their distances."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.graph import Graph, read_graph
from treefit_core.readers.kinds.pairs import has_most_pairs, read_pairs
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import EMPTY, NUMBER, WORD, unguard_formula
from treefit_core.readers.tables.table import Table
from treefit_core.readers.wording import AS_GRAPH, AS_PAIRS, AS_POINTS, quoted, remedy

_END_NAMES = re.compile(
    r"(source|src|from|origin|start|parent|head|query|qseqid|tail|row).*\n"
    r"(target|dst|dest|to|end|child|tail|ref|subject|sseqid|head|col).*"
    r"|ref.*\nquery.*|(target|child).*\n(source|parent).*|u\nv|i\nj"
    r"|(?P<stem>id|node|vertex|var|item|name|sample|seq|sequence|taxon|genome|gene|protein|point|label)"
    r"[ _.]?(1|a|i|x)\n(?P=stem)[ _.]?(2|b|j|y)",
    re.IGNORECASE,
)
_DISTANCE_NAME = re.compile(r"dist|dissim|diverg|^d$|snps?$", re.IGNORECASE)
_SIMILARITY_NAME = re.compile(r"(?<!dis)simil|ident|corr|^(ani|aai|sim|cor|r|rho)$", re.IGNORECASE)
_WEIGHT_NAME = re.compile(r"weight|length|value|cost|score", re.IGNORECASE)
_SHARED_HASHES = re.compile(r"\d+/\d+")
_PROBE = 5_000


@dataclass(frozen=True)
class PairColumns:
    """Where the two ends are. `is_certain` unless the table could as well be points."""

    first: int
    has_header: bool
    is_certain: bool


def find_pairs(table: Table, header: bool | None, insist: bool) -> PairColumns | None:
    if table.width < 2:
        return None
    if header is not False and table.height > 1:
        for first in range(min(table.width - 1, 3)):
            names = "\n".join(table.top[first : first + 2]).lstrip("#")
            if (
                _END_NAMES.fullmatch(names)
                and _are_ids(table, first, 1)
                and (table.width > 2 or not _recurs(table, first))
            ):
                return PairColumns(first, True, True)
    has_index = table.width > 2 and not table.top[0] and table.height > 1
    first = int(has_index)
    has_header = header if header is not None else has_index or _has_header(table)
    if table.height <= has_header:
        return None
    if insist:
        return PairColumns(first, has_header, True)
    if not _are_ids(table, first, has_header):
        return None
    left, right = (table.column(column, has_header) for column in (first, first + 1))
    step = len(left) // 200_000 + 1
    lefts, rights = set(left[::step]), set(right[::step])
    overlap = len(lefts & rights) / min(len(lefts), len(rights))
    states = table.states[has_header:][:_PROBE]
    value_columns = int((states[:, first + 2 :].max(axis=0, initial=EMPTY) == NUMBER).sum())
    words_left, words_right = ((states[:, column] == WORD).any() for column in (first, first + 1))
    if words_left or words_right:
        is_named_row = len(set(left[:_PROBE])) == len(left[:_PROBE])
        if overlap >= 0.3 or (words_left and words_right and value_columns == 0):
            return PairColumns(first, has_header, True)
        if (
            words_left
            and words_right
            and value_columns == 1
            and (not is_named_row or not has_header)
        ):
            return PairColumns(first, has_header, False)
        return PairColumns(first, has_header, False) if _is_mash(table) else None
    if has_header:
        ids = table.numbers[1:, first : first + 2]
        is_dense = ids.min() <= 1 and len(np.unique(ids)) > 0.8 * ids.max()
        is_pairs = (
            value_columns <= 1
            and is_dense
            and overlap > 0
            and not re.fullmatch("x.*|id", table.top[first], re.IGNORECASE)
        )
        return PairColumns(first, True, False) if is_pairs else None
    if table.width <= 4 or _is_mash(table):
        return PairColumns(
            first,
            False,
            bool(table.comments) or (table.height > 50 and overlap > 0.3 and table.width == 2),
        )
    return None


def read_pair_list(table: Table, found: PairColumns, request: Request) -> Dataset:
    start = int(found.has_header)
    request.option("header", found.has_header)
    request.columns = table.column_names(found.has_header)
    if not found.has_header and "header" not in request.given:
        start = _skip_first_row(table, found, request)
    labels, edges = _ends(table, found.first, start, request)
    column = _value_column(table, found, start, request)
    values = None if column is None else table.numbers[start:, column]
    name = table.top[column] if column is not None and found.has_header else ""
    holds_distances = _is_mash(table) or bool(_DISTANCE_NAME.search(name))
    graph = Graph(
        labels, edges, values, directed=bool(re.search(r"% *asym|# *Directed", table.comments))
    )

    guess = (
        "pairs"
        if values is not None and (_is_mash(table) or has_most_pairs(graph, holds_distances))
        else "graph"
    )
    kind = request.option("kind", guess)
    if "kind" not in request.given and not found.is_certain:
        request.note(
            "The first two columns were taken to name the two ends of a pair, not as features.",
            AS_POINTS,
        )
    if kind == "graph":
        if holds_distances and "kind" not in request.given:
            request.note(
                "Most pairs are not listed, so the rows were taken as a graph's edges.", AS_PAIRS
            )
        return read_graph(graph, f"an edge list ({table.form})", request)
    if values is None:
        raise InputError(
            "A list of pairs needs a third column with the distances. Add it, or read the rows as edges.",
            [AS_GRAPH],
        )
    if "kind" not in request.given and not holds_distances:
        request.note(
            "A value is given for all or nearly all pairs, so the values were taken as a matrix, and not shortened along paths.",
            AS_GRAPH,
        )
    form = "mash dist" if _is_mash(table) else table.form
    named_similarity = bool(_SIMILARITY_NAME.search(name)) and not holds_distances
    return read_pairs(
        graph, form, request, named_similarity=named_similarity, named_distance=holds_distances
    )


def _is_mash(table: Table) -> bool:
    return table.width == 5 and bool(_SHARED_HASHES.fullmatch(table.column(4)[-1]))


def _are_ids(table: Table, first: int, start: int) -> bool:
    """Whether two columns hold only words and whole numbers that could name points."""
    numbers = table.numbers[int(start) :, first : first + 2][:_PROBE]
    states = table.states[int(start) :, first : first + 2][:_PROBE]
    if (states == WORD).any(axis=0).all():
        return True
    numbers = numbers[states == NUMBER]
    return bool(
        (states >= NUMBER).mean() > 0.7
        and np.isfinite(numbers).all()
        and (numbers >= 0).all()
        and not (numbers % 1).any()
    )


def _recurs(table: Table, first: int) -> bool:
    """Whether a name in the first row is also a point further down."""
    below = {*table.column(first, 1)[:_PROBE], *table.column(first + 1, 1)[:_PROBE]}
    return not below.isdisjoint(table.top[first : first + 2])


def _has_header(table: Table) -> bool:
    below = table.states[1:_PROBE]
    if not len(below):
        return False
    holds_numbers = (below == NUMBER).mean(axis=0) > 0.5
    over_numbers = (table.states[0] == WORD) & holds_numbers
    return bool(over_numbers[2:].any() or (over_numbers.any() and not _recurs(table, 0)))


def _skip_first_row(table: Table, found: PairColumns, request: Request) -> int:
    """1 if the first row gives the graph's size. Notes a first row that may be a header."""
    keep = remedy("Read it as an edge", header=False)
    first, rest = table.numbers[0], table.height - 1
    sizes = first[~np.isnan(first)]
    if (
        rest > 1
        and len(sizes) in (2, 3)
        and sizes[-1] == rest
        and (table.states[:, :2] == NUMBER).all()
    ):
        ids = table.numbers[1:, :2]
        is_matrix_size = len(sizes) == 3 and sizes[0] == sizes[1] >= ids.max()
        is_node_count = (
            len(sizes) == 2
            and sizes[0] in (ids.max(), ids.max() + 1)
            and sizes[0] == len(np.unique(ids))
        )
        if is_matrix_size or (is_node_count and sizes[1] > ids.max()):
            request.note(
                f"The first line, {quoted(' '.join(table.top).strip())}, was taken as the graph's size.",
                keep,
            )
            return 1
        if is_node_count:
            request.note(
                "The first line was taken as an edge, though it could be the numbers of nodes and edges.",
                remedy("Skip it", header=True),
            )
    elif (
        rest
        and table.states[0].min(where=table.states[0] != EMPTY, initial=WORD) == WORD
        and (not _recurs(table, found.first) or _END_NAMES.fullmatch("\n".join(table.top[:2])))
    ):
        request.note(
            f"The first line, {quoted(' '.join(table.top).strip())}, was taken as an edge, though it could be a header.",
            remedy("Read it as a header", header=True),
        )
    return 0


def _ends(table: Table, first: int, start: int, request: Request) -> tuple[list[str], np.ndarray]:
    """The labels by first appearance, and each row's two positions among them."""
    is_empty = table.states[start:, first : first + 2] == EMPTY
    cells = np.column_stack([table.column(first, start), table.column(first + 1, start)])
    if is_empty.any():
        line = table.lines[start + int(is_empty.any(axis=1).argmax())]
        raise InputError(f"Line {line} does not name two points. Complete it or remove it.")
    if re.match(r"% *bip\b", table.comments):
        request.note(
            "The graph is bipartite, and numbers its two sides apart: they are labelled L and R."
        )
        cells = np.array(["L", "R"], dtype=object) + cells
    codes, labels = pd.factorize(cells.ravel())
    return [unguard_formula(label) for label in labels], codes.reshape(-1, 2)


def _value_column(table: Table, found: PairColumns, start: int, request: Request) -> int | None:
    states = table.states[start:]
    later = range(found.first + 2, table.width)
    numeric = [
        at for at in later if (states[:, at] == NUMBER).sum() > (states[:, at] == WORD).sum()
    ]
    if (
        not found.has_header
        and later
        and later[0] not in numeric
        and 0 < (states[:, later[0]] == WORD).mean() < 0.5
    ):
        line = table.lines[start + int((states[:, later[0]] == WORD).argmax())]
        raise InputError(
            f"Line {line} has more names than the two of a pair. Put a name with blanks or separators in quotes."
        )
    numeric = [at for at in numeric if request.columns[at].lower() != "id"]
    if not numeric and "value_column" not in request.given:
        return None
    for pattern in (_WEIGHT_NAME, _SIMILARITY_NAME, _DISTANCE_NAME):  # The last sort counts most.
        numeric.sort(key=lambda at, pattern=pattern: not pattern.search(request.columns[at]))
    names = [request.columns[at] for at in numeric]
    column = request.columns.index(
        request.choose_value_column(names[:1] if _is_mash(table) else names)
    )
    if (is_word := states[:, column] == WORD).any():
        raise InputError(
            f"{table.not_a_number(start + int(is_word.argmax()), column)} Correct it or remove the line."
        )
    return column
