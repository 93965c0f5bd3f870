"""From a workbook to a table."""

from pathlib import PurePosixPath

from indexspec.files.tables import limits
from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.containers.body import build_table, no_header
from indexspec.files.tables.containers.decoding import is_xls
from indexspec.files.tables.containers.header import Wanted, find_header
from indexspec.files.tables.containers.xls import read_xls
from indexspec.files.tables.containers.xlsx import read_xlsx
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Table
from indexspec.model.errors import InputError, Source, suggestion


def read_workbook(
    file: str, content: bytes, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """The chosen sheet, else the one named like the file, else the first with such a table."""
    sheets, has_failed_formula = (read_xls if is_xls(content) else read_xlsx)(
        content, options.sheet
    )
    if has_failed_formula:
        message = (
            "the workbook has formulas that failed or have no saved value; they count as empty"
        )
        findings.warn("formula-without-value", message, Source(file=file))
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
