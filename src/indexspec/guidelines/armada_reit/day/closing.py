"""The close of a day: exchange rates, prices and the level."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal, Quotes, quotes
from indexspec.model.errors import InputError
from indexspec.model.results import Level
from .. import level, lookups
from ..lookups import ArmadaMarket
from ..state import ArmadaState
from .basket import Basket


def closes_of(
    market: ArmadaMarket, basket: Basket, stale: frozenset[str], journal: Journal
) -> tuple[dict[str, Decimal], frozenset[str]]:
    """The day's closes of components and reserves, and the components that have none."""
    closes = market.closes(basket.lines, journal.day)
    no_close = quotes.gaps(basket.positions, closes, stale, journal)
    return level.security_prices(closes, {}, market.spec), no_close


def take_currencies(market: ArmadaMarket, basket: Basket, closes: Mapping[str, Decimal]) -> Basket:
    """A security's first close shows its currency, which may never change after that."""
    lines = basket.lines
    for id in [id for id, line in lines.items() if line.untraded and id in closes]:
        line = evolve(lines[id], currency=market.currency(id), untraded=False)
        basket = basket.holding(id, line)
    if market.data.require_prices().currencies:
        known = {id: line.currency for id, line in lines.items() if not line.untraded}
        quotes.foreign_currencies(market, known, known)
    return basket


def take_rates(
    market: ArmadaMarket,
    basket: Basket,
    stale: frozenset[str],
    since: datetime.date,
    journal: Journal,
) -> tuple[Basket, frozenset[str]]:
    """The basket at the day's rates, and those carried. A reserve needs none until it enters."""
    held = {line.currency for line in basket.positions.values()}
    today = quotes.exchange_rates(market, held, Quotes(basket.rates, stale), since, journal)
    rates = {name: level.exchange_rate(rate, market.spec) for name, rate in today.values.items()}
    for name in {line.currency for line in basket.reserves.values()} - held:
        known_up_to = since if name in basket.rates else since.min
        if market.rates.has_new(name, known_up_to, journal.day):
            rates[name] = lookups.rate(market, name, journal.day)
        elif name in basket.rates:
            rates[name] = basket.rates[name]
    return basket if rates == basket.rates else evolve(basket, rates=rates), today.stale


def take_closes(
    market: ArmadaMarket,
    basket: Basket,
    closes: Mapping[str, Decimal],
    previous: Mapping[str, Decimal],
    day: datetime.date,
) -> Basket:
    """The basket as of a day's closes. A reserve without one goes on from its `previous` price."""
    prices = level.last_available_prices(basket.prices, closes)
    for id in basket.reserves.keys() - closes.keys():
        if previous.get(id):
            prices[id] = lookups.entry_price(market, id, day, (basket.date, previous[id]))
    spun_off = {id: days + (id in closes) for id, days in basket.spun_off.items()}
    return evolve(basket, date=day, prices=prices, spun_off=spun_off)


def mark_entrants(
    market: ArmadaMarket,
    basket: Basket,
    former: ArmadaState,
    since: datetime.date,
    journal: Journal,
) -> tuple[Basket, frozenset[str]]:
    """After a review: the basket with its rates, and all prices and rates that are carried."""
    _, no_close = closes_of(market, basket, former.stale, journal)
    basket, no_rate = take_rates(market, basket, former.stale, since, journal)
    return basket, no_close | no_rate


def level_of(market: ArmadaMarket, basket: Basket, divisor: Decimal) -> Level:
    """The level at the basket's prices."""
    value = basket.value()
    return Level(
        date=basket.date,
        value=level.index_value(value, divisor, market.spec),
        backtested=level.is_backtested(basket.date, market.spec),
        layers={"divisor": divisor, "market_value": value},
    )


def keep_level(
    market: ArmadaMarket, before: Basket, after: Basket, divisor: Decimal, journal: Journal
) -> Decimal:
    """The divisor at which a changed basket gives the level that it gave before."""
    if after is before:
        return divisor
    if not after.positions:
        raise InputError(f"no component is left on {journal.day}", remedy="End the run earlier")
    new = level.new_divisor(divisor, before.value(), after.value(), market.spec)
    if new != divisor:
        journal.note("divisor", Cite("6.3"), quantity="divisor", before=divisor, after=new)
    return new
