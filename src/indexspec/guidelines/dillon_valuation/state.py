"""What one day hands to the next."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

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

    `currencies` names those of components quoted abroad. `ended` dates the events that a
    company does not survive, held or not. `stale` and `stale_rates` are the ids
    and currencies already warned about. `postponed` and `limit_due` wait for a calculated day.
    """

    currencies: Mapping[str, str] = FrozenMap()
    etp: str | None = None
    fixed: frozenset[str] = frozenset()
    insolvent: frozenset[str] = frozenset()
    ended: Mapping[str, datetime.date] = FrozenMap()
    stale: frozenset[str] = frozenset()
    stale_rates: frozenset[str] = frozenset()
    disrupted_days: Count = 0
    postponed: Targets | None = None
    limit_due: bool = False


@frozen(kw_only=True, field_transformer=checked)
class DillonState:
    """The index after a close: Trading Prices in their own currency, and rates by currency."""

    date: datetime.date
    shares: Mapping[str, Decimal]
    prices: Mapping[str, Decimal]
    rates: Mapping[str, Decimal]
    standing: Standing
