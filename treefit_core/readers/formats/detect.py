"""Telling a file's format from its content, since extensions lie."""

from treefit_core.dataset import Dataset
from treefit_core.readers.content import decode, unpacked
from treefit_core.readers.request import Request
from treefit_core.readers.tables.delimited import split_table
from treefit_core.readers.tables.meaning import read_table


def read_content(content: bytes, request: Request) -> Dataset:
    return read_table(split_table(decode(unpacked(content), request), request), request)
