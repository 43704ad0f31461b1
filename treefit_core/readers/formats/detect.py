"""Telling a file's format from its content, since extensions lie."""

import re
from collections.abc import Callable

from treefit_core.dataset import Dataset
from treefit_core.messages import InputError
from treefit_core.readers.content import decode, unpacked
from treefit_core.readers.formats import (
    alignments,
    gml,
    matrix_market,
    mega,
    neighbours,
    newick,
    nexus,
    numpy_files,
    pajek,
    phylip,
    xml_graphs,
)
from treefit_core.readers.formats.archive import data_members, is_zip, open_zip
from treefit_core.readers.formats.workbook import is_workbook, sheet_table
from treefit_core.readers.request import Request
from treefit_core.readers.tables.delimited import split_table
from treefit_core.readers.tables.meaning import read_table

_OPENING = 20_000
_CODE_FENCE = re.compile(r"\s*```[^\n]*(\n.*)```\s*", re.DOTALL)

# How each format opens. A reader returns None if the text turns out not to be its format.
_TEXT_FORMATS: tuple[tuple[str, Callable[[str, Request], Dataset | None]], ...] = (
    (r"#nexus\b", nexus.read_nexus),
    (r"#mega\b", mega.read_mega),
    (r"%+ ?matrixmarket\b", matrix_market.read_matrix_market),
    (r"<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf)\b|html\b)", xml_graphs.read_xml_graph),
    (r"(%.*\n\s*)*+\*(network|vertices)\b", pajek.read_pajek),
    (r"((#|creator\b|version\b|comment\b).*\n\s*)*+graph\s*\[", gml.read_gml),
    (r"([;#].*\n\s*)*+>", alignments.read_fasta),
    (r"clustal\b.*alignment|# stockholm \d", alignments.read_clustal),
    (r"(\[[^\]]*\]\s*|#.*\n\s*)*+\(", newick.read_newick),
    (r"[0-9]+([ \t]+[0-9]+)?\s*\n\s*\([^;]*,[^;]*\)[^(),;\n]*;", newick.read_newick),
    (r"#.*\n# GMT\b.*\n#.*\n", neighbours.read_neighbour_lists),
    (r"(#.*\n\s*)*+[0-9]+([ \t]+[0-9]+)?[ \t]*\n", phylip.read_phylip),
)
_OTHER_FORMATS = {
    "JSON": r"\{\s*\"|\[\s*[\[{]",
    "Graphviz DOT": r"(strict\s+)?(di)?graph\b[^\n,;]*\s*\{",
    "PDF": r"%PDF-",
    "FASTQ": r"@.*\n[a-z]+\n\+",
}


def read_content(content: bytes, request: Request) -> Dataset:
    content = unpacked(content)
    if is_workbook(content):
        return read_table(sheet_table(content, request), request)
    if is_zip(content):
        with open_zip(content) as archive:
            names = data_members(archive)
            is_npz = all(name.endswith(".npy") for name in names)
            member = b"" if is_npz else archive.read(names[request.choose_part(names, "file")])
        if is_npz:
            return numpy_files.read_npz(content, request)
        content = unpacked(member)
    if content.startswith(numpy_files.MAGIC):
        return numpy_files.read_npy(content, request)
    return _read_text(decode(content, request), request)


def _read_text(text: str, request: Request) -> Dataset:
    if fenced := _CODE_FENCE.fullmatch(text):  # Pasted from Markdown.
        text = fenced[1]
    opening = text[:_OPENING].lstrip()
    for pattern, read in _TEXT_FORMATS:
        if re.match(pattern, opening, re.IGNORECASE) and (data := read(text, request)):
            return data
    for name, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise InputError(
                f"The file looks like {name}, which cannot be read. Save the data as a CSV matrix, "
                "edge list or table of points, or as GraphML, Newick or aligned FASTA."
            )
    return read_table(split_table(text, request), request)
