"""Numbers as people spell them. The decimal mark is decided once for a file."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Literal, cast

from indexspec.files.tables.cells.headings import CURRENCY_CODES
from indexspec.files.tables.cells.untyped import Cell, Percentage, is_missing
from indexspec.files.tables.findings import shown
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError
from indexspec.model.fields import to_decimal

Unit = Literal["plain", "fraction", "percent", "volume"]
"""What a number may carry: 5% is 0.05 as a fraction and 5 as percent, and a volume may be 1.2M."""

_SIGNS = {
    "US$": "USD",
    "C$": "CAD",
    "A$": "AUD",
    "HK$": "HKD",
    "R$": "BRL",
    "$": "USD CAD AUD NZD HKD SGD MXN",
    "€": "EUR",
    "£": "GBP",
    "¥": "JPY CNY",
    "₹": "INR",
}
_CURRENCY = "|".join((*map(re.escape, _SIGNS), CURRENCY_CODES))
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY})? ?(?P<inner>[-+]?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?:[eE](?P<exponent>[-+]?\d{1,3}))?(?P<after>-?)"
    rf" ?(?:(?P<suffix>[%KMBkmb])|{_CURRENCY})?",
    re.ASCII,
)
_PLAIN = {mark: re.compile(rf"-?\d{{1,40}}(?:[{mark}]\d{{1,40}})?", re.ASCII) for mark in ".,"}
# Thousands come in threes, or in India in twos above the first three.
_DIGITS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}([{other}' ])(?:\d{{3}}\1)*\d{{3}}{indian})(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+"
    )
    for mark, other, indian in ((".", ",", r"|[1-9]\d?(?:,\d\d)+,\d{3}"), (",", ".", ""))
}
_TYPOGRAPHY = str.maketrans("\u2212\u2013\xa0\u202f\u2009\u2019", "--   '")
_NO_DIGITS = str.maketrans("", "", "0123456789.,")
_POWERS = {"K": 3, "M": 6, "B": 9}
_LONGEST = 500
_ENOUGH_VOTES = 1000


def decimal_mark(table: Table, columns: Iterable[Column]) -> str:
    """The mark that most numbers in these columns allow; any that do not are then refused."""
    votes: Counter[str] = Counter()
    doubtful = None
    for column in columns:
        texts = [cell for cell in column.cells if isinstance(cell, str)]
        if table.decimal_point and "," not in "".join(texts):
            votes["."] += sum("." in text for text in texts)
            continue
        for text in texts:
            if votes.total() > _ENOUGH_VOTES:
                break
            match = _undressed(text) if "." in text or "," in text else None
            marks = [mark for mark in ".," if match and _DIGITS[mark].fullmatch(match["digits"])]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and doubtful is None:
                doubtful = column, text
    if votes.total() or doubtful is None:
        return "," if votes[","] > votes["."] else "."
    if table.options.decimal_mark is None:
        column, text = doubtful
        cause = f"the mark in {shown(text)} may set off decimals or thousands"
        remedy = "No number in the file settles it: give --decimal-mark . or --decimal-mark ,"
        source = table.source(column.first_row(list(column.cells).index(text)))
        table.findings.add(InputError(cause, source, remedy))
        return "," if "," in text else "."
    return table.options.decimal_mark


def parse_number(cell: Cell, mark: str, unit: Unit = "plain") -> Decimal | None:
    """A number with the decimals that it was printed with, or None if it is missing."""
    if isinstance(cell, Percentage):
        return to_decimal(cell.percent if unit == "percent" else f"{cell.percent}E-2")
    if not isinstance(cell, str):
        return to_decimal(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    if _PLAIN[mark].fullmatch(cell):
        return Decimal(cell.replace(",", "."))
    if is_missing(cell):
        return None
    match = _undressed(cell)
    signs = match["sign"] + match["inner"] + match["after"] if match else ""
    if match is None or len(signs) > 1:
        remedy = "Write it as 1234.5, or leave a missing value empty"
        raise InputError(f"must be a number, not {shown(cell)}", remedy=remedy)
    if not _DIGITS[mark].fullmatch(match["digits"]):
        cause = f"must be a number with the file's decimal mark '{mark}', not {shown(cell)}"
        raise InputError(cause, remedy="Use one decimal mark throughout, and thousands in threes")
    digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
    power = int(match["exponent"] or 0) + _power(match["suffix"], unit, cell)
    return to_decimal(f"{signs}{digits}E{power}")


def plain_floats(cells: Sequence[Cell], mark: str) -> list[float] | None:
    """All cells at once, if they hold only digits and the mark, as most closes do."""
    with suppress(TypeError, ValueError):
        text = "|".join(cast(Sequence[str], cells))
        if re.fullmatch(rf"[0-9|{mark}]+", text) and text.count("|") == len(cells) - 1:
            return [float(cell or "nan") for cell in text.replace(",", ".").split("|")]
    return None


def currency_signs(columns: Iterable[Column]) -> Mapping[str, Sequence[str]]:
    """The currency signs in some columns and their headings, with the currencies each may mean."""
    texts = []
    for column in columns:
        texts.append(column.heading.replace("(", " ").partition(" ")[2])
        texts += {cell.strip("0123456789.,") for cell in column.cells if isinstance(cell, str)}
    return signs_in(" ".join(texts))


def signs_in(text: str) -> Mapping[str, Sequence[str]]:
    """The currency signs and codes in a text, with the currencies each may mean."""
    found = set(re.findall(_CURRENCY, text.translate(_NO_DIGITS)))
    return {sign: _SIGNS.get(sign, sign).split() for sign in sorted(found)}


def _undressed(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    if text[:1] == "(" and text[-1:] == ")":
        text = "-" + text[1:-1]
    return _DRESSED.fullmatch(text if text.isascii() else text.translate(_TYPOGRAPHY))


def _power(suffix: str | None, unit: Unit, cell: str) -> int:
    if suffix is None or (suffix == "%" and unit == "percent"):
        return 0
    if suffix == "%" and unit == "fraction":
        return -2
    if suffix != "%" and unit == "volume":
        return _POWERS[suffix.upper()]
    raise InputError(f"must be a plain number, not {shown(cell)}", remedy="Write it out in full")
