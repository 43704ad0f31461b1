"""Newick trees, parsed without recursion so that depth is no limit."""

import math
import re
from collections.abc import Iterator, Mapping

import numpy as np

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.kinds.tree import read_tree
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import NUMBER, is_number, parse_cell
from treefit_core.readers.wording import named, quoted, remedy
from treefit_core.tree import NONE

QUOTED = r"'[^']*+(?:''[^']*+)*+'|\"[^\"]*+\""
COMMENT = r"\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]"
_TOKEN = re.compile(rf"\s*+({COMMENT}|{QUOTED}|[(),:;]|[^(),:;\[]+|\S)")
_LENGTH_WITH_COMMA = re.compile(
    rf"{COMMENT}|{QUOTED}|(:\s*-?[0-9]+),([0-9]+(?:[eE][-+]?[0-9]+)?)(?=\s*(?:[,);\[]|$))"
)


def unquote(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] and token[0] in "'\"":
        return token[1:-1].replace(token[0] * 2, token[0])
    return token


def read_newick(text: str, request: Request) -> Dataset | None:
    """None for a table that merely starts with a bracket."""
    # PHYLIP and PAML put the number of tips or trees on a line above.
    text = re.sub(r"\A(\s*#.*\n)*(\s*[0-9]+([ \t]+[0-9]+)?[ \t]*\n)?", "", text).strip()
    if "\n" in text and not re.search(
        r"\)[^(),;\n]*;|:\s*[0-9.]+\s*[,)]|\A\(\s*\(|\A\([^)]*\n", text[:2000] + text[-2000:]
    ):
        return None
    trees = list(_statements(text))
    chosen = request.choose_part([str(number + 1) for number in range(len(trees))], "tree")
    return read_newick_tree(trees[chosen], "a Newick tree", request, {})


def read_newick_tree(
    text: str, form: str, request: Request, translation: Mapping[str, str]
) -> Dataset:
    parents, lengths, names = _parse(_with_decimal_points(text, request))
    is_leaf = np.ones(len(parents), dtype=bool)
    is_leaf[parents[1:]] = False
    order = np.argsort(~is_leaf, kind="stable")
    labels = [translation.get(names[node], names[node]) for node in np.flatnonzero(is_leaf)]
    inner = [names[node] for node in np.flatnonzero(~is_leaf)]
    if inner := [name for name in inner if name and not all(map(is_number, name.split("/")))]:
        request.note(
            f"Only the tips are points; the names of inner nodes ({named(inner)}) were not used."
        )
    new_number = np.append(np.argsort(order), NONE)
    return read_tree(
        labels, new_number[np.array(parents)[order]], np.array(lengths)[order], form, request
    )


def _with_decimal_points(text: str, request: Request) -> str:
    """Programs that follow the locale write a:0,5, which would be a tip called 5 with no length."""
    if re.search(r":\s*-?[0-9]*\.[0-9]", text):
        return text
    found = next((match for match in _LENGTH_WITH_COMMA.finditer(text) if match[1]), None)
    if found is None:
        return text
    decimal = request.guess(
        "decimal",
        "comma",
        f"Branch lengths such as {quoted(found[0][1:])} were taken to have a decimal comma.",
        remedy("Read the digits after the comma as a tip", decimal="point"),
    )
    if decimal == "point":
        return text
    return _LENGTH_WITH_COMMA.sub(
        lambda match: f"{match[1]}.{match[2]}" if match[1] else match[0], text
    )


def _statements(text: str) -> Iterator[str]:
    start = 0
    for match in _TOKEN.finditer(text):
        if match[1] == ";":
            yield text[start : match.start()]
            start = match.end()
        elif match[1] == "[":
            raise InputError(
                f"A comment opens at character {match.end():,} of the tree and does not close. "
                f"Close it."
            )
    if start == 0 or "(" in re.sub(COMMENT, "", text[start:]):
        yield text[start:]


def _parse(text: str) -> tuple[list[int], list[float], list[str]]:
    """Each node's parent, length (NaN if none) and name, with parents before their children."""
    # Some programs wrap lines in the middle of a label or number.
    lines = text.strip().split("\n")
    is_padded = all(line.endswith(" ") for line in lines[:-1])
    text = "".join(line.rstrip() if is_padded else line for line in lines)
    parents, lengths, names = [NONE], [math.nan], [""]
    node, state = 0, "new"  # A node is new, then closed, named, "colon" and measured.

    def fault(match: re.Match[str], problem: str) -> InputError:
        around = text[max(0, match.start() - 25) : match.end() + 15]
        return InputError(
            f"The Newick tree has {problem} at character {match.start(1) + 1:,}, near "
            f"{quoted(around)}. Correct it; a label with brackets, commas or colons needs quotes."
        )

    for match in _TOKEN.finditer(text):
        token = match[1].rstrip()
        if token.startswith("[") and len(token) > 1:
            continue
        if state == "colon":
            lengths[node], kind = parse_cell(token)
            state = "measured"
            if kind == NUMBER:
                continue
            if token not in (",", ")"):
                raise fault(match, f"the length {quoted(token)}, which is not a number,")
        if token in (",", ")") and node == 0:
            raise fault(match, f"a {quoted(token)} outside all brackets")
        if token == "," or (token == "(" and state == "new"):
            parents.append(node if token == "(" else parents[node])
            lengths.append(math.nan)
            names.append("")
            node, state = len(parents) - 1, "new"
        elif token == ")":
            node, state = parents[node], "closed"
        elif token == ":" and state != "measured":
            state = "colon"
        elif (
            state in ("new", "closed")
            and token not in "(["
            and (token[0] != "'" or unquote(token) != token)
        ):
            names[node], state = unquote(token), "named"
        else:
            raise fault(match, f"an unexpected {quoted(token)}")
    if node != 0:
        raise InputError(
            "The Newick tree ends with a bracket still open. Check that it is complete."
        )
    return parents, lengths, names
