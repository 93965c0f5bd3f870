"""From a file's name to its characters."""

import re
from pathlib import Path

from indexspec.files.packing import gunzip, is_gzip, wide_encoding

MAX_BYTES = 256 * 2**20
"""The most that a filing may hold, on disk and unpacked."""

_MAX_GZIP_LAYERS = 2  # a download tool may pack a packed file again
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
        if is_gzip(content):
            content = _gunzip(content)
    if is_gzip(content):
        raise UnreadableError(f"it is packed with gzip more than {_MAX_GZIP_LAYERS} times over")
    return content


def _gunzip(packed: bytes) -> bytes:
    content = gunzip(packed, MAX_BYTES)
    if content is None:
        raise UnreadableError("its gzip stream is damaged or cut short")
    check_size(len(content))
    return content


def decode(content: bytes) -> str:
    """By byte order mark; else UTF-8, with any byte that does not fit read as Windows-1252.

    A declared encoding is ignored: submissions mix documents, and declarations are often wrong.
    """
    if encoding := wide_encoding(content):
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
