"""Read one table outside a data folder. What is doubtful is an `IndexSpecWarning`."""

import datetime
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from attrs import frozen

from indexspec.files.output import unguarded
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.price_panel import read_panel
from indexspec.files.tables.layouts.rates_and_levels import read_level_rows, read_rate_rows
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.files.tables.records.from_table import columns_of, read_records
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecWarning, InputError, Source
from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import PricePanel
from indexspec.model.records import NotionalRate, Quote, Record

T = TypeVar("T")


@frozen(kw_only=True, field_transformer=checked)
class _Position(Record):
    """Takes price and weight too, so that a run's own holdings.csv reads without a warning."""

    unique = ("date", "id")

    date: datetime.date
    id: Id
    shares: NonNegative
    price: Decimal | None = None
    weight: Decimal | None = None


@frozen(kw_only=True, field_transformer=checked)
class _Quoted(Record):
    unique = ("id",)

    id: Id
    price: Positive | None = None
    bid: Positive | None = None
    ask: Positive | None = None

    def __attrs_post_init__(self) -> None:
        self.quote()

    def quote(self) -> Decimal | Quote:
        if self.price is not None and self.bid is None and self.ask is None:
            return self.price
        if self.price is None and self.bid is not None and self.ask is not None:
            return Quote(bid=self.bid, ask=self.ask)
        raise InputError(f"{self.id} needs either a price, or a bid and an ask")


def read_levels(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> Mapping[datetime.date, Decimal | None]:
    """Published levels with their printed decimals, oldest first. An empty level is None."""
    return FrozenMap(_read(path, options, read_level_rows))


def read_holdings(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> Mapping[datetime.date, Mapping[str, Decimal]]:
    """The shares of each id on each date, from `date,id,shares`."""
    holdings: dict[datetime.date, dict[str, Decimal]] = {}
    for row in sorted(_read(path, options, _rows_of(_Position)), key=lambda x: (x.date, x.id)):
        holdings.setdefault(row.date, {})[unguarded(row.id)] = row.shares
    return FrozenMap({day: FrozenMap(shares) for day, shares in holdings.items()})


def read_prices(path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS) -> PricePanel:
    """Closes from a long or wide file. The file of one security is named by its id."""
    return _read(path, options, lambda given, findings: read_panel([given], findings))


def read_rates(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> tuple[NotionalRate, ...]:
    """Interest rates in percent, oldest first."""
    return tuple(sorted(_read(path, options, read_rate_rows), key=lambda rate: rate.date))


def read_quotes(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> Mapping[str, Decimal | Quote]:
    """Current prices, from `id,price` or `id,bid,ask`."""
    return FrozenMap({row.id: row.quote() for row in _read(path, options, _rows_of(_Quoted))})


def _rows_of(kind: type[Record]) -> Callable[[TableInput, Findings], Sequence[Any]]:
    def read(given: TableInput, findings: Findings) -> Sequence[Record]:
        rows = read_records(given.table(columns_of(kind), findings), kind)
        return MarketData(records=tuple(rows)).records  # which refuses repeated rows

    return read


def _read(
    path: str | os.PathLike[str],
    options: ReadOptions,
    read: Callable[[TableInput, Findings], T | None],
) -> T:
    findings, value = Findings(), None
    given = TableInput(Path(path).name or str(path), Path(path), options)
    with findings.catching(given.name):
        value = read(given, findings)
    findings.raise_problems()
    if not value:
        raise InputError("there are no rows with values", Source(file=given.name))
    for caution in findings.warnings:
        warnings.warn(str(caution), IndexSpecWarning, stacklevel=3)
    return value
