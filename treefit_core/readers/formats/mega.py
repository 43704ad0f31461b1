"""MEGA files: a triangle of distances, or aligned sequences."""

import re

import pandas as pd

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.formats.triangles import Shape, parse_values
from treefit_core.readers.kinds.alignment import join_blocks, read_alignment
from treefit_core.readers.kinds.matrix import read_matrix
from treefit_core.readers.limits import check_matrix_side
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import choose_decimal, is_word
from treefit_core.readers.wording import quoted

_COMMAND = re.compile(r"^[ \t]*![^;]*+;?|^[ \t]*title\b.*", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"(?<!\S)\[[^\[\]]*\]|(?<=[0-9\]])\[[^\[\]]*\]")
_GROUP = re.compile(r"(.+?)_?\{(.*)\}")


def read_mega(text: str, request: Request) -> Dataset:
    text = text.lstrip()[len("#mega") :]
    formats = " ".join(
        command for command in _COMMAND.findall(text) if "format" in command[:12].lower()
    )
    settings = dict(re.findall(r"(\w+)\s*=\s*([^\s;]+)", formats.lower()))
    text = _COMMENT.sub(" ", _COMMAND.sub("", text))
    _, *entries = re.split(r"^[ \t]*#", text, flags=re.MULTILINE)
    if not entries:
        raise InputError("The MEGA file names no taxa. List each on a line that starts with #.")
    last_tokens = entries[-1].split()[1:]
    is_sequence = bool(last_tokens) and all(
        re.fullmatch(r"[A-Za-z.?*\-]+", token) for token in last_tokens
    )
    if not settings.get("datatype", "sequence" if is_sequence else "distance").startswith("dist"):
        blocks = [(fields[0], "".join(fields[1:])) for fields in map(str.split, entries) if fields]
        same = settings.get("identical") or settings.get("matchchar", ".")
        return read_alignment(*join_blocks(blocks, same), "MEGA", request)

    names, tokens = [], list[str]()
    for entry in entries:
        line, _, below = entry.partition("\n")
        name, *rest = line.split() or [""]
        is_long_name = any(map(is_word, rest))
        names.append(line.strip() if is_long_name else name)
        tokens += ([] if is_long_name else rest) + below.split()
    n = len(names)
    check_matrix_side(n)
    if settings.get("ntaxa", str(n)).lstrip("0") != str(n):
        raise InputError(
            f"The MEGA file declares {settings['ntaxa']} taxa and names {n:,}. Correct one of them."
        )
    half = _half(settings.get("dataformat", ""), entries[-1], request)
    shape = next(
        (
            shape
            for shape in (Shape(half, False), Shape(half, True), Shape("both", True))
            if shape.size(n) == len(tokens)
        ),
        None,
    )
    try:
        missing = settings.get("missing", "?")
        values = parse_values(
            ["?" if token == missing else token for token in tokens],
            choose_decimal(tokens[:5000], request),
        )
    except ValueError as error:
        raise InputError(
            f"The MEGA matrix holds {quoted(error)}, which is not a number. Correct it."
        ) from None
    if shape is None:
        raise InputError(
            f"The MEGA file has {len(tokens):,} values, and its {n:,} taxa need "
            f"{Shape(half, False).size(n):,}. Check that it is complete."
        )
    grouped = [_GROUP.fullmatch(name) for name in names]
    labels = [match[1] if match else name for name, match in zip(names, grouped, strict=True)]
    groups = (
        pd.DataFrame({"group": [match and match[2] for match in grouped]}) if any(grouped) else None
    )
    return read_matrix(
        labels,
        shape.matrix(values, n),
        f"a matrix (MEGA, {shape})",
        request,
        metadata=groups,
        named_distance=True,
    )


def _half(declared: str, last_entry: str, request: Request) -> str:
    """The declared triangle, unless the rows plainly have the other's shape."""
    widths = [len(line.split()) for line in last_entry.split("\n")[1:] if line.strip()]
    rising = list(range(1, len(widths) + 1))
    half = "upper" if declared.startswith("upper") else "lower"
    seen = (
        half
        if len(widths) < 2
        else "lower"
        if widths == rising
        else "upper"
        if widths == rising[::-1]
        else half
    )
    if declared and seen != half:
        request.note(
            f"The file declares the {half} triangle, but its rows form the {seen} one, and were "
            f"read so."
        )
    return seen
