"""From a path, file or upload to its bytes, unpacked, and from bytes to text."""

import codecs
import io
import os
import re
import zlib
from pathlib import Path
from typing import IO, Any

from treefit_core.messages import InputError
from treefit_core.readers import limits
from treefit_core.readers.request import Request
from treefit_core.readers.wording import counted, quoted, remedy

_CHUNK = 1 << 24
_BYTE_ORDER_MARKS = (  # UTF-32's begins like UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp932", "gbk", "cp949", "cp950"),
)
# These two accept almost any bytes, but real text stays within their older subsets.
_EVERYDAY_PART = {"cp949": "euc_kr", "gbk": "gb2312"}
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        path = Path(path).expanduser()
        limits.check_unpacked(path.stat().st_size)
        with path.open("rb") as file:
            return file.read() if path.is_file() else read_stream(file)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"The file {quoted(path)} cannot be opened: {reason}. Check its path."
        ) from None


def read_stream(file: IO[Any]) -> bytes:
    """The rest of a stream, refused as soon as it passes the limit."""
    content = io.BytesIO()
    try:
        while chunk := file.read(_CHUNK):
            limits.check_unpacked(content.tell() + len(chunk))
            content.write(chunk.encode() if isinstance(chunk, str) else chunk)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {error}. Open it in binary mode.") from None
    return content.getvalue()


def unpacked(content: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file; anything else as it is."""
    import bz2
    import gzip
    import lzma

    limits.check_unpacked(len(content))
    openers: dict[bytes, Any] = {
        rb"\x1f\x8b": gzip.open,
        rb"BZh[1-9]1AY&SY": bz2.open,
        rb"\xfd7zXZ\x00": lzma.open,
    }
    for _ in range(2):  # A gzipped file is sometimes gzipped again on its way.
        opener = next(
            (opener for magic, opener in openers.items() if re.match(magic, content)), None
        )
        if opener is None:
            break
        try:
            # Measure first and keep nothing, so that a bomb costs no memory.
            with opener(io.BytesIO(content)) as file:
                size = 0
                while chunk := file.read(_CHUNK):
                    size += len(chunk)
                    limits.check_unpacked(size)
                file.seek(0)
                content = file.read(size)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(
                f"The compressed file is damaged or cut short ({error}). Copy or download it again."
            ) from None
    return content


def decode(content: bytes, request: Request) -> str:
    """The text, with plain line ends and no byte-order mark."""
    encoding = request.option("encoding") or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
        if encoding:
            text.encode()  # Some codecs let through what no export could write.
    except (LookupError, ValueError) as error:
        if "encoding" in request.given:
            raise InputError(
                f"The file cannot be read in the encoding {quoted(encoding)}: {error}. "
                "Name another, or save the file as UTF-8.",
                [remedy("Detect the encoding", encoding=None)],
            ) from None
        _refuse_binary(content[:4096].decode("latin-1"))
        text = _decode_code_page(content, request)
    else:
        request.option("encoding", encoding or "utf-8")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")  # DOS ends its files with Ctrl-Z.
    _refuse_binary(text)
    return text


def _refuse_binary(text: str) -> None:
    if "\0" in text or _CONTROL.search(text, 0, 4096):
        raise InputError(
            "The file is damaged text, or a binary format that cannot be read (pickles are never "
            "opened). Save the data as CSV, a workbook or a NumPy array."
        )


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > max(min(len(content), 4096) / 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_ENCODING.match(content)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _decode_code_page(content: bytes, request: Request) -> str:
    """Nothing in a file marks a legacy code page, so this is always a guess, with a note."""
    from charset_normalizer import from_bytes

    lenient = content.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 4 * damaged:
        request.note(
            f"The file is UTF-8 but for {counted(damaged, 'stray byte')}, shown as \ufffd.",
            remedy("Read as cp1252", encoding="cp1252"),
        )
        return lenient

    # Only the words with unknown bytes say anything; a table's digits would drown them.
    words = [
        word for word in re.split(rb"[\x00-\x2f;]+", content[:4_000_000]) if not word.isascii()
    ]
    evidence = b" ".join(words[:2000])
    ranked = [match.encoding for match in from_bytes(evidence, cp_isolation=list(_CODE_PAGES))]
    # Western text has its accents one or two at a time, and the detector needs more than that.
    if not re.search(rb"[\x80-\xff]{3}", evidence):
        ranked.insert(0, "cp1252")
    usable = [page for page in dict.fromkeys([*ranked, *_CODE_PAGES]) if _decodes(content, page)]
    usable.sort(key=lambda page: not _decodes(content, _EVERYDAY_PART.get(page) or page))
    encoding, *others = [*usable, "latin-1"]
    example = words[0] if words else b""
    spellings = {
        example.decode(page, "replace"): page for page in reversed([encoding, *others[:6]])
    }
    request.guess(
        "encoding",
        encoding,
        f"The file is not UTF-8. Its encoding was guessed to be {encoding}, which gives "
        f"{quoted(example.decode(encoding, 'replace'))}.",
        *(
            remedy(f"Read as {page}: {quoted(spelling)}", encoding=page)
            for spelling, page in reversed(spellings.items())
            if page != encoding
        ),
    )
    return content.decode(encoding)


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
