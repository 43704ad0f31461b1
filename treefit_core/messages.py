"""What the library tells a user about their input: errors, notes, and how to act on them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True)
class Remedy:
    """Another way to read the input: a button's label, and the options of `load` that it sets."""

    label: str
    options: Mapping[str, Any]


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the remedy."""

    def __init__(self, message: str, remedies: Iterable[Remedy] = ()) -> None:
        super().__init__(message)
        self.remedies = tuple(remedies)


class Note(str):
    """A sentence on a guess or a repair, which carries the alternatives to it."""

    remedies: tuple[Remedy, ...]

    def __new__(cls, sentence: str, remedies: Iterable[Remedy] = ()) -> Self:
        note = super().__new__(cls, sentence)
        note.remedies = tuple(remedies)
        return note
