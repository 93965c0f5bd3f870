"""Gaps in the day's closes and exchange rates, and each security's currency."""

import datetime
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec
from .journal import Journal
from .market import Market


@frozen
class Quotes:
    """Rates by currency, and the names of those that are carried."""

    values: Mapping[str, Decimal] = FrozenMap()
    stale: frozenset[str] = frozenset()


def gaps(
    held: Iterable[str], closes: Iterable[str], earlier: frozenset[str], journal: Journal
) -> frozenset[str]:
    """The securities without a close. A gap is warned of on its first day."""
    stale = frozenset(held).difference(closes)
    for id in sorted(stale - earlier):
        journal.warn("stale-price", f"{id} has no close, so its most recent price is used", id)
    return stale


def exchange_rates(
    market: Market[Spec],
    currencies: Iterable[str],
    carried: Quotes,
    since: datetime.date,
    journal: Journal,
) -> Quotes:
    """Today's rate of each currency. `carried` were the latest on `since`.

    A saved state may so bring a rate that the data no longer has. A gap is warned of on its first
    day.
    """
    rates, stale = {}, set()
    for name in sorted(set(currencies)):
        rates[name], is_current = _rate(market, name, carried.values.get(name), since, journal.day)
        if not is_current:
            stale.add(name)
    for name in sorted(stale - carried.stale):
        journal.warn("stale-fx", f"there is no rate for {name}, so the most recent one is used")
    return Quotes(FrozenMap(rates), frozenset(stale))


def _rate(
    market: Market[Spec],
    currency: str,
    carried: Decimal | None,
    since: datetime.date,
    day: datetime.date,
) -> tuple[Decimal, bool]:
    if currency == market.spec.currency:
        return Decimal(1), True
    if carried is not None and not market.rates.has_new(currency, since, day):
        return carried, False
    latest = market.rates.latest(currency, day)
    return latest.rate, latest.date == day


def foreign_currencies(
    market: Market[Spec], ids: Collection[str], remembered: Mapping[str, str]
) -> dict[str, str]:
    """The currency of each of `ids` that is not quoted in that of the index.

    `remembered` has what a state recalls of them, which holds where the prices name no currency.
    """
    found = {id: market.currency(id, remembered.get(id)) for id in ids}
    for id, was in remembered.items():
        if found.get(id, was) != was:
            prices = market.data.require_prices()
            raise InputError(
                f"{id} was quoted in {was} until now, but these prices are in {found[id]}",
                prices.source(id, prices.dates[0]),
                "Give the same currency as before",
            )
    return {id: name for id, name in found.items() if name != market.spec.currency}
