"""Among the columns of one security, find its close as traded, its volume and its actions."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from indexspec.files.tables.cells.headings import spellings
from indexspec.files.tables.findings import shown
from indexspec.files.tables.layouts.vendor_headings import (
    AS_TRADED_CLOSES,
    YAHOO_ACTIONS,
    Adjustment,
    action_kind,
    adjustment_of,
    is_adjusted,
    is_other_figure,
)
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError


class Series(NamedTuple):
    """The columns of one security, or in a long file of every security (`id` is then empty).

    `restated` is Sharadar's close, which like its volumes and dividends is adjusted for splits.
    """

    id: str
    close: Column
    volume: Column | None = None
    actions: Sequence[Column] = ()
    adjustment: Adjustment = Adjustment.UNKNOWN
    restated: Column | None = None


def series_of(table: Table, columns: Sequence[Column], id: str, *, yfinance: bool) -> Series:
    """What each of these columns is. `yfinance` says that they have its two headings."""
    among = table.only(columns)
    volume = among.find(spellings("volume"))
    close = _close(table, [column for column in columns if column is not volume], id)
    series = Series(
        id,
        close,
        volume,
        [column for column in columns if action_kind(column) and column is not close],
        adjustment_of(close, columns, yfinance=yfinance),
        among.find(["close"]) if close.key == "closeunadj" else None,
    )
    _warn_if_adjusted(table, series, columns)
    return series


def _close(table: Table, columns: Sequence[Column], id: str) -> Column:
    """The close as traded. A file that has only an adjusted one is refused."""
    among, asked = table.only(columns), table.options.price_column
    close = among.named(asked) or among.find((*AS_TRADED_CLOSES, *spellings("close")))
    if close is None and (adjusted := next(filter(is_adjusted, columns), None)):
        cause = f"the only close is {shown(adjusted.heading)}, but prices must be as traded"
        remedy = f"Export the unadjusted close, or insist with --price-column {adjusted.heading!r}"
        raise InputError(cause, table.header, remedy)
    if close is None and columns and all(map(action_kind, columns)):
        raise misplaced_actions(table)
    if close is None and len(table.columns) == 2 and columns and not is_other_figure(columns[0]):
        close = columns[0]
    close = close or among.named(id or None)
    if close is None:
        raise table.lacks("close", "Rename the one meant, or name it with --price-column")
    among.report_choice(asked, close)
    return close


def misplaced_actions(table: Table) -> InputError:
    """The refusal of a vendor's file of dividends or splits that stands in for another table."""
    remedy = "Save it as dividends/ID.csv or splits/ID.csv, and give --actions-from-prices"
    return InputError("this is a vendor's list of dividends or splits", table.header, remedy)


def _warn_if_adjusted(table: Table, series: Series, columns: Sequence[Column]) -> None:
    close, keys = series.close, {column.key for column in columns}
    applied = table.options.actions_from_prices
    if close.key in AS_TRADED_CLOSES:
        return
    says_so = re.search(r"^adj|adj$|adjusted|bereinigt", close.key) and "unadj" not in close.key
    if says_so or not keys.isdisjoint(AS_TRADED_CLOSES):
        message = f"{shown(close.heading)} is adjusted, so actions on file would count twice"
        if applied and series.actions:
            raise InputError(message, table.header, "Leave out --price-column")
    elif series.adjustment is Adjustment.SPLITS_AND_DIVIDENDS and applied and series.actions:
        message = (
            "yfinance adjusts its Close for dividends and splits. That is undone for those on "
            "file, but not for any after its last day. Download with auto_adjust=False"
        )
    elif series.adjustment is Adjustment.SPLITS_AND_DIVIDENDS or (
        keys & YAHOO_ACTIONS and not any(map(is_adjusted, columns))
    ):
        message = (
            "yfinance adjusts its Close for dividends and splits, so actions on file would count "
            "twice. Download with auto_adjust=False"
        )
    else:
        return
    table.findings.warn("adjusted-close", message, table.header)
