"""From a file to its bytes, and from bytes to text."""

import codecs
import io
import re
import stat
import zipfile
from pathlib import Path

from indexspec.files.documents import unreadable
from indexspec.files.packing import gunzip, is_gzip, wide_encoding
from indexspec.files.tables import limits
from indexspec.files.tables.containers.native import damaged_if_failing
from indexspec.files.tables.containers.xlsx_archive import damaged
from indexspec.files.tables.findings import Findings
from indexspec.model.errors import InputError, Source

_ZIP = b"PK\x03\x04"
_MARKUP = re.compile(r"[\s\ufeff]*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}"  # more accented letters in a row than a word has
    rb"|[\x81\x83\x86-\x88\x8d\x8f\x90\x98\x9d]"  # unassigned or never typed, but common in Asia
    rb"|[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]"  # accents, dashes and the euro in UTF-8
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


def unpack(content: bytes) -> bytes:
    """The content of a gzip file, or of a zip archive of one file. Anything else stays as it is."""
    limit = limits.unpacked_limit(len(content))
    if is_gzip(content):
        unpacked = gunzip(content, limit)
        if unpacked is None:
            raise InputError("the gzip file is damaged or cut short", remedy="Fetch it again")
    elif not content.startswith(_ZIP) or (unpacked := _only_member(content, limit)) is None:
        return content
    if len(unpacked) > limit:
        raise limits.beyond(limit, "bytes when unpacked")
    if is_gzip(unpacked) or is_workbook(unpacked):
        raise InputError("the packed file holds another packed file", remedy="Unpack it once")
    return unpacked


def _only_member(content: bytes, limit: int) -> bytes | None:
    """None for a workbook, which is a zip archive too."""
    with damaged_if_failing(damaged()), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return None
        files = [x for x in archive.infolist() if not x.is_dir() and "__MACOSX" not in x.filename]
        if len(files) != 1 or files[0].compress_type > zipfile.ZIP_DEFLATED:
            cause = "this is neither an xlsx workbook nor an ordinary zip archive of one file"
            raise InputError(cause, remedy="Unpack it, or save the table as xlsx or CSV")
        with archive.open(files[0]) as stream:
            return stream.read(limit + 1)


def is_workbook(content: bytes) -> bool:
    """Whether the bytes are those of xlsx or xls. The file's name does not matter."""
    return content.startswith(_ZIP) or is_xls(content)


def is_xls(content: bytes) -> bool:
    """Whether the bytes are in the container of old workbooks, and of those with a password."""
    return content.startswith(b"\xd0\xcf\x11\xe0")


def is_parquet(content: bytes) -> bool:
    """Whether the bytes are Parquet, whole or cut short."""
    return content.startswith(b"PAR1") and (content.endswith(b"PAR1") or content[4:5] < b" ")


def decode(content: bytes, encoding: str | None, file: str, findings: Findings) -> str:
    """Text in the encoding that the bytes show, else the given one, else Windows-1252."""
    marked = _marked_encoding(content)
    chosen = marked or ("utf-8" if content.isascii() or _is_utf8(content) else encoding)
    remedy = "Save it as CSV in UTF-8" + ("" if marked else ", or give --encoding")
    if chosen is None and (foreign := _NOT_WESTERN.search(content)):
        source = Source(file=file, row=content.count(b"\n", 0, foreign.start()) + 1)
        raise InputError("the text is neither all UTF-8 nor all Windows-1252", source, remedy)
    try:
        text = content.decode(chosen or "cp1252")
    except ValueError:
        raise InputError(f"this is not text in {chosen or 'utf-8'}", remedy=remedy) from None
    if "\0" in text:
        source = Source(file=file, row=text.count("\n", 0, text.index("\0")) + 1)
        raise InputError("there is a NUL character, so this is damaged or not text", source, remedy)
    if _MARKUP.match(text):
        remedy = "Fetch it again, or open it in a spreadsheet and save it as .xlsx or CSV"
        raise InputError("this is a web page or XML, whatever its name says", remedy=remedy)
    if chosen is None:
        message = "not UTF-8, so read as Windows-1252. If that is wrong, give --encoding"
        findings.warn("assumed-encoding", message, Source(file=file))
    return text


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _marked_encoding(content: bytes) -> str | None:
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if encoding := wide_encoding(content):
        return encoding
    # Without a mark, UTF-16 shows in the zero byte of each digit, comma and Latin letter.
    even, odd = content[:400:2], content[1:400:2]
    if odd.count(0) * 2 > len(odd) and even.count(0) * 2 < len(even):
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and odd.count(0) * 2 < len(odd):
        return "utf-16-be"
    return None
