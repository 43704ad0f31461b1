"""The options of `load`. The command line's flags and the Data page's controls come from here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from treefit_core.messages import InputError

ROW_NUMBERS = "(row numbers)"
"""The `label_column` that labels points by their row."""

_TABLES = ("matrix", "pairs", "graph", "points")


@dataclass(frozen=True)
class Option:
    """One option of `load`. Leaving it out, or giving None, lets the reader decide.

    `Dataset.reading.options` has those that applied to one input. `names_columns` marks values
    that come from `Dataset.reading.columns`.
    """

    name: str
    label: str
    help: str
    type: type = str
    choices: tuple[str, ...] = ()
    many: bool = False
    minimum: int = 1
    names_columns: bool = False


OPTIONS = (
    Option(
        "kind",
        "Read as",
        "What a table holds: a distance matrix, a list of pairs with their distances, "
        "a graph (edges or an adjacency matrix), or one point a row.",
        choices=_TABLES,
    ),
    Option(
        "values",
        "The numbers are",
        "Similarities become their gap to the largest possible value, "
        "and correlations r become the square root of 2 − 2r.",
        choices=("distances", "similarities", "correlations"),
    ),
    Option(
        "missing",
        "Missing values",
        "Drop the points that lack values, or fill a distance by the shortest detour "
        "and a feature by its column's mean.",
        choices=("drop", "fill"),
    ),
    Option(
        "asymmetry",
        "Where a–b and b–a differ",
        "Take their mean, the smaller, the larger, or the one in the lower or upper triangle.",
        choices=("mean", "min", "max", "lower", "upper"),
    ),
    Option(
        "negative",
        "Negative distances",
        "Count a negative distance as zero, or as missing.",
        choices=("zero", "missing"),
    ),
    Option(
        "weights",
        "Edge weights",
        "Count each edge as one hop, or take its weight as a length, "
        "or as a strength whose inverse is the length.",
        choices=("hops", "length", "inverse"),
    ),
    Option(
        "direction",
        "Directed edges",
        "Join two nodes if an edge runs either way, or only if edges run both ways.",
        choices=("either", "both"),
    ),
    Option(
        "component",
        "Component",
        "Which connected part of a graph to keep, counting from 1 for the largest.",
        type=int,
    ),
    Option(
        "value_column",
        "Value column",
        "The column or edge attribute that holds the distances or weights.",
        names_columns=True,
    ),
    Option(
        "label_column",
        "Label column",
        f"The column that names the points, or {ROW_NUMBERS}.",
        names_columns=True,
    ),
    Option(
        "features",
        "Feature columns",
        "The columns to measure distance on. The others are kept to colour by.",
        many=True,
        names_columns=True,
    ),
    Option(
        "metric",
        "Metric",
        "How the distance between two rows is measured.",
        choices=(
            "euclidean",
            "manhattan",
            "chebyshev",
            "cosine",
            "correlation",
            "braycurtis",
            "jaccard",
            "hamming",
        ),
    ),
    Option(
        "standardize",
        "Standardise features",
        "Scale each feature to mean 0 and standard deviation 1, so that all count alike.",
        type=bool,
    ),
    Option(
        "correction",
        "Correction",
        "Keep the share of differing sites (p-distance), or correct it for repeated changes.",
        choices=("none", "jukes-cantor"),
    ),
    Option(
        "duplicates",
        "Repeated labels",
        "Number the points that share a label, or keep only the first of them.",
        choices=("number", "first"),
    ),
    Option(
        "header",
        "First row is a header",
        "Whether the first row names the columns.",
        type=bool,
    ),
    Option(
        "decimal",
        "Decimal mark",
        "Whether one and a half is written 1.5 or 1,5. The other mark may group thousands.",
        choices=("point", "comma"),
    ),
    Option("encoding", "Text encoding", "The file's encoding, such as utf-8 or cp1252."),
    Option(
        "part",
        "Sheet, array or tree",
        "Which one to read from a file that holds several: its name, or its number from 1.",
    ),
    Option(
        "sample",
        "Sample size",
        "Keep a random sample of at most this many points.",
        type=int,
    ),
    Option(
        "sample_if_over",
        "Sample only above",
        "Take the sample only if the input has more points than this.",
        type=int,
    ),
    Option("seed", "Sample seed", "The seed of the random sample.", type=int, minimum=0),
)

_BY_NAME = {option.name: option for option in OPTIONS}


def checked_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given a value, each checked and in its plain Python type."""
    checked = {}
    for name, value in options.items():
        if name not in _BY_NAME:
            raise InputError(f"There is no option {name!r}. Choose from: {', '.join(_BY_NAME)}.")
        if value is None:
            continue
        option = _BY_NAME[name]
        if not option.many:
            checked[name] = _checked_value(option, value)
            continue
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        if values := tuple(_checked_value(option, one) for one in (value if is_list else [value])):
            checked[name] = values
    return checked


def _checked_value(option: Option, value: Any) -> Any:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if option.choices:
        valid = isinstance(value, str) and value in option.choices
        wanted = f"one of: {', '.join(option.choices)}"
    elif option.type is int:
        valid = is_whole and value >= option.minimum
        wanted = f"a whole number, {option.minimum} or more"
    elif option.type is bool:
        valid, wanted = isinstance(value, bool), "True or False"
    else:
        valid, wanted = isinstance(value, str) or is_whole, "a name"
    if not valid:
        raise InputError(f"The option {option.name} cannot be {value!r}. Give {wanted}.")
    return option.type(value)
