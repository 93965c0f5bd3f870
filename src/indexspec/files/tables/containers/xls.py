"""The sheets of an old .xls workbook, as S&P and MSCI publish levels."""

import io
import math
from typing import Any

from indexspec.files.tables import limits
from indexspec.files.tables.containers.native import damaged_if_failing
from indexspec.files.tables.containers.percent_formats import as_shown, percent_shift
from indexspec.files.tables.containers.sheets import Sheets, filled_rows, wanted_sheets
from indexspec.model.errors import InputError, missing_extra

_NUMBER, _DATE, _BOOLEAN, _ERROR = 2, 3, 4, 5
_NOT_AVAILABLE = 0x2A


def read_xls(content: bytes, chosen: str | None) -> Sheets:
    """The sheet of the chosen name, or else all that are visible."""
    try:
        import xlrd  # type: ignore[import-untyped, unused-ignore]
    except ImportError:
        raise missing_extra("xlrd", "excel") from None
    cause = "this .xls workbook is damaged, or has a password"
    with damaged_if_failing(InputError(cause, remedy="Save it again without one, or as CSV")):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        shifts = [percent_shift(book.format_map[xf.format_key].format_str) for xf in book.xf_list]

        def value_of(cell: Any) -> object:
            if cell.ctype == _DATE:
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
                return moment.date() if cell.value.is_integer() else moment
            if cell.ctype == _NUMBER and math.isfinite(cell.value):
                shift = shifts[cell.xf_index]
                return cell.value if shift is None else as_shown(cell.value, shift)
            return {_BOOLEAN: bool(cell.value), _ERROR: ""}.get(cell.ctype, cell.value)

        if sum(sum(map(x.row_len, range(x.nrows))) for x in book.sheets()) > limits.WORKBOOK_CELLS:
            raise limits.beyond(limits.WORKBOOK_CELLS, "cells")
        rows, failed = {}, False
        for name in wanted_sheets({x.name: not x.visibility for x in book.sheets()}, chosen):
            cells = list(book.sheet_by_name(name).get_rows())
            failed |= any(x.ctype == _ERROR and x.value != _NOT_AVAILABLE for y in cells for x in y)
            rows[name] = filled_rows((map(value_of, row) for row in cells), first_line=1)
    return Sheets(rows, failed)
