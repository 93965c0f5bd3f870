"""What one day hands to the next."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, Self

from attrs import evolve, frozen

from indexspec.model.fields import Count, checked
from indexspec.model.frozenmap import FrozenMap


@frozen(kw_only=True, field_transformer=checked)
class Targets:
    """The weights that a review set from the snapshot dated `as_of`."""

    as_of: datetime.date
    weights: Mapping[str, Decimal]
    etp: str | None = None


@frozen(kw_only=True, field_transformer=checked)
class Standing:
    """The part of the state that rarely changes.

    `currencies`, `insolvent` and `ended` cover every security, as any may enter later; `ended`
    dates the events that a company does not survive. `unadjusted` are the `fixed` components that
    have missed an action. `removed` and `affected` have not been bought since their removal or any
    Extraordinary Event. `stale`, `stale_rates` and `no_closes` are gaps already warned about.
    `postponed` and `limit_due` wait for a day with a level.
    """

    currencies: Mapping[str, str] = FrozenMap()
    etp: str | None = None
    fixed: frozenset[str] = frozenset()
    unadjusted: frozenset[str] = frozenset()
    insolvent: frozenset[str] = frozenset()
    ended: Mapping[str, datetime.date] = FrozenMap()
    removed: frozenset[str] = frozenset()
    affected: frozenset[str] = frozenset()
    stale: frozenset[str] = frozenset()
    stale_rates: frozenset[str] = frozenset()
    no_closes: bool = False
    disrupted_days: Count = 0
    postponed: Targets | None = None
    limit_due: bool = False


@frozen(kw_only=True, field_transformer=checked)
class DillonState:
    """The index after a close: Trading Prices in their own currency, and rates by currency.

    `dividends` holds each security's last ordinary dividend, for section 3.5.2.
    """

    date: datetime.date
    shares: Mapping[str, Decimal]
    prices: Mapping[str, Decimal]
    rates: Mapping[str, Decimal]
    standing: Standing
    dividends: Mapping[str, Decimal] = FrozenMap()

    def with_standing(self, **changes: Any) -> Self:
        """A copy with some fields of the standing changed."""
        return evolve(self, standing=evolve(self.standing, **changes))
