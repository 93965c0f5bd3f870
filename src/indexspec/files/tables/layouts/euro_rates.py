"""The ECB's reference rates: units of each currency for one euro."""

import datetime
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal

from indexspec.files.tables.cells.dates import column_dates
from indexspec.files.tables.cells.headings import CURRENCY_CODES
from indexspec.files.tables.cells.numbers import decimal_mark, parse_number
from indexspec.files.tables.cells.untyped import Cell, as_text
from indexspec.files.tables.findings import shown
from indexspec.files.tables.layouts.price_columns import date_column
from indexspec.files.tables.table import Column, Table
from indexspec.model.clause import exact
from indexspec.model.errors import InputError, Source
from indexspec.model.records import ExchangeRate

_PENCE = ("GBp", "GBX")

_PerEuro = Iterator[tuple[int, str, Decimal | None]]
"""The position of a row, a currency, and its units for one euro."""


def holds_euro_rates(table: Table) -> bool:
    """Whether a table has a column for each currency, or comes from the ECB's data portal."""
    headings = {column.heading for column in table.columns}
    is_wide = bool(_currency_columns(table)) and table.find(("currency", "rate")) is None
    return is_wide or {"CURRENCY", "CURRENCY_DENOM", "OBS_VALUE"} <= headings


@exact
def cross_rates(table: Table, currency: str, quoted: Collection[str]) -> list[ExchangeRate]:
    """The index `currency` for one unit of every other, and of pence if prices are `quoted` so."""
    date = date_column(table)
    days = date.spread(column_dates(table, date))
    by_day: dict[datetime.date, dict[str, tuple[Decimal, Source]]] = {}
    sources = list(map(table.source, range(len(days))))
    for row, code, units in _long(table) if table.find(["obsvalue"]) else _wide(table):
        if units is not None and (day := days[row]):
            per_euro = by_day.setdefault(day, {"EUR": (Decimal(1), sources[row])})
            if code in per_euro:
                cause = f"a second rate of {code} for {day} (see {per_euro[code][1]})"
                table.findings.add(InputError(cause, sources[row], "Keep one of them"))
            per_euro[code] = units, sources[row]
    if by_day and not any(currency in per_euro for per_euro in by_day.values()):
        cause = f"these seem to be the ECB's rates per euro, but lack the index currency {currency}"
        raise InputError(cause, table.header, "Add it, or give date,currency,rate")
    pence = [code for code in _PENCE if code in quoted]
    return [rate for day in by_day for rate in _of_day(day, by_day[day], currency, pence)]


def _of_day(
    day: datetime.date,
    per_euro: Mapping[str, tuple[Decimal, Source]],
    currency: str,
    pence: Collection[str],
) -> Iterator[ExchangeRate]:
    for code, (units, source) in per_euro.items() if currency in per_euro else ():
        rate = per_euro[currency][0] / units
        if code != currency:
            yield ExchangeRate(date=day, currency=code, rate=rate, source=source)
        for name in pence if code == "GBP" else ():
            yield ExchangeRate(date=day, currency=name, rate=rate / 100, source=source)


def _currency_columns(table: Table) -> list[Column]:
    coded = [x for x in table.columns if re.fullmatch("(?!day|tag)[a-z]{3}", x.heading, re.I)]
    return coded if any(re.fullmatch(CURRENCY_CODES, x.heading, re.I) for x in coded) else []


def _wide(table: Table) -> _PerEuro:
    columns = _currency_columns(table)
    codes = [column.heading.upper() for column in columns]
    if "EUR" in codes:
        cause = "there is a column for each currency, but with EUR these are not the ECB's rates"
        raise InputError(cause, table.header, "Give date,currency,rate")
    mark = decimal_mark(table, columns)
    units = [_units(table, column, mark) for column in columns]
    if codes[:2] != ["USD", "JPY"] or any(yen < 1 for yen in units[1] if yen):
        message = (
            "a column for each currency is read as the ECB's rates: units for one euro. "
            "For any other rates, give date,currency,rate"
        )
        table.findings.warn("assumed-euro-rates", message, table.header)
    table.report_unused(x for x in table.columns if x not in (date_column(table), *columns))
    for code, by_row in zip(codes, units, strict=True):
        yield from ((row, code, one) for row, one in enumerate(by_row))


def _long(table: Table) -> _PerEuro:
    columns = {column.heading: column for column in table.columns}
    if any(cell != "EUR" for cell in columns["CURRENCY_DENOM"].cells):
        raise InputError("not all of these rates are per euro", table.header, "Keep those that are")
    codes, values = columns["CURRENCY"], columns["OBS_VALUE"]
    units = _units(table, values, decimal_mark(table, [values]))
    return zip(range(len(units)), codes.spread(list(map(as_text, codes.cells))), units, strict=True)


def _units(table: Table, column: Column, mark: str) -> list[Decimal | None]:
    def parse(cell: Cell) -> Decimal | None:
        units = parse_number(cell, mark)
        if units is not None and units <= 0:
            raise InputError(f"must be above zero, not {shown(cell)}")
        return units

    return column.spread(table.parse(column, column.heading, parse))
