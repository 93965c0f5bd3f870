"""From a file's name to its characters."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

MAX_BYTES = 256 * 2**20
"""The most that a filing may hold, on disk and unpacked."""

_GZIP = b"\x1f\x8b"
_MAX_GZIP_LAYERS = 2  # a download tool may pack a packed file again
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


class UnreadableError(Exception):
    """Why one filing has no counts. It becomes the filing's `problem`."""


def locate(folder: Path, name: str) -> Path:
    """The ordinary file of this name, which must lie within the folder once links are followed."""
    if not name:
        raise UnreadableError("no file is named")
    try:
        path = (folder / name).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise UnreadableError("the file lies outside the data folder")
        if not path.is_file():
            raise UnreadableError("it is not a file" if path.exists() else "the file is missing")
    except (OSError, ValueError, RuntimeError):  # too long, a NUL in it, a loop of links
        raise UnreadableError("the file's name cannot be followed") from None
    return path


def read_stored(path: Path) -> bytes:
    """The bytes on disk."""
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise UnreadableError(f"the file cannot be opened ({error.strerror})") from None


def check_size(size: int) -> None:
    """Refuse what would exhaust memory."""
    if size > MAX_BYTES:
        raise UnreadableError(f"it holds more than the limit of {MAX_BYTES / 2**20:g} MiB")


def unpack(content: bytes) -> bytes:
    """The content without gzip, whatever the file is called."""
    for _ in range(_MAX_GZIP_LAYERS):
        if content.startswith(_GZIP):
            content = _gunzip(content)
    if content.startswith(_GZIP):
        raise UnreadableError(f"it is packed with gzip more than {_MAX_GZIP_LAYERS} times over")
    return content


def _gunzip(packed: bytes) -> bytes:
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while block := stream.read(2**20):
                unpacked.write(block)
                check_size(unpacked.tell())
    except (OSError, EOFError, zlib.error):
        raise UnreadableError("its gzip stream is damaged or cut short") from None
    return unpacked.getvalue()


def decode(content: bytes) -> str:
    """By byte order mark; else UTF-8, with any byte that does not fit read as Windows-1252.

    A declared encoding is ignored: submissions mix documents, and declarations are often wrong.
    """
    for marks, encoding in _MARKED_ENCODINGS:
        if content.startswith(marks):
            try:
                return content.decode(encoding)
            except UnicodeDecodeError:
                raise UnreadableError(f"its {encoding.upper()} is damaged or cut short") from None
    try:
        return content.decode()
    except UnicodeDecodeError:
        return _STRAY_BYTES.sub(_as_windows_1252, content.decode(errors="surrogateescape"))


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
