"""Zip archives, which workbooks and .npz files are too."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from treefit_core.messages import InputError
from treefit_core.readers.limits import check_unpacked


@contextmanager
def open_zip(content: bytes) -> Iterator[zipfile.ZipFile]:
    """An archive that is within the size limit. Damage found while it is open is an InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()))
            yield archive
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(
            f"The zip archive is damaged or locked ({error}). Save or copy it again."
        ) from None


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def data_members(archive: zipfile.ZipFile) -> list[str]:
    """The files, without the folders and the hidden ones that macOS adds."""
    names = [
        name
        for name in archive.namelist()
        if not name.endswith(("/", ".DS_Store")) and "__MACOSX" not in name
    ]
    if not names:
        raise InputError("The zip archive is empty. Give one with the data in it.")
    return names
