"""Tables of one number for each date: interest rates and published levels."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.files.tables.cells.dates import column_dates
from indexspec.files.tables.cells.headings import spellings
from indexspec.files.tables.cells.numbers import Unit, decimal_mark, parse_number
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.layouts.price_columns import date_column
from indexspec.files.tables.listing import stem_of
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError, Source
from indexspec.model.records import NotionalRate

# Dollar rates below 0.2% are real only while the Federal Reserve held its target near zero.
_NEAR_ZERO = (
    (datetime.date(2008, 10, 1), datetime.date(2015, 12, 31)),
    (datetime.date(2020, 3, 1), datetime.date(2022, 3, 31)),
)
_LOWEST_USUAL, _LOWEST_NEAR_ZERO = Decimal("0.2"), Decimal("0.005")


def read_rate_rows(
    given: TableInput, findings: Findings, preferred: Sequence[str] = ()
) -> list[NotionalRate]:
    """The rates of a file, less the days without one. `preferred` headings pick among tenors."""
    table = given.table(Wanted(("date", "rate"), series=True), findings)
    chosen = next(filter(None, map(table.named, (table.options.rate_column, *preferred))), None)
    column = chosen or _value_column(table, "rate", "--rate-column")
    table.report_choice(table.options.rate_column, column)
    if "index" in column.key:
        message = f"{shown(column.heading)} is read as a rate in percent, but seems to be an index"
        findings.warn("rate-is-index", message, table.header)
    rates = []
    for day, percent, source in _values(table, column, "rate", "percent"):
        if percent is not None:
            try:
                rates.append(NotionalRate(date=day, percent=percent, source=source))
            except InputError as error:
                findings.add(error, source)
    if year := _year_of_fractions(rates):
        message = (
            f"the rates of {year} look like fractions, but the file is read as percent. "
            "Write 5.3% as 5.3, not as 0.053"
        )
        findings.warn("rates-look-like-fractions", message, Source(file=table.file))
    return rates


def read_level_rows(
    given: TableInput, findings: Findings
) -> Mapping[datetime.date, Decimal | None]:
    """The levels of a file, oldest first."""
    table = given.table(Wanted(("date", "level"), series=True), findings)
    asked = table.options.level_column or table.options.price_column
    column = table.named(asked) or _value_column(table, "level", "--level-column or --price-column")
    table.report_choice(asked, column)
    return dict(sorted((day, x) for day, x, _ in _values(table, column, "level", "plain")))


def _value_column(table: Table, name: str, option: str) -> Column:
    date = date_column(table)
    others = [column for column in table.columns if column is not date]
    column = others[0] if len(others) == 1 else table.find(spellings(name))
    column = column or table.only(others).named(stem_of(table.file))
    if column is None:
        raise table.lacks(name, f"Name the one meant with {option}")
    return column


def _values(
    table: Table, column: Column, name: str, unit: Unit
) -> Iterator[tuple[datetime.date, Decimal | None, Source]]:
    date, mark = date_column(table), decimal_mark(table, [column])
    days = date.spread(column_dates(table, date))
    values = column.spread(table.parse(column, name, lambda x: parse_number(x, mark, unit)))
    seen: dict[datetime.date, Source] = {}
    for position, (day, value) in enumerate(zip(days, values, strict=True)):
        source = table.source(position)
        if day in seen:
            cause = f"a second row for date {day} (see {seen[day]})"
            table.findings.add(InputError(cause, source, "Keep one of them"))
        elif day is not None:
            seen[day] = source
            yield day, value, source


def _year_of_fractions(rates: Sequence[NotionalRate]) -> int | None:
    """The first year in which every rate is too low to be percent, and not all are zero."""
    highest: dict[tuple[int, Decimal], Decimal] = {}
    for rate in rates:
        near_zero = any(first <= rate.date <= last for first, last in _NEAR_ZERO)
        period = rate.date.year, _LOWEST_NEAR_ZERO if near_zero else _LOWEST_USUAL
        highest[period] = max(highest.get(period, Decimal(0)), rate.percent.copy_abs())
    return min((year for (year, low), high in highest.items() if 0 < high < low), default=None)
