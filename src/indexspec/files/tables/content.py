"""From a file to its bytes, and from bytes to text."""

import codecs
import gzip
import io
import stat
import zlib
from pathlib import Path

from indexspec.files.tables import limits
from indexspec.files.tables.findings import Findings
from indexspec.model.errors import InputError, Source

_GZIP = b"\x1f\x8b"
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path) -> bytes:
    """The bytes of an ordinary file."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("this is not an ordinary file", remedy="Save the table as a file")
        if status.st_size <= limits.FILE_BYTES:
            return path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise unreadable(error) from None
    raise limits.beyond(limits.FILE_BYTES, "bytes")


def unreadable(error: Exception) -> InputError:
    """The operating system's refusal, as an error of the library."""
    reason = getattr(error, "strerror", None) or error
    return InputError(f"cannot be read: {reason}", remedy="Check the path and its permissions")


def unpack(content: bytes) -> bytes:
    """The content of a gzip file. Anything else is returned as it is."""
    if not content.startswith(_GZIP):
        return content
    limit = limits.unpacked_limit(len(content))
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            while piece := stream.read(2**20):
                if unpacked.tell() + len(piece) > limit:
                    raise limits.beyond(limit, "bytes when unpacked")
                unpacked.write(piece)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short", remedy="Fetch it again") from None
    content = unpacked.getvalue()
    if content.startswith(_GZIP) or is_workbook(content):
        raise InputError("the gzip file holds another packed file", remedy="Unpack it once")
    return content


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are a zip archive, as xlsx is. The file's name does not matter."""
    return content.startswith(b"PK\x03\x04")


def decode(content: bytes, encoding: str | None, file: str, findings: Findings) -> str:
    """Text in the encoding that the bytes show, else the given one, else Windows-1252."""
    if content.startswith(_OLD_OR_LOCKED_WORKBOOK):
        cause = "this is an old .xls workbook, or one with a password"
        raise InputError(cause, remedy="Save it as .xlsx or CSV, without a password")
    marked = _marked_encoding(content)
    for candidate in (marked,) if marked else ("utf-8", encoding or "cp1252"):
        try:
            text = content.decode(candidate)
        except ValueError:
            continue
        if "\0" in text:
            break
        if candidate == "cp1252" and encoding is None:
            message = "not UTF-8, so read as Windows-1252. If that is wrong, give --encoding"
            findings.warn("assumed_encoding", message, Source(file=file))
        return text
    remedy = "Save it as CSV in UTF-8" + (
        "" if marked else ", or name its encoding with --encoding"
    )
    raise InputError(f"this is not text in {marked or encoding or 'UTF-8'}", remedy=remedy)


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit, comma and Latin letter.
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) * 2 > len(odd) and even.count(0) * 2 < len(even):
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and odd.count(0) * 2 < len(odd):
        return "utf-16-be"
    return None
