"""Tell which columns of a price file hold what: long, wide, or one security."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from indexspec.files.tables.cells.headings import key, spellings
from indexspec.files.tables.cells.untyped import as_text, is_missing
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.findings import shown
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError

PRICES = Wanted(("date", "id", "close", "volume", "currency"), series=True)

_ADJUSTED = re.compile(r"(?:adj|adjusted|bereinigter)(?:close|price|schlusskurs)|closeadj\w*")
_YFINANCE = frozenset(("dividends", "stocksplits", "capitalgains"))
_NOT_A_CLOSE = _YFINANCE | set(
    map(
        key,
        [
            "open",
            "high",
            "low",
            "change",
            "erster",
            "eröffnung",
            "eröffnungskurs",
            "hoch",
            "tief",
            "umsatz",
        ],
    )
)
# NAV and LAST are tickers too, so they do not show that a file is not wide.
_SURELY_A_CLOSE = frozenset(spellings("close")) - {"nav", "last"}
_REMARKS = frozenset(
    ("remarks", "notes", "comment", "comments", "bemerkung", "kommentar", "weekday", "wochentag")
)
_LONG_OR_WIDE = "Give date,id,close, or a column of closes for each id"


class Series(NamedTuple):
    """The columns of one security, or in a long file of every security (`id` is then empty)."""

    id: str
    close: Column
    volume: Column | None = None


class Layout(NamedTuple):
    """`id` is the column of ids in a long file."""

    date: Column
    series: Sequence[Series]
    id: Column | None = None
    currency: Column | None = None

    @property
    def figures(self) -> list[Column]:
        """The columns of closes and volumes."""
        return [column for one in self.series for column in (one.close, one.volume) if column]


def price_layout(table: Table, own_id: str | None, *, in_folder: bool) -> Layout:
    """`own_id` is the security meant if the file holds one and does not name it."""
    date = date_column(table)
    others = [column for column in table.columns if column is not date]
    if any(column.ticker for column in others):
        return Layout(date, _by_ticker(table, others, own_id if in_folder else None))
    id = table.find(spellings("id"))
    if not in_folder and not any(map(_is_close, others)) and (id is None or _holds_prices(id)):
        return Layout(date, _wide(table, others))
    volume, currency = table.find(spellings("volume")), table.find(spellings("currency"))
    rest = [column for column in others if column not in (id, volume, currency)]
    close = _close(table, rest)
    found = {"date": date, "id": id, "close": close, "volume": volume, "currency": currency}
    unused = [one for one in rest if not (one is close or _is_close(one) or _is_other_price(one))]
    table.report_unused(unused, PRICES.names, [name for name, one in found.items() if one])
    if in_folder and id is not None and id.key != "id" and len(id.cells) == 1:
        id = None  # a vendor's symbol or ISIN, where the user has named the file
    if id is None and own_id is None:
        remedy = "Add it, or move the file of one security to prices/ and name it by its id"
        raise table.lacks("id", remedy)
    return Layout(date, [Series("" if id else own_id or "", close, volume)], id, currency)


def date_column(table: Table) -> Column:
    """The column of dates in a time series."""
    column = table.find(spellings("date"))
    if column is None:
        raise table.lacks("date")
    return column


def _holds_prices(column: Column) -> bool:
    """ID and RIC can be tickers. Numeric ids such as 7203 have no decimals."""
    filled = [as_text(cell) for cell in column.cells if not is_missing(cell)]
    return not any(map(str.isalpha, "".join(filled))) and not all(map(str.isdigit, filled))


def _is_close(column: Column) -> bool:
    return column.key in _SURELY_A_CLOSE or _is_adjusted(column)


def _is_adjusted(column: Column) -> bool:
    return _ADJUSTED.fullmatch(column.key) is not None


def _is_other_price(column: Column) -> bool:
    return column.key in _NOT_A_CLOSE


def _close(table: Table, columns: Sequence[Column]) -> Column:
    """The close as traded, with a warning or an error wherever it may be an adjusted one."""
    among = table.only(columns)
    close = among.named(table.options.price_column) or among.find(spellings("close"))
    adjusted = next(filter(_is_adjusted, columns), None)
    if close is None and adjusted is not None:
        cause = f"the only close is {shown(adjusted.heading)}, but prices must be as traded"
        remedy = f"Export the unadjusted close, or insist with --price-column {adjusted.heading!r}"
        raise InputError(cause, table.header, remedy)
    if close is None:
        only = columns[0] if len(columns) == 1 and len(table.columns) == 2 else None
        if only is None or _is_other_price(only):
            raise table.lacks("close", "Rename the one meant, or name it with --price-column")
        close = only
    table.report_choice(table.options.price_column, close)
    if re.search(r"^adj|adj$|adjusted|bereinigt", close.key) and "unadj" not in close.key:
        message = f"{shown(close.heading)} is adjusted, so actions on file would count twice"
        table.findings.warn("adjusted-close", message, table.header)
    elif adjusted is None and any(one.ticker or one.key in _YFINANCE for one in columns):
        message = (
            "yfinance adjusts its Close for dividends and splits, so actions on file would count "
            "twice. Download with auto_adjust=False"
        )
        table.findings.warn("adjusted-close", message, table.header)
    return close


def _wide(table: Table, columns: Sequence[Column]) -> Sequence[Series]:
    remarks = [column for column in columns if column.key in _REMARKS]
    table.report_unused(remarks, (), ())
    columns = [column for column in columns if column not in remarks]
    if not columns:
        raise table.lacks("close", _LONG_OR_WIDE)
    if not all(column.heading for column in columns):
        raise InputError("a column of prices has no id", table.header, "Give it a heading")
    first = [str(cell) for cell in columns[0].cells if not is_missing(cell)]
    if len(columns) > 1 and first and all(map(str.isalpha, first)):
        raise table.lacks("id", _LONG_OR_WIDE)
    return [Series(column.heading, column) for column in columns]


def _by_ticker(table: Table, columns: Sequence[Column], own_id: str | None) -> Sequence[Series]:
    groups: dict[str, list[Column]] = {}
    for column in columns:
        groups.setdefault(column.ticker, []).append(column)
    if "" in groups:
        raise InputError("a column of prices has no ticker", table.header, "Give it one")
    return [
        Series(
            own_id if own_id and len(groups) == 1 else ticker,
            _close(table, group),
            table.only(group).find(spellings("volume")),
        )
        for ticker, group in groups.items()
    ]
