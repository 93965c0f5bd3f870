"""Read one table outside a data folder. What is doubtful is an `IndexSpecWarning`."""

import datetime
import functools
import os
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import TypeVar, cast

from attrs import frozen

from indexspec.files.output import unguarded
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.fund_holdings import fund_shares, is_fund_file
from indexspec.files.tables.layouts.price_block import Needs
from indexspec.files.tables.layouts.price_panel import read_price_files
from indexspec.files.tables.layouts.rates_and_levels import read_level_rows, read_rate_rows
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.files.tables.records.actions_from_prices import with_vendor_actions
from indexspec.files.tables.records.from_table import read_records
from indexspec.files.tables.records.row_classes import columns_of
from indexspec.files.tables.table import Table
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecWarning, InputError, Source
from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import PricePanel
from indexspec.model.records import NotionalRate, Quote, Record

T = TypeVar("T")
R = TypeVar("R", bound=Record)


@frozen(kw_only=True, field_transformer=checked)
class _Position(Record):
    unique = ("date", "id")

    date: datetime.date
    id: Id
    shares: NonNegative


class FundShares(FrozenMap[str, Decimal]):
    """A day's shares in a fund's own file: the index's, times a factor that is not known."""

    __slots__ = ()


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
    return FrozenMap(read_single(path, options, read_level_rows))


def read_holdings(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS, priced: Collection[str] = ()
) -> Mapping[datetime.date, Mapping[str, Decimal]]:
    """The shares of each id on each date, from `date,id,shares` or a fund's holdings file.

    A fund's tickers are spelt as in `priced`, where they differ only in form.
    """
    return FrozenMap(read_single(path, options, functools.partial(_holdings, priced=priced)))


def read_prices(path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS) -> PricePanel:
    """Closes from a long or wide file. The file of one security is named by its id."""
    return read_single(path, options, _panel)


def read_rates(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> tuple[NotionalRate, ...]:
    """Interest rates in percent, oldest first."""
    return tuple(sorted(read_single(path, options, read_rate_rows), key=lambda rate: rate.date))


def read_quotes(
    path: str | os.PathLike[str], *, options: ReadOptions = NO_OPTIONS
) -> Mapping[str, Decimal | Quote]:
    """Current prices, from `id,price` or `id,bid,ask`."""
    return FrozenMap(read_single(path, options, _quotes))


def _panel(given: TableInput, findings: Findings) -> PricePanel | None:
    prices = read_price_files([given], findings, Needs())
    if prices is None:
        return None
    panel, actions = with_vendor_actions(prices, (), findings)
    if actions:
        message = f"read_prices gives no actions, and so leaves out {len(actions):,}. Use load_data"
        findings.warn("unused-vendor-actions", message, Source(file=given.name))
    return panel


def _holdings(
    given: TableInput, findings: Findings, priced: Collection[str]
) -> Mapping[datetime.date, Mapping[str, Decimal]]:
    table = given.table(columns_of(_Position), findings)
    if of_fund := is_fund_file(table):
        table = fund_shares(table, priced)
    # A run's own holdings.csv has these too.
    table = table.only([one for one in table.columns if one.key not in ("price", "weight")])
    holdings: dict[datetime.date, dict[str, Decimal]] = {}
    for row in sorted(unique_rows(table, _Position), key=lambda x: (x.date, x.id)):
        holdings.setdefault(row.date, {})[unguarded(row.id)] = row.shares
    return {day: FundShares(x) if of_fund else FrozenMap(x) for day, x in holdings.items()}


def _quotes(given: TableInput, findings: Findings) -> Mapping[str, Decimal | Quote]:
    table = given.table(columns_of(_Quoted), findings)
    return {row.id: row.quote() for row in unique_rows(table, _Quoted)}


def unique_rows(table: Table, kind: type[R]) -> Sequence[R]:
    """The rows of a table, none of which may repeat another."""
    return MarketData(records=tuple(read_records(table, kind))).rows(kind)


def read_single(
    path: str | os.PathLike[str],
    options: ReadOptions,
    read: Callable[[TableInput, Findings], T | None],
) -> T:
    """What `read` makes of one file. Its problems are raised, and each `Caution` is issued."""
    findings, value = Findings(), None
    given = TableInput(Path(path).name or str(path), Path(path), options)
    with findings.catching(given.name):
        value = read(given, findings)
    if not value and not findings.counts:
        findings.add(InputError("there are no rows with values", Source(file=given.name)))
    findings.raise_problems()
    for caution in findings.warnings:
        warnings.warn(IndexSpecWarning(caution), stacklevel=3)
    return cast(T, value)
