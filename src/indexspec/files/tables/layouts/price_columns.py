"""Tell which columns of a price file hold what: long, wide, or one security."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from attrs import evolve

from indexspec.files.tables.cells.headings import spellings
from indexspec.files.tables.cells.untyped import as_text, is_missing
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.layouts.security_columns import Series, series_of
from indexspec.files.tables.layouts.vendor_headings import (
    AS_TRADED_CLOSES,
    is_adjusted,
    is_other_figure,
    with_quantmod_tickers,
)
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError

PRICES = Wanted(("date", "id", "close", "volume", "currency"), series=True, floats=True)

# These are tickers too, so they do not show that a file is not wide.
_SURELY_A_CLOSE = {*spellings("close"), *AS_TRADED_CLOSES} - {"nav", "last", "prc"}
_REMARKS = frozenset(
    ("remarks", "notes", "comment", "comments", "bemerkung", "kommentar", "weekday", "wochentag")
)
_LONG_OR_WIDE = "Give date,id,close, or a column of closes for each id"


class Layout(NamedTuple):
    """`id` is the column of ids in a long file, and `permno` CRSP's permanent number beside it."""

    date: Column
    series: Sequence[Series]
    id: Column | None = None
    currency: Column | None = None
    permno: Column | None = None
    notes: Sequence[Column] = ()

    @property
    def figures(self) -> list[Column]:
        """The columns of closes and volumes."""
        return [x for one in self.series for x in (one.close, one.volume, one.restated) if x]

    @property
    def actions(self) -> list[Column]:
        """The columns of dividends and splits."""
        return [column for one in self.series for column in one.actions]


def price_layout(table: Table, own_id: str | None, *, in_folder: bool) -> Layout:
    """`own_id` is the security meant if the file holds one and does not name it."""
    date = date_column(table)
    others = [column for column in table.columns if column is not date]
    if any(column.ticker for column in others):
        return Layout(date, _by_ticker(table, others, own_id if in_folder else None, yfinance=True))
    if not any(map(_is_close, others)) and (tickered := with_quantmod_tickers(others)):
        table.report_unused(x for x in others if x not in tickered)
        return Layout(date, _by_ticker(table, tickered.values(), own_id if in_folder else None))
    id = id_column(table)
    if not in_folder and not any(map(_is_close, others)) and (id is None or _holds_prices(id)):
        return _wide(table, date, others)
    currency = table.find(spellings("currency"))
    permno = None if id is None or id.key == "permno" else table.find(["permno"])
    rest = [column for column in others if column not in (id, currency, permno)]
    series = series_of(table, rest, own_id or "", yfinance=False)
    found = {"id": id, "volume": series.volume, "currency": currency}
    known = (series.close, series.volume)
    unused = [x for x in rest if not (x in known or _is_close(x) or is_other_figure(x))]
    table.report_unused(unused, [name for name, column in found.items() if column is None])
    if id is not None:
        table.report_choice(table.options.id_column, id)
        id = _or_permno(table, id.coded(), permno.coded()) if permno else id.coded()
    if in_folder and id is not None and id.key != "id" and len(id.cells) == 1:
        id = None  # a vendor's symbol or ISIN, where the user has named the file
    if id is None and own_id is None:
        remedy = (
            "Name it with --id-column, or move the file of one security to prices/ and name it "
            "by its id"
        )
        raise table.lacks("id", remedy)
    return Layout(date, [series._replace(id="") if id else series], id, currency, permno)


def id_column(table: Table) -> Column | None:
    """The column of ids, if there is one."""
    return table.named(table.options.id_column) or table.find(spellings("id"))


def date_column(table: Table) -> Column:
    """The column of dates in a time series."""
    column = table.find(spellings("date"))
    if column is None:
        raise table.lacks("date")
    return column


def _or_permno(table: Table, ticker: Column, permno: Column) -> Column:
    """CRSP has rows without a ticker, which then go by their permanent number."""
    blank = np.array([cell == "" for cell in ticker.cells], bool)[ticker.codes]
    if not blank.any():
        return ticker
    codes = np.where(blank, permno.codes + len(ticker.cells), ticker.codes)
    either = evolve(ticker, cells=[*ticker.cells, *permno.cells], codes=codes)
    return table.only([either]).where(np.ones(len(codes), bool)).columns[0]


def _holds_prices(column: Column) -> bool:
    """ID and RIC can be tickers. Numeric ids such as 7203 have no decimals."""
    filled = [as_text(cell) for cell in column.coded().cells if not is_missing(cell)]
    return not any(map(str.isalpha, "".join(filled))) and not all(map(str.isdigit, filled))


def _holds_words(column: Column) -> bool:
    filled = (str(cell) for cell in column.cells if not is_missing(cell))
    first = next(filled, "0")
    return not any(char.isdigit() for text in chain([first], filled) for char in text)


def _is_close(column: Column) -> bool:
    return column.key in _SURELY_A_CLOSE or is_adjusted(column)


def _wide(table: Table, date: Column, others: Sequence[Column]) -> Layout:
    """Words in the first column are more likely ids than notes, and are refused below."""
    notes = [x for x in others if x.key in _REMARKS or (x is not others[0] and _holds_words(x))]
    table.report_unused(notes)
    columns = [column for column in others if column not in notes]
    if not columns:
        raise table.lacks("close", _LONG_OR_WIDE)
    if not all(column.heading for column in columns):
        raise InputError("a column of prices has no id", table.header, "Give it a heading")
    first = [str(cell) for cell in columns[0].cells if not is_missing(cell)]
    if len(columns) > 1 and first and all(map(str.isalpha, first)):
        raise table.lacks("id", _LONG_OR_WIDE)
    return Layout(date, [Series(column.heading, column) for column in columns], notes=notes)


def _by_ticker(
    table: Table, columns: Iterable[Column], own_id: str | None, *, yfinance: bool = False
) -> Sequence[Series]:
    groups: dict[str, list[Column]] = {}
    for column in columns:
        groups.setdefault(column.ticker, []).append(column)
    if "" in groups:
        raise InputError("a column of prices has no ticker", table.header, "Give it one")
    return [
        series_of(
            table, group, own_id if own_id and len(groups) == 1 else ticker, yfinance=yfinance
        )
        for ticker, group in groups.items()
    ]
