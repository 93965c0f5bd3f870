"""Read a published basket, and the levels that go with it."""

import datetime
import os
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from attrs import evolve, frozen

from indexspec.files.output import unguarded
from indexspec.files.single import read_single, unique_rows
from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.files.tables.records.row_classes import columns_of
from indexspec.files.tables.table import Table
from indexspec.model.baskets import PublishedBasket
from indexspec.model.clause import exact
from indexspec.model.converters import Day, day_argument
from indexspec.model.errors import InputError, Source
from indexspec.model.fields import Id, NonNegative, Positive, Proportion, checked
from indexspec.model.records import Record
from indexspec.model.results import Component


@frozen(kw_only=True, field_transformer=checked)
class _Line(Record):
    unique = ("date", "id")

    id: Id
    shares: NonNegative
    price: NonNegative
    date: datetime.date | None = None
    weight: Proportion | None = None
    free_float: Proportion | None = None
    cap_factor: NonNegative | None = None
    level: Positive | None = None
    divisor: Positive | None = None


@frozen(kw_only=True, field_transformer=checked)
class _Day(Record):
    unique = ("date",)

    date: datetime.date
    level: Positive | None = None
    base_index: Positive | None = None
    market_value: Positive | None = None
    divisor: Positive | None = None


@exact
def read_basket(
    path: str | os.PathLike[str],
    *,
    date: Day | None = None,
    levels: str | os.PathLike[str] | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> PublishedBasket:
    """The basket of `date`, or the last one, from `date,id,shares,price` and any other figures.

    `levels` is a table of `date,level`, with `base_index` if it is needed. A run's own
    `holdings.csv` and `levels.csv` serve.
    """
    source = Source(file=Path(path).name)
    rows = read_single(path, options, _lines)
    dates = sorted({row.date for row in rows if row.date})
    day = day_argument(date, "the date") if date else max(dates, default=None)
    if day is None:
        raise InputError("the basket has no date", source, "Add that column, or give --basket-date")
    for row in (row for row in rows if dates and not row.date):
        raise InputError(f"{row.id} has no date", row.source, "Give it in every row")
    if not (lines := [row for row in rows if row.date in (day, None)]):
        raise InputError(f"there is no basket of {day}", source, _nearest(dates, day))
    known = read_single(levels, options, _days) if levels else ()
    past = [row for row in known if row.date <= day]
    own = next((_unrounded(row) for row in past if row.date == day), None)
    return PublishedBasket(
        date=day,
        components=map(_component, lines),
        level=_one_figure(lines, "level") or own,
        divisor=_one_figure(lines, "divisor"),
        past_levels={row.date: row.level for row in past if row.level},
        base_values={row.date: row.base_index for row in past if row.base_index},
        source=source,
    )


def _lines(given: TableInput, findings: Findings) -> Sequence[_Line]:
    table = _naming_shares(given.table(columns_of(_Line), findings))
    rows = unique_rows(table, _Line)
    dates = {row.date for row in rows if row.date}
    if len(dates) > 1 and len({row.id for row in rows}) == len(rows):
        message = (
            f"the rows have {len(dates)} dates, and those of only one are read, but no id is "
            "listed twice. If they are all one basket, give every row that basket's date"
        )
        findings.warn("basket-incomplete", message, Source(file=table.file))
    return rows


def _naming_shares(table: Table) -> Table:
    """Index shares include the factors already, and shares outstanding need them."""
    found = table.match(columns_of(_Line).names)
    has_factors = "free_float" in found or "cap_factor" in found
    meant = table.find([key("shares outstanding" if has_factors else "index shares")])
    if "shares" in found or meant is None:
        return table
    return table.only([evolve(x, heading="shares") if x is meant else x for x in table.columns])


def _days(given: TableInput, findings: Findings) -> Sequence[_Day]:
    table = given.table(columns_of(_Day), findings)
    # A run's own levels.csv has many more columns.
    return unique_rows(table.only(list(table.match(columns_of(_Day).names).values())), _Day)


def _nearest(dates: Sequence[datetime.date], day: datetime.date) -> str:
    nearest = min(dates, key=lambda other: abs(other - day), default=None)
    return f"The nearest is of {nearest}" if nearest else "Add its rows"


def _component(row: _Line) -> Component:
    return Component(
        id=unguarded(row.id),
        shares=row.shares,
        price=row.price,
        weight=row.weight or 0,
        free_float=row.free_float,
        cap_factor=row.cap_factor,
    )


def _one_figure(lines: Sequence[_Line], name: str) -> Decimal | None:
    """A figure of the whole basket, which may stand in one row or in all."""
    stated: list[tuple[Decimal, _Line]] = [(x, row) for row in lines if (x := getattr(row, name))]
    for figure, row in stated:
        if figure != stated[0][0]:
            cause = f"the {name} is {figure} here, and {stated[0][0]} in another row"
            raise InputError(cause, row.source, "Give one for the day")
    return stated[0][0] if stated else None


def _unrounded(row: _Day) -> Decimal | None:
    """A day's divisor is the one before any rebalance at its close, so it only gives the level."""
    return row.market_value / row.divisor if row.market_value and row.divisor else row.level
