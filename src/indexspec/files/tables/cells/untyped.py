"""A cell before it has a type."""

import datetime
import unicodedata
from decimal import Decimal
from typing import TypeAlias, cast

import numpy as np
from attrs import frozen


@frozen
class Percentage:
    """A number that a workbook shows with a percent sign. `percent` has its digits: 5.25."""

    percent: str

    def __str__(self) -> str:
        return f"{self.percent}%"


Cell: TypeAlias = str | int | float | Decimal | Percentage
"""Text, or a number that a workbook or frame already holds as one."""

# NA, NAN and NULL can be tickers, so only these mean "missing" in a column of text.
NO_TEXT = frozenset(
    ("", ".", "-", "--", "\u2013", "\u2014", "#N/A", "#n/a", "#NV", "#N/A N/A", "N/A", "n/a")
) | {"nan", "NaN", "null", "<NA>"}
_NO_VALUE = {text.lower() for text in NO_TEXT} | {"na", "n.a.", "none", "nat", "nd", "k.a.", "\\n"}


def is_missing(cell: Cell) -> bool:
    """Whether a cell says that there is no number or date."""
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def to_cell(value: object) -> Cell:
    """A value from a workbook or from Python as a cell."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, np.floating):
        value = float(str(value))  # a float32 gives the digits that it prints as
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        return str(value).upper()
    if value is None or (isinstance(value, float) and value != value):
        return ""
    if isinstance(value, int) and value.bit_length() > 1000:
        return "inf"  # too long to print, or to become a float
    is_finite_decimal = isinstance(value, Decimal) and value.is_finite()
    if isinstance(value, int | float | Percentage) or is_finite_decimal:
        return cast(Cell, value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, np.ndarray) and value is np.ma.masked:
        return ""
    if isinstance(value, list | tuple | frozenset | np.ndarray):
        return "|".join(map(str, value))
    return str(value)


def tidy(text: str) -> str:
    """Text without the spaces, unseen marks and `="0005"` wrapping that programs put around it."""
    text = text.strip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.strip("\ufeff\u200b\u200e\u200f\u2060").strip())
    return text[2:-1].strip() if "=" in text and text[:2] + text[-1] == '=""' else text


def as_text(cell: Cell) -> str:
    """A cell as text. A workbook holds the ticker 7203 as the number 7203.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
