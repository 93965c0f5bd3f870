"""What the base index carries from one day to the next."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias

from attrs import frozen

from indexspec.model.actions import CashAcquisition, Delisting, Merger
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Holdings

Exit: TypeAlias = CashAcquisition | Merger | Delisting


@frozen(kw_only=True, field_transformer=checked)
class Rebalancing:
    """A rebalancing period under way."""

    days: tuple[datetime.date, ...]
    starting: Mapping[str, Decimal]
    targets: Mapping[str, Decimal]
    frozen: frozenset[str] = frozenset()


@frozen(kw_only=True, field_transformer=checked)
class NoticePosition:
    """A position kept through an ad-hoc notice period; a `notional` one has a fixed value."""

    effective: datetime.date
    notional: bool
    clause: str


@frozen(kw_only=True, field_transformer=checked)
class BaseState:
    """The base index after a close. Prices are in the index currency, as first published.

    `corrections` holds corrected prices, `exchange_rates` the rates in the prices,
    `disrupted` the day each disruption began, and `priced` the stocks with a committee's price.
    `incumbents` were held before the latest selection day and `removed` have left since; `waiting`
    are ad-hoc exits whose notice period begins next.
    """

    date: datetime.date
    shares: Mapping[str, Decimal]
    prices: Mapping[str, Decimal]
    etf: str
    corrections: Mapping[str, Decimal] = FrozenMap()
    exchange_rates: Mapping[str, Decimal] = FrozenMap()
    disrupted: Mapping[str, datetime.date] = FrozenMap()
    priced: frozenset[str] = frozenset()
    incumbents: frozenset[str] = frozenset()
    removed: frozenset[str] = frozenset()
    waiting: tuple[Exit, ...] = ()
    on_notice: Mapping[str, NoticePosition] = FrozenMap()
    rebalancing: Rebalancing | None = None

    @property
    def holdings(self) -> Holdings:
        """The basket at the prices behind the level."""
        prices = {**self.prices, **self.corrections}
        return Holdings(date=self.date, shares=self.shares, prices=prices)
