"""Which labels fit without touching."""

import math
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

LINE_HEIGHT = 13  # pixels
_LETTER_WIDTH = 6.4
_MOST_LABELS = 180


class Label(NamedTuple):
    """Text that starts at pixel (x, y), and runs `width` pixels in the direction `angle`."""

    key: int
    x: float
    y: float
    angle: float
    width: float


def text_width(text: str) -> float:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return _LETTER_WIDTH * (len(text) + wide + 0.25 * sum(map(str.isupper, text)))


def shortened(text: str, letters: int = 28) -> str:
    """Cut in the middle, since names from one source tend to differ at either end."""
    if len(text) <= letters:
        return text
    return text[: letters // 2] + "…" + text[-((letters - 1) // 2) :]


def labels_that_fit(labels: Iterable[Label], line_height: float = LINE_HEIGHT) -> list[int]:
    """The keys of those kept, taking them in order. A label is treated as a chain of discs."""
    taken: dict[tuple[int, int], list[tuple[float, float]]] = {}
    kept: list[int] = []

    def is_free(x: float, y: float) -> bool:
        column, row = int(x // line_height), int(y // line_height)
        return all(
            math.hypot(x - other_x, y - other_y) >= line_height - 1
            for i in (column - 1, column, column + 1)
            for j in (row - 1, row, row + 1)
            for other_x, other_y in taken.get((i, j), ())
        )

    for key, x, y, angle, width in labels:
        steps = range(3, int(width) + 4, 5)
        discs = [(x + step * math.cos(angle), y + step * math.sin(angle)) for step in steps]
        if all(is_free(*disc) for disc in discs):
            for disc in discs:
                cell = int(disc[0] // line_height), int(disc[1] // line_height)
                taken.setdefault(cell, []).append(disc)
            kept.append(key)
            if len(kept) == _MOST_LABELS:
                break
    return kept


def evenly_thinned(count: int, pixels: float) -> range:
    """Which of `count` equally spaced labels fit along `pixels`."""
    step = max(math.ceil(count * LINE_HEIGHT / pixels), 1)
    return range(step // 2, count, step)
