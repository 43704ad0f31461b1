"""NEXUS files: a DISTANCES block, a tree of a TREES block, or aligned characters."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.formats.newick import COMMENT, QUOTED, read_newick_tree, unquote
from treefit_core.readers.formats.triangles import Shape, parse_values
from treefit_core.readers.kinds.alignment import join_blocks, read_alignment
from treefit_core.readers.kinds.matrix import numbered, read_matrix
from treefit_core.readers.limits import check_matrix_side
from treefit_core.readers.request import Request
from treefit_core.readers.tables.cells import choose_decimal
from treefit_core.readers.wording import quoted

Block = dict[str, str]
"""The text of each command, by its lower-case name."""

_PIECE = re.compile(rf"{COMMENT}|(?<!\w)(?:{QUOTED})|;|[^\['\";]+|.", re.DOTALL)
_WORD = re.compile(rf"{QUOTED}|\S+")
_LIST_WORD = re.compile(rf"{QUOTED}|[^\s,]+")
_TREE = re.compile(rf"\s*\*?\s*({QUOTED}|[^=]*?)\s*=(.*)", re.DOTALL)


def read_nexus(text: str, request: Request) -> Dataset:
    readers: dict[str, Callable[[Request], Dataset]] = {}
    block_name, block, taxa = "", Block(), list[str]()
    for command, rest in _commands(text.lstrip()[len("#nexus") :]):
        block[command] = rest
        name, reader = block_name, None
        if command == "begin":
            block_name, block = rest.strip().lower(), {}
        elif command == "taxlabels":
            taxa = _words(rest)
        elif command == "matrix" and block_name == "distances":
            reader = partial(_read_distances, block, taxa)
        elif command == "matrix" and block_name in ("data", "characters"):
            reader = partial(_read_characters, block)
        elif command in ("tree", "utree") and (tree := _TREE.match(rest)):
            name, reader = unquote(tree[1]), partial(_read_tree, tree[2], block, taxa)
        if reader:
            readers[name if name not in readers else f"{name} ({len(readers) + 1})"] = reader
    if not readers:
        raise InputError(
            "The NEXUS file has no complete DISTANCES, TREES or DATA block. Export it with one of "
            "them."
        )
    names = list(readers)
    default = names.index("distances") if "distances" in names else 0
    return readers[names[request.choose_part(names, "part", default)]](request)


def _commands(text: str) -> list[tuple[str, str]]:
    """Each command's name and the rest of it, without comments."""
    commands, pieces = [], list[str]()
    for piece in _PIECE.findall(text):
        if piece == ";":
            name, rest, *_ = [*"".join(pieces).split(None, 1), "", ""]
            commands.append((name.lower(), rest))
            pieces = []
        elif piece == "[":
            raise InputError(
                "A comment in the NEXUS file opens with [ and does not close. Close it."
            )
        elif not piece.startswith("["):
            pieces.append(piece)
    return commands


def _words(text: str) -> list[str]:
    return (
        [unquote(word) for word in _WORD.findall(text)]
        if "'" in text or '"' in text
        else text.split()
    )


def _settings(text: str) -> dict[str, str]:
    """FORMAT or DIMENSIONS as a dictionary. NOLABELS and NO LABELS come out as labels=no."""
    text = re.sub(r"\bno\s*(labels|diagonal)", r"\1=no", text.lower())
    return {name: unquote(value) for name, value in re.findall(r"(\w+)(?:\s*=\s*(\S+))?", text)}


def _is_on(settings: dict[str, str], name: str, default: bool) -> bool:
    return settings[name] not in ("no", "false") if name in settings else default


def _read_distances(block: Block, taxa: list[str], request: Request) -> Dataset:
    settings = _settings(block.get("format", ""))
    half = settings.get("triangle", "lower")
    count = _settings(block.get("dimensions", "")).get("ntax", str(len(taxa)))
    if half not in ("lower", "upper", "both") or not re.fullmatch("0*[1-9][0-9]{0,30}", count):
        raise InputError(
            "The DISTANCES block needs DIMENSIONS NTAX (or a TAXA block), and a TRIANGLE that is "
            "LOWER, UPPER or BOTH. Correct it."
        )
    n, shape = int(count), Shape(half, _is_on(settings, "diagonal", True))
    check_matrix_side(n)
    has_labels = _is_on(settings, "labels", True)
    words = _words(block["matrix"])
    if _is_on(settings, "interleave", False):
        words = _uninterleaved(block["matrix"], has_labels)
    other = Shape(half, not shape.diagonal)
    is_told = "diagonal" in settings or not ("labels" in settings or set(words[:1]) & set(taxa))
    if not is_told and len(words) == other.size(n) + n * has_labels:
        request.note("The DISTANCES block does not say NODIAGONAL, but its rows have no diagonal.")
        shape = other
    if len(words) != shape.size(n) + n * has_labels:
        raise InputError(
            f"The DISTANCES matrix has {len(words):,} entries, but a {shape} for {n:,} taxa, "
            f"{'with' if has_labels else 'without'} labels, has "
            f"{shape.size(n) + n * has_labels:,}. Check it against DIMENSIONS and FORMAT."
        )
    labels, tokens, at = [], list[str](), 0
    for row in range(n):
        labels += words[at : at + has_labels]
        end = at + has_labels + shape.row_length(row, n)
        tokens += words[at + has_labels : end]
        at = end
    if len(taxa) == n and (not labels or (labels == numbered(n, 1) and set(labels) != set(taxa))):
        labels = taxa
    if (missing := settings.get("missing", "?")) != "?":
        tokens = ["?" if token.lower() == missing else token for token in tokens]
    try:
        values = parse_values(tokens, choose_decimal(tokens[:5000], request))
    except ValueError as error:
        raise InputError(
            f"The DISTANCES matrix has {quoted(error)} where a number belongs. Check that row "
            f"against FORMAT."
        ) from None
    return read_matrix(
        labels or numbered(n, 1),
        shape.matrix(values, n),
        f"a matrix (NEXUS, {shape})",
        request,
        named_distance=True,
    )


def _uninterleaved(matrix: str, has_labels: bool) -> list[str]:
    if not has_labels:
        raise InputError(
            "An interleaved matrix without labels cannot be put together. Export it with labels."
        )
    rows: dict[str, list[str]] = defaultdict(list)
    for label, *values in filter(None, map(_words, matrix.split("\n"))):
        rows[label] += values
    return [word for label, values in rows.items() for word in (label, *values)]


def _read_tree(newick: str, block: Block, taxa: list[str], request: Request) -> Dataset:
    words = [unquote(word) for word in _LIST_WORD.findall(block.get("translate", ""))]
    if len(words) % 2:
        raise InputError(
            "TRANSLATE must list pairs of a token and a label. Put labels with blanks in quotes."
        )
    by_number = (
        {}
        if set(taxa) & set(numbered(len(taxa), 1))
        else dict(zip(numbered(len(taxa), 1), taxa, strict=True))
    )
    translation = by_number | dict(zip(words[::2], words[1::2], strict=True))
    return read_newick_tree(newick, "a NEXUS tree", request, translation)


def _read_characters(block: Block, request: Request) -> Dataset:
    settings = _settings(block.get("format", ""))
    if (
        settings.get("datatype") not in ("dna", "rna", "nucleotide", "protein")
        or "transpose" in settings
        or not _is_on(settings, "labels", True)
    ):
        raise InputError(
            "Only labelled rows of DNA, RNA or protein characters can be read. Export distances or "
            "aligned FASTA."
        )
    length = _settings(block.get("dimensions", "")).get("nchar", "")
    is_sequential = not _is_on(settings, "interleave", False) and re.fullmatch(
        "[0-9]{1,18}", length
    )
    blocks: list[tuple[str, str]] = []
    for words in filter(None, map(_words, block["matrix"].split("\n"))):
        label, start = (
            blocks.pop()
            if is_sequential and blocks and len(blocks[-1][1]) < int(length)
            else (words.pop(0), "")
        )
        blocks.append((label, start + re.sub(r"\{\w*\}|\(\w*\)", "?", "".join(words))))
    return read_alignment(*join_blocks(blocks, settings.get("matchchar", ".")), "NEXUS", request)
