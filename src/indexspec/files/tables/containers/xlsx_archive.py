"""Inspect an xlsx archive before its reader allocates memory for it."""

import io
import re
import zipfile

from indexspec.files.tables import limits
from indexspec.files.tables.containers.native import damaged_if_failing
from indexspec.model.errors import InputError

_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,12})""")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?:/?>|\s(?![^<>]*?\br\s*=))")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*+(?:(?<=/)>|></(?:\w+:)?c>)")
_PLACE = re.compile(rb"""<(?:\w+:)?c(\s[^<>]*+)""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")
_FAILED_FORMULA = re.compile(rb"<v>#(?!N/A)[A-Z/0]+[!?]</v>|</f>(?:<v ?/>|<v></v>)?</c>")


def damaged() -> InputError:
    """The refusal of a workbook that cannot be opened."""
    return InputError(
        "this is not a readable xlsx workbook or zip archive", remedy="Save it again, or as CSV"
    )


def has_failed_formula(part: bytes) -> bool:
    """Whether a part is a sheet in which a formula lacks a value."""
    return b"sheetData" in part and _FAILED_FORMULA.search(part) is not None


def checked_parts(content: bytes) -> dict[str, bytes]:
    """The files in the archive by name, unless reading the workbook would exhaust memory."""
    cells = longest_text = text_cells = 0
    parts = _parts(content)
    for part in parts.values():
        if b"sheetData" in part:
            cells += _cells_spanned(part)
            text_cells += part.count(b'"s"') + part.count(b"'s'")
        if b"sst" in part[:500]:
            cells += max(map(int, _STRING_COUNT.findall(part)), default=0)
            longest_text = max(longest_text, *map(len, part.split(b"si>")[1:]), 0)
        if cells > limits.WORKBOOK_CELLS:
            raise limits.beyond(limits.WORKBOOK_CELLS, "cells")
    # A text is stored once, but copied into every cell that shows it.
    if longest_text * text_cells > limits.WORKBOOK_TEXT_BYTES:
        raise limits.beyond(limits.WORKBOOK_TEXT_BYTES, "bytes in text cells times longest text")
    return parts


def _parts(content: bytes) -> dict[str, bytes]:
    limit, parts = limits.unpacked_limit(len(content)), {}
    with damaged_if_failing(damaged()), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limit:
            raise limits.beyond(limit, "bytes when unpacked")
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged()
            with archive.open(member) as stream:
                # A member that understates its size fails its checksum here.
                parts[member.filename] = stream.read(member.file_size + 1)
    return parts


def _cells_spanned(sheet: bytes) -> int:
    """The reader fills the whole rectangle up to the farthest value, however few are stored."""
    if not _UNPLACED_CELL.search(sheet):
        # Only the places of cells count then, and not those of cells that are merely formatted.
        sheet = b"".join(_PLACE.findall(_EMPTY_CELL.sub(b"", sheet)))
    names = {name.upper() for name in set(_COLUMN.findall(sheet))}
    width = 0
    for letter in max(names, key=lambda name: (len(name), name), default=b"")[:8]:
        width = width * 26 + letter - ord("A") + 1
    height = max(map(int, set(_ROW.findall(sheet))), default=0)
    rows = sheet.split(b"row>")  # cells and rows need not state their place
    return max(width, *(row.count(b"<c") - row.count(b"<col") for row in rows), 1) * max(
        height, len(rows)
    )
