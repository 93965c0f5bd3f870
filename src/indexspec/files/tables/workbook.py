"""From an xlsx workbook to a table."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from indexspec.files.tables import limits
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.header import Row, Wanted, find_header
from indexspec.files.tables.names import key
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.rows import build_table, is_filled, no_header
from indexspec.files.tables.table import Table, to_cell
from indexspec.model.errors import InputError, Source, suggestion

_COLUMN = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)""")
_ROW = re.compile(rb"""\sr\s*=\s*["'][A-Za-z]*(\d{1,12})""")
_STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,20})""")
_FAILED_FORMULA = re.compile(rb"<v>#(?!N/A)[A-Z/0]+[!?]</v>|</f>(?:<v ?/>|<v></v>)?</c>")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_workbook(
    file: str, content: bytes, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """The chosen sheet, else the one named like the file, else the first with such a table."""
    if _inspect(content):
        message = "some formulas have failed or have no saved value; their cells count as empty"
        findings.warn("formula_without_value", message, Source(file=file))
    sheets = dict(_sheets(content, options.sheet))
    headers = {
        name: header
        for name, rows in sheets.items()
        if (header := find_header(rows[: limits.HEADER_ROWS], wanted))
    }
    if not headers:
        raise no_header(wanted)
    stem = key(PurePosixPath(file).stem)
    name = max(headers, key=lambda one: key(one) == stem)
    if len(headers) > 1 and key(name) != stem:
        if options.sheet is not None:
            cause = f"there is no sheet {shown(options.sheet)}"
            raise InputError(cause, remedy=suggestion(options.sheet, headers))
        others = ", ".join(shown(other) for other in headers if other != name)
        message = f"the sheet {shown(name)} is read, and not {others}. Choose with --sheet"
        findings.warn("several_sheets", message, Source(file=file))
    return build_table(file, iter(sheets[name]), headers[name], options, findings)


def _damaged() -> InputError:
    return InputError("this is not a readable xlsx workbook", remedy="Save it again, or as CSV")


def _inspect(content: bytes) -> bool:
    """Refuse what would exhaust memory, and tell whether any formula lacks a value."""
    limit = limits.unpacked_limit(len(content))
    failed = False
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > limit:
                raise limits.beyond(limit, "bytes when unpacked")
            if "xl/workbook.xml" not in archive.namelist() or any(
                member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                for member in members
            ):
                raise _damaged()
            for member in members:
                with archive.open(member) as stream:
                    # A member that understates its size fails its checksum here.
                    part = stream.read(member.file_size + 1)
                if _cells_spanned(part) > limits.SHEET_CELLS:
                    raise limits.beyond(limits.SHEET_CELLS, "cells in a sheet")
                failed = failed or _FAILED_FORMULA.search(part) is not None
    except InputError:
        raise
    except _DAMAGE:
        raise _damaged() from None
    return failed


def _cells_spanned(part: bytes) -> int:
    """The reader fills the whole rectangle up to the farthest cell, however few are stored."""
    if b"sheetData" not in part:
        return max(map(int, _STRING_COUNT.findall(part)), default=0)
    letters = max(set(_COLUMN.findall(part)), key=lambda name: (len(name), name), default=b"A")
    width = 0
    for letter in letters[:8].upper():
        width = width * 26 + letter - ord("A") + 1
    return width * max(map(int, set(_ROW.findall(part))), default=1)


def _sheets(content: bytes, chosen: str | None) -> Iterator[tuple[str, list[Row]]]:
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        remedy = "Install indexspec[excel], or save the sheet as CSV"
        raise InputError("reading xlsx needs python-calamine", remedy=remedy) from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        named = [one for one in sheets if chosen and one.name.casefold() == chosen.casefold()]
        for sheet in named or [one for one in sheets if one.visible == SheetVisibleEnum.Visible]:
            found = book.get_sheet_by_name(sheet.name)
            top, _ = found.start or (0, 0)
            rows = enumerate((list(map(to_cell, row)) for row in found.to_python()), top + 1)
            yield sheet.name, [row for row in rows if is_filled(row[1])]
    except BaseException as error:
        # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise _damaged() from None
        raise
