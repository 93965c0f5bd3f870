"""The sheets of an xlsx workbook."""

import html
import io
import re
import zipfile
from collections.abc import Mapping

from indexspec.files.tables.cells.untyped import Percentage
from indexspec.files.tables.containers.native import damaged_if_failing
from indexspec.files.tables.containers.percent_formats import BUILT_IN, as_shown, percent_shift
from indexspec.files.tables.containers.sheets import Sheets, filled_rows, wanted_sheets
from indexspec.files.tables.containers.xlsx_archive import (
    checked_parts,
    damaged,
    has_failed_formula,
)
from indexspec.model.errors import MissingExtraError

_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*(["'])(.*?)\2""")
_FORMAT = re.compile(r"""<(?:\w+:)?numFmt\s((?:[^<>"']|"[^"<]*"|'[^'<]*')*+)>""")
_CELL_STYLES = re.compile(r"<(?:\w+:)?cellXfs\b(.*?)(?:cellXfs>|\Z)", re.DOTALL)
_STYLE = re.compile(r"<(?:\w+:)?xf\b([^<>]*)>")
_STYLED_NUMBER = re.compile(
    rb"""(?P<open><(?:\w+:)?c)(?P<attributes>\s[^<>]*+)(?<!/)>"""
    rb"""(?P<between>\s*+(?:<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?\s*+)?<(?:\w+:)?v>)"""
    rb"""(?P<number>-?\d{1,30}(?:\.\d*+)?(?:[eE][-+]?\d\d?)?)(?=<)"""
)
_MARK = "\U000f0025"  # a character for private use


def read_xlsx(content: bytes, chosen: str | None) -> Sheets:
    """The sheet of the chosen name, or else all that are visible."""
    parts = checked_parts(content)
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        remedy = "Install indexspec[excel], or save the sheet as CSV"
        raise MissingExtraError("reading xlsx needs python-calamine", remedy=remedy) from None
    failed, rows = any(map(has_failed_formula, parts.values())), {}
    with damaged_if_failing(damaged()):
        shifts = _percent_styles(parts.get("xl/styles.xml", b"").decode(errors="replace"))
        content = _with_percentages_marked(parts, shifts) if shifts else content
        del parts
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        visible = {one.name: one.visible == SheetVisibleEnum.Visible for one in sheets}
        for name in wanted_sheets(visible, chosen):
            sheet = book.get_sheet_by_name(name)
            top, _ = sheet.start or (0, 0)
            values = (map(_unmarked, row) if shifts else row for row in sheet.to_python())
            rows[name] = filled_rows(values, top + 1)
    return Sheets(rows, failed)


def _attributes(tag: str) -> dict[str, str]:
    return {name: html.unescape(value) for name, _, value in _ATTRIBUTE.findall(tag)}


def _percent_styles(styles: str) -> Mapping[str, int]:
    """The numbers of the cell styles that show percent, each with its shift."""
    formats = {str(id): code for id, code in BUILT_IN.items()}
    for one in map(_attributes, _FORMAT.findall(styles.partition("cellXfs")[0])):
        formats[one.get("numFmtId", "")] = one.get("formatCode", "")
    used = map(_attributes, _STYLE.findall("".join(_CELL_STYLES.findall(styles))))
    shifts = (percent_shift(formats.get(one.get("numFmtId", "0"), "")) for one in used)
    return {str(style): shift for style, shift in enumerate(shifts) if shift is not None}


def _with_percentages_marked(parts: Mapping[str, bytes], shifts: Mapping[str, int]) -> bytes:
    """The workbook with each percentage as marked text, since its reader gives no formats."""

    def marked(cell: re.Match[bytes]) -> bytes:
        given = _attributes(cell["attributes"].decode())
        shift = shifts.get(given.get("s", "0"))
        if shift is None or given.get("t", "n") != "n":
            return cell[0]
        place = f' r="{html.escape(given["r"])}"' if "r" in given else ""
        text = _MARK + as_shown(float(cell["number"]), shift).percent
        return cell["open"] + f'{place} t="str">'.encode() + cell["between"] + text.encode()

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(
                name, _STYLED_NUMBER.sub(marked, part) if b"sheetData" in part else part
            )
    return content.getvalue()


def _unmarked(value: object) -> object:
    return Percentage(value[1:]) if isinstance(value, str) and value[:1] == _MARK else value
