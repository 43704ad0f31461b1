"""Tables with two points a row: the edges of a graph, or pairs with their distances."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.graph import Graph, read_graph
from treefit_core.readers.kinds.pairs import has_most_pairs, read_pairs
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import (
    EMPTY,
    MISSING_MARKS,
    NUMBER,
    WORD,
    cell_text,
    unguard_formula,
)
from treefit_core.readers.tables.table import Table
from treefit_core.readers.wording import AS_GRAPH, AS_PAIRS, AS_POINTS, named, quoted, remedy

_END_NAMES = re.compile(
    r"(source|src|from|origin|start|parent|head|query|qseqid|tail|row).*\n"
    r"(target|dst|dest|to|end|child|tail|ref|subject|sseqid|head|col).*"
    r"|u\nv|i\nj|first\nsecond"
    r"|(?P<stem>id|node|vertex|var|item|name|sample|seq|sequence|taxon|genome|gene|protein|point|label)"
    r"[ _.]?(1|a|i|x)\n(?P=stem)[ _.]?(2|b|j|y)",
    re.IGNORECASE,
)
# Over numbers, these names are as usual for coordinates and measurements as for ends.
_DOUBTFUL_END_NAME = re.compile(r"(start|end|head|tail|row|col|first|second).*|[uvij]", re.I)
_MEASURE_NAME = re.compile(
    r"(?<![a-z])(len|length|width|height|size|mass|count|total|year|date|time|age|[mck]m)(?![a-z])",
    re.IGNORECASE,
)
_DISTANCE_NAME = re.compile(r"dist(?!ri|inct|urb)|dissim|diverg|^d$|snps?$", re.IGNORECASE)
_SIMILARITY_NAME = re.compile(
    r"(?<!dis)simil|ident(?!if)|corr(el|coef|(?![a-z]))|pearson|spearman|kendall"
    r"|^(ani|aai|sim|cor|r|rho)$",
    re.IGNORECASE,
)
_WEIGHT_NAME = re.compile(r"weight|length|value|cost|score", re.IGNORECASE)
_SHARED_HASHES = re.compile(r"\d+/\d+")
_DIRECTED = re.compile(r"% *asym|# *Directed")
_WHOLE_FLOAT = re.compile(r"[0-9]+[.,]0+|[0-9][.,]?[0-9]*[eE]\+[0-9]+")
_PROBE = 5_000


@dataclass(frozen=True)
class PairColumns:
    """The two columns that hold the ends. `is_certain` unless the table could as well be points."""

    ends: tuple[int, int]
    has_header: bool
    is_certain: bool = True


def find_pairs(table: Table, header: bool | None, insist: bool) -> PairColumns | None:
    """Where the pairs are, if the table looks like a list of them or the caller insists."""
    if table.width < 2:
        return None
    if header is not False and (named_ends := _named_ends(table)):
        titles = [table.top[end] for end in named_ends]
        if insist or WORD in table.states[1:_PROBE, named_ends]:
            return PairColumns(named_ends, True)
        if not any(map(_MEASURE_NAME.search, titles)):
            is_doubtful = any(map(_DOUBTFUL_END_NAME.fullmatch, titles))
            if not is_doubtful or _overlap(table, named_ends, 1) > 0:
                return PairColumns(named_ends, True, is_certain=not is_doubtful)
        return None
    has_index = table.width > 2 and table.height > 1 and not table.top[0]
    has_header = header if header is not None else has_index or _has_header(table)
    if table.height <= has_header:
        return None
    ends = (1, 2) if has_index else (0, 2) if _is_interaction_list(table) else (0, 1)
    if insist or _is_mash(table):
        return PairColumns(ends, has_header)
    start = int(has_header)
    if _lists_every_pair(table, ends, start):
        return PairColumns(ends, has_header, is_certain=False)
    if not _are_ids(table, ends, start):
        return None
    states, overlap = table.states[start:][:_PROBE], _overlap(table, ends, start)
    value_columns = (states[:, ends[1] + 1 :].max(axis=0) == NUMBER).sum()
    are_words = (states[:, ends] == WORD).any(axis=0)
    if are_words.any():
        if overlap >= 0.3:
            return PairColumns(ends, has_header)
        # With two sides that share no name, only the lack of features speaks for a graph.
        names = table.column(ends[0], start)[:_PROBE]
        may_be_points = value_columns > 1 or (
            value_columns and has_header and len(set(names)) == len(names)
        )
        is_prose = (
            not value_columns
            and not has_header
            and (table.width > 2 or len(" ".join(table.top).split()) > 6)
        )
        if are_words.all() and not may_be_points and not is_prose:
            return PairColumns(ends, has_header, is_certain=not value_columns)
        return None
    if has_header:
        ids = table.numbers[1:, ends]
        are_numbered = ids.min() <= 1 and len(np.unique(ids)) > 0.8 * ids.max()
        is_coordinate = re.fullmatch("x.?|id", table.top[ends[0]], re.IGNORECASE)
        has_distances = overlap >= 0.3 and _DISTANCE_NAME.search(table.top[-1])
        are_linked = (are_numbered and overlap > 0) or (value_columns and has_distances)
        is_pairs = value_columns <= 1 and are_linked and not is_coordinate
        return PairColumns(ends, True, is_certain=False) if is_pairs else None
    is_plain_graph = table.width == 2 and table.height > 50 and overlap > 0.3
    return (
        PairColumns(ends, False, bool(table.comments) or is_plain_graph)
        if table.width <= 4
        else None
    )


def read_pair_list(table: Table, found: PairColumns, request: Request) -> Dataset:
    request.columns = table.column_names(found.has_header)
    has_header = found.has_header or (
        "header" not in request.given and _gives_size(table, found, request)
    )
    start = int(request.option("header", has_header))
    if table.height <= start:
        raise InputError("The table has a header and no rows under it. Add the pairs.")
    labels, edges = _ends(table, found.ends, start, request)
    column = _value_column(table, found, start, request)
    values = None if column is None else table.numbers[start:, column]
    name = table.top[column] if column is not None and found.has_header else ""
    is_mash = _is_mash(table)
    named_distance = is_mash or bool(_DISTANCE_NAME.search(name))
    graph = Graph(labels, edges, values, directed=bool(_DIRECTED.search(table.comments)))

    is_matrix = values is not None and (is_mash or has_most_pairs(graph, named_distance))
    is_guess = "kind" not in request.given
    kind = request.option("kind", "pairs" if is_matrix else "graph")
    if is_guess and not found.is_certain:
        columns = "The first two columns"
        if found.ends != (0, 1):
            columns = f"The columns {named([request.columns[end] for end in found.ends])}"
        request.note(f"{columns} were taken as the two ends of a pair.", AS_POINTS)
    if kind == "graph":
        if is_guess and named_distance:
            request.note("Most pairs are not listed, so the rows were taken as edges.", AS_PAIRS)
        return read_graph(graph, f"an edge list ({table.form})", request)
    if values is None:
        raise InputError(
            "A list of pairs needs a column of distances. Add it, or read the rows as edges.",
            [AS_GRAPH],
        )
    if is_guess and not named_distance:
        request.note(
            "A value is given for all or nearly all pairs, so the values were taken as a matrix, "
            "and not shortened along paths.",
            AS_GRAPH,
        )
    return read_pairs(
        graph,
        "mash dist" if is_mash else table.form,
        request,
        named_similarity=not named_distance and bool(_SIMILARITY_NAME.search(name)),
        named_distance=named_distance,
    )


def has_source_and_target(table: Table) -> bool:
    """Such a header settles that the rows are pairs, unless these are a matrix's own labels."""
    names = {name.lower() for name in table.top[:6]}
    return {"source", "target"} <= names and set(table.top[1:]).isdisjoint(
        table.column(0, 1)[:_PROBE]
    )


def could_be_edges(table: Table) -> bool:
    """Whether two columns are named like ends, or start a narrow table and share whole numbers."""
    return _named_ends(table) is not None or (
        2 <= table.width <= 3 < table.height
        and bool((table.states[1:_PROBE, :2] == NUMBER).all())
        and _are_ids(table, (0, 1), 1)
        and _overlap(table, (0, 1), 1) >= 0.3
    )


def _lists_every_pair(table: Table, ends: tuple[int, int], start: int) -> bool:
    """Whether two columns of numbers give every pair of them, which no points do by chance.

    A grid of coordinates does, so a number that is paired with itself must be at 0.
    """
    if table.width != ends[1] + 2 or table.height - start < 3:
        return False
    ids, values = table.numbers[start:, ends], table.numbers[start:, -1]
    n = len(pd.unique(ids.ravel()))
    is_self = ids[:, 0] == ids[:, 1]
    pair_count = n * (n - 1) // 2
    if n < 3 or (~is_self).sum() not in (pair_count, 2 * pair_count) or np.isnan(ids).any():
        return False
    listed = pd.DataFrame(np.sort(ids[~is_self], axis=1)).drop_duplicates()
    return len(listed) == pair_count and not np.nan_to_num(values[is_self]).any()


def _named_ends(table: Table) -> tuple[int, int] | None:
    """Two columns with names such as "source" and "target", or two alike columns of words."""
    for ends in permutations(range(min(table.width, 6)), 2):
        names = [table.top[end].lstrip("#") for end in ends]
        if not _END_NAMES.fullmatch("\n".join(names)):
            continue
        if names[0].lower() == "source" and names[1].lower() == "target":
            return ends
        # "u v" or "start end" could be an edge itself, if its names come again below.
        has_other_names = (table.states[0] == WORD).sum() > 2 or names[0].lower() == "from"
        if (
            table.height > 1
            and _are_ids(table, ends, 1)
            and (has_other_names or not _recurs(table, ends))
        ):
            return ends
    of_words = np.flatnonzero((table.states[1:_PROBE] == WORD).all(axis=0)).tolist()
    if (
        len(of_words) == 2
        and table.height > 3
        and table.width > 2
        and (table.states[0] == WORD).all()
    ):
        ends = (of_words[0], of_words[1])
        return (
            ends
            if _overlap(table, ends, 1) >= 0.5 and not _recurs(table, ends) and table.width < 6
            else None
        )
    return None


def _is_mash(table: Table) -> bool:
    return table.width == 5 and bool(_SHARED_HASHES.fullmatch(table.column(4)[-1]))


def _is_interaction_list(table: Table) -> bool:
    """Cytoscape's SIF has the kind of link between the two ends."""
    if table.width != 3 or not (table.states[:_PROBE, 1] == WORD).all():
        return False
    return _overlap(table, (0, 1), 0) == 0 < _overlap(table, (0, 2), 0) and _are_ids(
        table, (0, 2), 0
    )


def _overlap(table: Table, ends: tuple[int, int], start: int) -> float:
    """The share of names that the column with fewer of them has in common with the other."""
    step = table.height // 1_000_000 + 1
    first, second = (set(table.column(end, start)[::step]) for end in ends)
    return len((first & second) - {"", *MISSING_MARKS}) / min(len(first), len(second))


def _are_ids(table: Table, ends: tuple[int, int], start: int) -> bool:
    """Whether two columns hold only words and whole numbers that could name points."""
    rows = slice(start, start + _PROBE)
    numbers, states = table.numbers[rows, ends], table.states[rows, ends]
    if (states == WORD).any(axis=0).all():
        return True
    numbers = numbers[states == NUMBER]
    are_whole = np.isfinite(numbers).all() and (numbers == np.abs(numbers.round())).all()
    return bool(are_whole and (states != EMPTY).mean() > 0.7)


def _recurs(table: Table, ends: tuple[int, int]) -> bool:
    """Whether a name in the first row is also a point further down."""
    below = {name for end in ends for name in table.column(end, 1)[:_PROBE]}
    return any(table.top[end] in below for end in ends)


def _has_header(table: Table) -> bool:
    below = table.states[1:_PROBE]
    over_numbers = (table.states[0] == WORD) & ((below == NUMBER).sum(axis=0) > len(below) / 2)
    return bool(over_numbers[2:].any() or (over_numbers.any() and not _recurs(table, (0, 1))))


def _gives_size(table: Table, found: PairColumns, request: Request) -> bool:
    """Whether the first row counts the nodes and edges. Notes any doubt about that row."""
    line = f"The first line, {quoted(' '.join(table.top).strip())},"
    skip = remedy("Skip it", header=True)
    sizes = table.numbers[0, table.states[0] == NUMBER]
    if not len(sizes) and table.height > 1 and not _recurs(table, found.ends):
        request.note(f"{line} was taken as an edge, though it could be a header.", skip)
    if len(sizes) not in (2, 3) or not sizes[-1] == table.height - 1 > 1:
        return False
    ids = table.numbers[1:, :2]
    counts_nodes = len(sizes) == 2 and sizes[0] == len(np.unique(ids)) >= ids.max()
    if (len(sizes) == 3 and sizes[0] == sizes[1] >= ids.max()) or (
        counts_nodes and sizes.max() > ids.max()
    ):
        request.note(
            f"{line} was taken as the graph's size.", remedy("Read it as an edge", header=False)
        )
        return True
    if counts_nodes:
        request.note(f"{line} was taken as an edge, though it could be the graph's size.", skip)
    return False


def _ends(
    table: Table, ends: tuple[int, int], start: int, request: Request
) -> tuple[list[str], np.ndarray]:
    """The labels by first appearance, and each row's two positions among them."""
    is_empty = table.states[start:, ends] == EMPTY
    cells = np.column_stack([_names(table, end, start, request) for end in ends])
    if is_empty.any():
        line = table.lines[start + int(is_empty.any(axis=1).argmax())]
        raise InputError(f"Line {line} does not name two points. Complete it or remove it.")
    if re.match(r"% *bip\b", table.comments):
        request.note("The graph is bipartite, so its two sides were labelled L and R.")
        cells = np.array(["L", "R"], dtype=object) + cells
    codes, labels = pd.factorize(cells.ravel())
    _note_lookalikes(labels, request)
    return [unguard_formula(label) for label in labels], codes.reshape(-1, 2)


def _names(table: Table, column: int, start: int, request: Request) -> np.ndarray:
    """As typed, unless a program has written a whole column of ids as 1.0 or 1e+00."""
    names = table.column(column, start)
    are_floats = len(names) > 2 and all(_WHOLE_FLOAT.fullmatch(name) for name in names[:_PROBE])
    numbers = table.numbers[start:, column]
    if not are_floats or not (numbers == numbers.round()).all():
        return names
    request.note(
        f"Names such as {quoted(names[0])} in column {column + 1} were read as whole numbers."
    )
    return np.array([cell_text(number) for number in numbers.tolist()], dtype=object)


def _note_lookalikes(labels: np.ndarray, request: Request) -> None:
    """A name that is typed many times gets typed in two ways, and so becomes two points."""
    spellings: dict[str, str] = {}
    for label in labels[:100_000]:
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(". ")
        if len(plain) > 2 and spellings.setdefault(plain, label) != label:
            request.note(
                f"Some names differ only in case or form, such as {quoted(spellings[plain])} and "
                f"{quoted(label)}. They count as different points."
            )
            return


def _value_column(table: Table, found: PairColumns, start: int, request: Request) -> int | None:
    states = table.states[start:]
    later = [at for at in range(table.width) if at not in found.ends and (at or table.top[0])]
    numeric = [
        at for at in later if (states[:, at] == NUMBER).sum() > (states[:, at] == WORD).sum()
    ]
    if not found.has_header and later:
        # Rows of uneven length are neighbour lists, or have names with blanks in them.
        is_filled = states[:, later[-1]] != EMPTY
        if not is_filled.all() and (len(later) > 1 or not numeric):
            raise InputError(
                f"Line {table.lines[start + int(is_filled.argmax())]} has more cells than others. "
                "Give one pair a line, and put a name with blanks or separators in quotes."
            )
        if not numeric and found.ends == (0, 1) and _overlap(table, (0, later[0]), start) >= 0.5:
            request.note(
                f"Column {later[0] + 1} also names points, but only the first two columns were "
                "read. If the lines are lists of neighbours, give one pair a line instead."
            )
    numeric = [at for at in numeric if request.columns[at].lower() != "id"]
    if not numeric and "value_column" not in request.given:
        return None
    patterns = (_DISTANCE_NAME, _SIMILARITY_NAME, _WEIGHT_NAME)
    numeric.sort(key=lambda at: [not pattern.search(request.columns[at]) for pattern in patterns])
    names = [request.columns[at] for at in numeric]
    column = request.columns.index(
        request.choose_value_column(names[:1] if _is_mash(table) else names)
    )
    if (is_word := states[:, column] == WORD).any():
        raise InputError(
            f"{table.not_a_number(start + int(is_word.argmax()), column)} Correct it or remove the "
            f"line."
        )
    return column
