"""What vendors' headings say of a price file: its actions, and how its closes are adjusted."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Literal, TypeAlias

from attrs import evolve

from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.table import Column


class Adjustment(Enum):
    """What a vendor has taken out of earlier closes."""

    NONE = auto()
    SPLITS = auto()
    SPLITS_AND_DIVIDENDS = auto()
    LIKELY_SPLITS = auto()
    """The file looks like Yahoo's, but has no column of splits."""
    UNKNOWN = auto()


Kind: TypeAlias = Literal["dividend", "special_dividend", "capital_gain", "split"]

_AS_TRADED_SPLITS = ("splitcoefficient", "splitfactor", "splitratio", "split", "facpr", "dlyfacprc")
_ACTIONS: Mapping[Kind, Sequence[str]] = {
    "dividend": (
        *("dividends", "dividend", "dividendamount", "divcash", "exdividend"),
        *("divamt", "dlyorddivamt", "divd"),
    ),
    "special_dividend": ("dlynonorddivamt",),
    "capital_gain": ("capitalgains",),
    "split": ("stocksplits", "splits", *_AS_TRADED_SPLITS),
}
_KINDS = {heading: kind for kind, headings in _ACTIONS.items() for heading in headings}

YAHOO_ACTIONS = frozenset(("dividends", "stocksplits", "capitalgains"))
CRSP_CLOSES = ("prc", "dlyprc")
AS_TRADED_CLOSES = (
    *("closeunadj", "unadjclose", "unadjustedclose", "closeunadjusted"),
    *("unadjustedprice", "rawclose", "closeraw", "uclose"),
)

_ADJUSTED = re.compile(
    r"(?:adj|adjusted|bereinigter)(?:close|price|schlusskurs)|closeadj\w*|adjusted"
)
_OTHER_FIGURES = frozenset(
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
) | {"adjopen", "adjhigh", "adjlow", "adjvolume", "lastupdated"}
_TICKER_AND_FIELD = re.compile(r"(.+)[._](Open|High|Low|Close|Volume|Adjusted)", re.IGNORECASE)


def action_kind(column: Column) -> Kind | None:
    """The kind of action that a column holds, if any."""
    return _KINDS.get(column.key)


def is_adjusted(column: Column) -> bool:
    """Whether a column is an adjusted close."""
    return _ADJUSTED.fullmatch(column.key) is not None


def is_other_figure(column: Column) -> bool:
    """Whether a column is one of those that usually stand beside a close."""
    return column.key in _OTHER_FIGURES or column.key in _KINDS


def with_quantmod_tickers(columns: Sequence[Column]) -> Mapping[Column, Column]:
    """For each column headed like `AAPL.Close` the same with a ticker and a field, if most are."""
    tickered = {
        column: evolve(column, ticker=match[1], heading=match[2])
        for column in columns
        if (match := _TICKER_AND_FIELD.fullmatch(column.heading))
    }
    return tickered if len(tickered) * 2 > len(columns) else {}


def adjustment_of(close: Column, columns: Sequence[Column], *, yfinance: bool) -> Adjustment:
    """How the close among one security's columns is adjusted. `yfinance` marks its two headers."""
    keys = {column.key for column in columns}
    if close.key in (*AS_TRADED_CLOSES, *CRSP_CLOSES) or not keys.isdisjoint(_AS_TRADED_SPLITS):
        return Adjustment.NONE
    if yfinance or "stocksplits" in keys:
        is_default = not any(map(is_adjusted, columns)) and (yfinance or "dividends" in keys)
        return Adjustment.SPLITS_AND_DIVIDENDS if is_default else Adjustment.SPLITS
    if close.ticker or not keys.isdisjoint(("adjclose", "adjusted")):
        return Adjustment.LIKELY_SPLITS
    return Adjustment.UNKNOWN
