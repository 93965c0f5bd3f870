"""From a price file's columns to a block of closes by date and id."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from indexspec.files.tables import limits
from indexspec.files.tables.cells.by_annotation import parse_currency, parse_id
from indexspec.files.tables.cells.dates import column_dates
from indexspec.files.tables.cells.numbers import (
    Unit,
    currency_signs,
    decimal_mark,
    parse_number,
    plain_floats,
)
from indexspec.files.tables.findings import shown
from indexspec.files.tables.layouts.price_columns import Layout
from indexspec.files.tables.table import Column, Indices, Table, required
from indexspec.model.errors import InputError, Source
from indexspec.model.prices import Floats

Label = TypeVar("Label", str, datetime.date)
_FRIDAY, _SUNDAY = 4, 6


class Block(NamedTuple):
    """The prices of one file. `rows` has the line of each cell, or 0."""

    file: str
    dates: Sequence[datetime.date]
    ids: Sequence[str]
    closes: Floats
    volumes: Floats | None
    rows: Indices
    currencies: Mapping[str, str]


def read_block(table: Table, layout: Layout, currency: str | None) -> Block:
    """The prices in a table. `currency` is the one assumed where the file names none."""
    dates, at_date = _labels(layout.date, column_dates(table, layout.date))
    if layout.id is not None:
        ids, at_id = _labels(layout.id, table.parse(layout.id, "id", required(parse_id)))
    else:
        ids, at_id = _distinct_ids(table, layout), np.zeros(len(at_date), np.int32)
    if len(dates) * len(ids) > limits.CELLS:
        raise limits.beyond(limits.CELLS, "dates times ids")
    shape = len(dates), len(ids)
    # Each row of a long file fills one cell, and each row of a wide file one cell for each id.
    slots = len(ids) if layout.id else 1
    places = at_date.astype(np.intp) * slots + at_id
    places[(at_date < 0) | (at_id < 0)] = -1
    rows = _rows_at(table, places, len(dates) * slots, "date and id" if layout.id else "date")
    volumes = [series.volume for series in layout.series]
    closes = [series.close for series in layout.series]
    mark = decimal_mark(table, layout.figures)

    def grid(columns: Sequence[Column | None], unit: Unit) -> Floats:
        cells = np.full((len(dates) * slots + 1, len(columns)), np.nan)  # the last row is for -1
        for n, column in enumerate(columns):
            if column is not None:
                cells[places, n] = _floats(table, column, mark, unit, layout.series[n].id)
        return cells[:-1].reshape(shape)

    currencies = _currencies(table, layout.currency, ids, at_id)
    _warn(table, dates, closes, {currencies.get(id, currency) for id in ids})
    return Block(
        file=table.file,
        dates=dates,
        ids=ids,
        closes=grid(closes, "plain"),
        volumes=grid(volumes, "volume") if any(volumes) else None,
        rows=np.broadcast_to(rows.reshape(len(dates), slots), shape),
        currencies=currencies,
    )


def _labels(column: Column, values: Sequence[Label | None]) -> tuple[list[Label], Indices]:
    """The distinct values in order, and the position of each row's among them, or -1."""
    labels = sorted(dict.fromkeys(filter(None, values)))
    positions: dict[Label | None, int] = {label: n for n, label in enumerate(labels)}
    return labels, np.array([positions.get(value, -1) for value in values], np.int32)[column.codes]


def _distinct_ids(table: Table, layout: Layout) -> list[str]:
    ids = [series.id for series in layout.series]
    for id, count in Counter(ids).items():
        if count > 1:
            cause = f"there are {count} columns {shown(id)}"
            table.findings.add(InputError(cause, table.header, "Keep one of them"))
    return ids


def _rows_at(table: Table, places: NDArray[np.intp], size: int, what: str) -> Indices:
    rows = np.zeros(size + 1, np.int32)
    rows[places] = table.rows
    if (rows[places] != table.rows).any():
        np.minimum.at(rows, places, table.rows)
        table.refuse(
            (rows[places] != table.rows) & (places >= 0),
            lambda n: InputError(
                f"a second row for the {what} of row {rows[places[n]]}", remedy="Keep one of them"
            ),
        )
    return rows[:-1]


def _floats(table: Table, column: Column, mark: str, unit: Unit, id: str) -> Floats:
    name = ("volume" if unit == "volume" else "close") + (f" of {id}" if id else "")
    numbers = column.numbers
    if numbers is None:
        values: Sequence[float | Decimal | None] | None = plain_floats(column.cells, mark)
        if values is None:
            values = table.parse(column, name, lambda cell: parse_number(cell, mark, unit))
        numbers = np.array(values, np.float64)[column.codes]
    low, wanted = (
        (numbers < 0, "zero or more") if unit == "volume" else (numbers <= 0, "above zero")
    )
    table.refuse(
        low | np.isinf(numbers),
        lambda n: InputError(
            f"{name} must be finite and {wanted}, not {numbers[n]:g}",
            remedy="Leave a missing value empty",
        ),
    )
    return numbers


def _currencies(
    table: Table, column: Column | None, ids: Sequence[str], at_id: Indices
) -> Mapping[str, str]:
    if column is None:
        return {}
    codes, of_row = _labels(column, list(map(parse_currency, column.cells)))
    named = (of_row >= 0) & (at_id >= 0)
    of_id = np.full(len(ids) + 1, -1, np.int32)
    of_id[at_id[named][::-1]] = of_row[named][::-1]
    table.refuse(
        named & (of_id[at_id] != of_row),
        lambda n: InputError(
            f"{ids[at_id[n]]} is in {codes[of_row[n]]} here, and in {codes[of_id[at_id[n]]]} above",
            remedy="Give all prices of an id in one currency",
        ),
    )
    return {id: codes[code] for id, code in zip(ids, of_id.tolist(), strict=False) if code >= 0}


def _warn(
    table: Table,
    dates: Sequence[datetime.date],
    closes: Sequence[Column],
    currencies: set[str | None],
) -> None:
    file = Source(file=table.file)
    if table.short_row is not None:
        message = "the row is shorter than the header, and its last cells count as missing"
        table.findings.warn("short-row", message, Source(file=table.file, row=table.short_row))
    weekdays = Counter(map(datetime.date.weekday, dates))
    if weekdays[_SUNDAY] > 1 and not weekdays[_FRIDAY]:
        message = "there are prices on Sundays and none on Fridays: check the dates' time zone"
        table.findings.warn("shifted-dates", message, file)
    for sign, meant in currency_signs(closes).items():
        if None not in currencies and currencies.isdisjoint(meant):
            assumed = ", ".join(sorted(map(str, currencies)))
            message = f"prices marked {sign} are taken to be in {assumed}. Add a currency column"
            table.findings.warn("currency-sign", message, file)
