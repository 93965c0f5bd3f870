"""From an xlsx workbook to a table."""

import io
from collections.abc import Iterator
from pathlib import PurePosixPath

from indexspec.files.tables import limits
from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.cells.untyped import to_cell
from indexspec.files.tables.containers.body import build_table, is_filled, no_header
from indexspec.files.tables.containers.header import Row, Wanted, find_header
from indexspec.files.tables.containers.xlsx_archive import damaged, inspect
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Table
from indexspec.model.errors import InputError, MissingExtraError, Source, suggestion


def read_workbook(
    file: str, content: bytes, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """The chosen sheet, else the one named like the file, else the first with such a table."""
    if inspect(content):
        message = (
            "the workbook has formulas that failed or have no saved value; they count as empty"
        )
        findings.warn("formula-without-value", message, Source(file=file))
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
        findings.warn("several-sheets", message, Source(file=file))
    elif options.sheet is not None and name.casefold() != options.sheet.casefold():
        message = f"there is no sheet {shown(options.sheet)}, so {shown(name)} is read"
        findings.warn("absent-choice", message, Source(file=file))
    return build_table(file, iter(sheets[name]), headers[name], options, findings)


def _sheets(content: bytes, chosen: str | None) -> Iterator[tuple[str, list[Row]]]:
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        remedy = "Install indexspec[excel], or save the sheet as CSV"
        raise MissingExtraError("reading xlsx needs python-calamine", remedy=remedy) from None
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
            raise damaged() from None
        raise
