"""The wrappings that tables and filings share: gzip, and byte order marks."""

import codecs
import gzip
import io
import zlib

_GZIP = b"\x1f\x8b"
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_WIDE_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def is_gzip(content: bytes) -> bool:
    """Whether the bytes are packed with gzip. The file's name does not matter."""
    return content.startswith(_GZIP)


def gunzip(packed: bytes, limit: int) -> bytes | None:
    """The content, or None if it is damaged. Unpacking stops soon after `limit` bytes."""
    unpacked = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            while unpacked.tell() <= limit and (piece := stream.read(2**20)):
                unpacked.write(piece)
    except (OSError, EOFError, zlib.error):
        return None
    return unpacked.getvalue()


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if the bytes begin with its mark."""
    return next((name for marks, name in _WIDE_MARKS if content.startswith(marks)), None)
