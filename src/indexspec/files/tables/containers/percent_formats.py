"""Number formats that show a percent sign. A workbook stores 0.05 where it shows 5%."""

import re
from decimal import Decimal

from indexspec.files.tables.cells.untyped import Percentage

BUILT_IN = {9: "0%", 10: "0.00%"}

_UNSHOWN = re.compile(r"\[[^\]]*\]|[_*].")  # colours, conditions and padding
_LITERAL = re.compile(r'"[^"]*"|\\.')


def percent_shift(number_format: str) -> int | None:
    """By how many places a format moves the point to show percent, or None if it shows none."""
    shown = _UNSHOWN.sub("", number_format)
    if "%" not in shown:
        return None
    return 2 if "%" in _LITERAL.sub("", shown) else 0


def as_shown(number: float, shift: int) -> Percentage:
    """A stored number in percent, with all its digits."""
    digits, _, exponent = repr(number).partition("e")
    return Percentage(f"{Decimal(f'{digits}E{int(exponent or 0) + shift}'):f}")
