"""Lines of text into cells: finding the separator, and minding quotes."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from treefit_core.messages import InputError
from treefit_core.readers.tables.cells import is_number, is_word
from treefit_core.readers.tables.table import Row

BLANKS = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", BLANKS: "blanks"}

_QUOTED = r'"[^"]*(?:""[^"]*)*"'
_QUOTED_CELL = re.compile(rf"(?<![^\s;,|]){_QUOTED}(?![^\s;,|])")
_GLUED_NUMBERS = re.compile(r"[0-9][ \t;|]+[-+]?\.?[0-9]|[0-9],[0-9.]+,[0-9]")


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """One cell, quoted or not, and what ends it."""
    if separator == BLANKS:
        return re.compile(rf"[^\S\n]*(?:({_QUOTED})(?!\S)|(\S*))[^\S\n]*(\n|\Z|)")
    mark = re.escape(separator)
    padding = rf"[^\S\n{mark}]*"
    return re.compile(rf"(?:{padding}({_QUOTED}){padding}|([^\n{mark}]*))({mark}|\n|\Z)")


def split_rows(text: str, separator: str, strict: bool = True) -> Iterator[tuple[Row, int]]:
    """Each row that is not empty, and the offset at which the next one starts.

    The csv module cannot tell padding around a cell from blanks inside its quotes; this does.
    """
    start, number, pattern = 0, 1, _cell_pattern(separator)
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        line = text[start:end]
        if '"' in line:
            cells = []
            for match in pattern.finditer(text, start):
                _, bare, ending = match.groups()
                if strict and bare and bare.lstrip().startswith('"') and bare.count('"') == 1:
                    raise InputError(
                        f"A quote opens on line {number} and does not close. Close it."
                    )
                cells.append(_text_of(match))
                end = match.end()
                if ending == "\n" or (not ending and end == len(text)):
                    break
        elif separator == BLANKS:
            cells = line.split()
        else:
            cells = [cell.strip() for cell in line.split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield (number, cells), end
        number += text.count("\n", start, end)
        start = end


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, which may be cut short or be no row at all."""
    return next((cells for (_, cells), _ in split_rows(line, separator, strict=False)), [])


def split_first_cell(line: str, separator: str) -> tuple[str, str]:
    """The first cell of a line, and the text after it."""
    match = _cell_pattern(separator).match(line)
    assert match is not None  # A cell may be empty.
    return _text_of(match), line[match.end() :]


def _text_of(cell: re.Match[str]) -> str:
    return cell[1][1:-1].replace('""', '"') if cell[1] else cell[2].strip()


def find_separator(lines: Sequence[str]) -> str:
    """The first separator that splits most lines, unless it leaves numbers stuck together."""
    lines = [_QUOTED_CELL.sub("text", line) for line in lines]
    best, best_numbers, best_glued = BLANKS, -1, len(lines)
    for separator in SEPARATORS:
        rows = [cells for line in lines if (cells := split_line(line, separator))]
        split = sum(len(cells) > 1 for cells in rows)
        if not split or split < len(rows) / 2:
            continue
        numbers = sum(is_number(cell) for cells in rows for cell in cells)
        glued = sum(any(map(_is_glued, cells)) for cells in rows)
        if separator == ";" and not numbers and _has_comma_columns(lines):
            continue  # The semicolons are inside labels, as in a lineage.
        if best_numbers < 0 or (numbers > best_numbers and glued < best_glued):
            best, best_numbers, best_glued = separator, numbers, glued
        if best_glued < len(rows) / 3:
            break
    return best


def _has_comma_columns(lines: Sequence[str]) -> bool:
    """Whether commas give rows of one length that end in a number, with no blank before it."""
    return len({line.count(",") for line in lines}) == 1 and all(
        "," in line and is_number(line.rpartition(",")[2].rstrip()) for line in lines[1:] or lines
    )


def _is_glued(cell: str) -> bool:
    return _GLUED_NUMBERS.search(cell) is not None and not is_number(cell)


def join_split_labels(rows: list[Row]) -> list[Row]:
    """Put labels such as "sea lion" together again, if that makes a square or triangle of them."""
    labels, values = [], []
    for _, cells in rows:
        words = max((at for at, cell in enumerate(cells[:8], 1) if is_word(cell)), default=0)
        labels.append(cells[:words])
        values.append(cells[words:])
    has_header = rows[0][1] == [word for label in labels[1:] for word in label]
    counts = [len(cells) for cells in values[has_header:]]
    n = len(counts)
    shapes = ([n] * n, [*range(n)], [*range(1, n + 1)], [*range(n, 0, -1)], [*range(n - 1, -1, -1)])
    word_counts = [len(label) for label in labels[has_header:]]
    if n < 3 or counts not in shapes or min(word_counts) == 0 or max(word_counts) == 1:
        return rows
    if not has_header and len(labels[0]) > 2 and [[word] for word in labels[0][1:]] == labels[1:-1]:
        return rows  # The header of a triangle as R prints it.
    joined = [
        (line, [" ".join(label), *cells])
        for (line, _), label, cells in zip(rows, labels, values, strict=True)
    ][has_header:]
    return [(rows[0][0], ["", *(cells[0] for _, cells in joined)])] * has_header + joined
