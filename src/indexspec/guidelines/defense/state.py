"""What the base index carries from one day to the next."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Holdings
from .ad_hoc import Exit, constituents


@frozen(kw_only=True, field_transformer=checked)
class Rebalancing:
    """A rebalancing period under way."""

    days: tuple[datetime.date, ...]
    starting: Mapping[str, Decimal]
    targets: Mapping[str, Decimal]
    frozen: frozenset[str] = frozenset()


@frozen(kw_only=True, field_transformer=checked)
class NoticePosition:
    """A position kept through an ad-hoc notice period; a `notional` one has a fixed value.

    The last of it leaves on `effective`. `earlier` has the fractions that leave before.
    """

    effective: datetime.date
    notional: bool
    clause: str
    earlier: Mapping[datetime.date, Decimal] = FrozenMap()


@frozen(kw_only=True, field_transformer=checked)
class BaseState:
    """The base index after a close. Prices are in the index currency, as first published.

    `corrections` holds corrected prices, and `last_traded` the date behind each carried one.
    `currencies` and `exchange_rates` are those of foreign positions, and `stale_rates` the
    currencies without a rate that day. `disrupted` has the day on which each disruption began, and
    `priced` the stocks with a committee's price.

    `incumbents` were members before the latest selection day, and `removed` have left the index
    since. `departed` has the day on which any security left the market. `waiting` are ad-hoc exits
    whose notice period begins next.
    """

    date: datetime.date
    shares: Mapping[str, Decimal]
    prices: Mapping[str, Decimal]
    etf: str
    corrections: Mapping[str, Decimal] = FrozenMap()
    last_traded: Mapping[str, datetime.date] = FrozenMap()
    currencies: Mapping[str, str] = FrozenMap()
    exchange_rates: Mapping[str, Decimal] = FrozenMap()
    stale_rates: frozenset[str] = frozenset()
    disrupted: Mapping[str, datetime.date] = FrozenMap()
    priced: frozenset[str] = frozenset()
    incumbents: frozenset[str] = frozenset()
    removed: frozenset[str] = frozenset()
    departed: Mapping[str, datetime.date] = FrozenMap()
    waiting: tuple[Exit, ...] = ()
    on_notice: Mapping[str, NoticePosition] = FrozenMap()
    rebalancing: Rebalancing | None = None

    @property
    def members(self) -> frozenset[str]:
        """The positions that are not on notice."""
        return constituents(self.shares, self.on_notice)

    @property
    def traded(self) -> list[str]:
        """The positions that have a market, in order. A notional one has a fixed value instead."""
        notional = {id for id, position in self.on_notice.items() if position.notional}
        return sorted(self.shares.keys() - notional)

    @property
    def holdings(self) -> Holdings:
        """The basket at the prices behind the level."""
        prices = {**self.prices, **self.corrections}
        return Holdings(date=self.date, shares=self.shares, prices=prices)
