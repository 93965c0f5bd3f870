"""From a price file's columns to a block of closes by date and id."""

import datetime
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from indexspec.files.tables import limits
from indexspec.files.tables.cells.by_annotation import parse_currency, parse_id
from indexspec.files.tables.cells.dates import column_dates
from indexspec.files.tables.cells.numbers import (
    decimal_mark,
)
from indexspec.files.tables.findings import shown
from indexspec.files.tables.layouts.price_columns import Layout
from indexspec.files.tables.layouts.price_doubts import warn_of_doubts, warn_of_reused_ids
from indexspec.files.tables.layouts.price_figures import Figures, read_figures
from indexspec.files.tables.layouts.security_columns import Series
from indexspec.files.tables.layouts.vendor_actions import VendorAction, actions_in, implied_splits
from indexspec.files.tables.layouts.vendor_headings import CRSP_CLOSES, Adjustment
from indexspec.files.tables.table import Column, Indices, Table, required
from indexspec.model.errors import InputError
from indexspec.model.prices import Floats

Label = TypeVar("Label", str, datetime.date)


class Block(NamedTuple):
    """The prices of one file. `rows` has the line of each cell, or 0."""

    file: str
    dates: Sequence[datetime.date]
    ids: Sequence[str]
    closes: Floats
    volumes: Floats | None
    rows: Indices
    currencies: Mapping[str, str]
    actions: Sequence[VendorAction]
    adjustments: Mapping[str, Adjustment]


class Needs(NamedTuple):
    """The currency assumed where a file names none, and whether volumes are used."""

    currency: str | None = None
    volumes: bool = True


def read_block(table: Table, layout: Layout, needs: Needs) -> Block:
    """The prices in a table."""
    dates, at_date = _labels(layout.date, column_dates(table, layout.date))
    if layout.id is not None:
        ids, at_id = _labels(layout.id, table.parse(layout.id, "id", required(parse_id)))
    else:
        ids, at_id = _distinct_ids(table, layout), np.zeros(len(at_date), np.int32)
    limits.check_panel(len(dates), len(ids), filled=len(table.rows) * len(layout.series))
    shape = len(dates), len(ids)
    # Each row of a long file fills one cell, and each row of a wide file one cell for each id.
    slots = len(ids) if layout.id else 1
    places = at_date.astype(np.intp) * slots + at_id
    places[(at_date < 0) | (at_id < 0)] = -1
    mark = decimal_mark(table, layout.figures)
    closes = np.full((len(dates) * slots + 1, len(layout.series)), np.nan)  # the last row is for -1
    volumes, actions = None, []
    for n, series in enumerate(layout.series):
        figures = read_figures(table, series, mark, needs_volumes=needs.volumes)
        closes[places, n] = figures.closes
        if figures.volumes is not None:
            volumes = np.full_like(closes, np.nan) if volumes is None else volumes
            volumes[places, n] = figures.volumes
        if series.actions or series.restated:
            actions += _actions(table, series, figures, _Rows(dates, at_date, ids, at_id + n))
    if layout.actions and layout.series[0].close.key in CRSP_CLOSES:
        places = _without_further_distributions(layout, places, figures.closes)
    rows = _rows_at(table, places, len(dates) * slots, "date and id" if layout.id else "date")
    currencies = _currencies(table, layout.currency, ids, at_id)
    warn_of_doubts(table, dates, layout, {currencies.get(id, needs.currency) for id in ids})
    if layout.permno is not None:
        warn_of_reused_ids(table, layout.permno.coded(), ids, at_id)
    return Block(
        file=table.file,
        dates=dates,
        ids=ids,
        closes=closes[:-1].reshape(shape),
        volumes=None if volumes is None else volumes[:-1].reshape(shape),
        rows=np.broadcast_to(rows.reshape(len(dates), slots), shape),
        currencies=currencies,
        actions=actions,
        adjustments={id: one.adjustment for id, one in zip(ids, cycle(layout.series))},
    )


class _Rows(NamedTuple):
    """The dates and ids of a file, and the position of each row's among them, or -1."""

    dates: Sequence[datetime.date]
    at_date: Indices
    ids: Sequence[str]
    at_id: Indices

    def place(self, row: int) -> tuple[str, datetime.date] | None:
        id, date = self.at_id[row], self.at_date[row]
        return (self.ids[id], self.dates[date]) if id >= 0 and date >= 0 else None


def _actions(table: Table, series: Series, figures: Figures, rows: _Rows) -> list[VendorAction]:
    closes, _, restated = figures
    if restated is None:
        return actions_in(table, series.actions, rows.place)
    actions = actions_in(table, series.actions, rows.place, closes / restated)
    if all(action.kind != "split" for action in actions):
        order = np.lexsort((rows.at_date, rows.at_id))
        actions += implied_splits(table, closes, restated, order, rows.place)
    return actions


def _without_further_distributions(
    layout: Layout, places: NDArray[np.intp], closes: Floats
) -> NDArray[np.intp]:
    """CRSP repeats a day's row for each further distribution. Such a row takes no place."""
    repeated = (places[1:] == places[:-1]) & (closes[1:] == closes[:-1])
    codes = [column.coded().codes for column in layout.actions]
    differs = np.any([one[1:] != one[:-1] for one in codes], axis=0)
    return np.where(np.append(False, repeated & differs), -1, places)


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
