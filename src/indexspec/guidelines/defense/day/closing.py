"""The close of a day: rates, disruptions, prices, corrections, and the level's status."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.common import Cite, Journal, Quotes
from indexspec.guidelines.common.quotes import exchange_rates
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review, Status
from indexspec.model.unchecked import unchecked
from .. import disruption, level, revision
from ..decisions import DisruptedPrice
from ..lookups import DefenseMarket
from ..state import BaseState
from . import corrections
from .basket import Basket, Conversion, currency

_state = unchecked(BaseState)


@frozen(kw_only=True)
class BaseStep:
    """One day of the base index. `uncorrected_value` is at the prices as first published.

    `opening_prices` are the previous ones, with those of the day's entrants. `conversions` tell in
    order what became of single shares, and `adjusted_prices` are the previous ones after that.
    """

    state: BaseState
    value: Decimal
    uncorrected_value: Decimal
    status: Status
    rebalanced: bool
    reviews: tuple[Review, ...]
    opening_prices: Mapping[str, Decimal]
    conversions: tuple[Conversion, ...]
    adjusted_prices: Mapping[str, Decimal]


def close(market: DefenseMarket, before: BaseState, basket: Basket, journal: Journal) -> BaseState:
    """The state after today's close: the basket at its closes, or else at its carried prices."""
    day, period, traded = journal.day, before.rebalancing, basket.traded
    closes = market.closes(traded, day)
    unquoted = basket.shares.keys() - closes.keys()
    currencies = _foreign_currencies(market, basket, traded)
    carried_rates = Quotes(basket.rates, before.stale_rates)
    rates = exchange_rates(market, currencies.values(), carried_rates, basket.date, journal)
    disrupted = _disruptions(market, traded, closes, before.disrupted, journal)
    basket, priced = _committee_prices(market, basket, disrupted, before.priced, journal)
    traded_on = {id: basket.priced_on(market, id, day) for id in traded if id in unquoted}
    kept = unquoted | priced
    prices = closes | {id: basket.prices[id] for id in kept}
    own_rates = {id: rates.values[name] for id, name in currencies.items()}
    for id, rate in own_rates.items():
        prices[id] *= rate / basket.rate(market, id) if id in kept else rate
    prices, corrected = corrections.apply(market, before, prices, kept - priced, own_rates, journal)
    return _state(
        date=day,
        shares=FrozenMap(sorted(basket.shares.items())),
        prices=FrozenMap(sorted(prices.items()) if kept else prices),
        etf=before.etf,
        corrections=FrozenMap(corrected),
        last_traded=FrozenMap(traded_on),
        currencies=FrozenMap(currencies),
        exchange_rates=FrozenMap(own_rates),
        stale_rates=rates.stale,
        disrupted=FrozenMap(disrupted),
        priced=priced,
        incumbents=before.incumbents,
        removed=before.removed,
        departed=before.departed,
        waiting=basket.waiting,
        on_notice=FrozenMap(basket.on_notice),
        rebalancing=period if period and day < period.days[-1] else None,
    )


def values(state: BaseState) -> tuple[Decimal, Decimal]:
    """The value at corrected prices, and at the prices as first published."""
    value = level.basket_value(state.shares, state.prices)
    if not value:
        raise InputError(f"every component is priced at zero on {state.date}")
    if state.corrections:
        return revision.corrected_value(state.shares, state.prices, state.corrections), value
    return value, value


def status(market: DefenseMarket, state: BaseState, basket: Basket, journal: Journal) -> Status:
    """Whether the level is official, indicative, or not calculated at all."""
    if any(event.kind == "force_majeure" for event in market.halts(state.date)):
        events = ((id, event) for id in basket.traded for event in market.halts(state.date, id))
        affected = sorted({id for id, event in events if event.kind == "force_majeure"})
        if disruption.is_postponed_by_force_majeure(basket.traded, affected):
            return "not_calculated"
    if corrections.is_awaited(market, state, basket, journal):
        return "not_calculated"
    return disruption.level_status(list(state.shares), list(state.disrupted), sorted(state.priced))


def _foreign_currencies(
    market: DefenseMarket, basket: Basket, traded: Collection[str]
) -> dict[str, str]:
    named = {**market.data.require_prices().currencies, **basket.currencies}
    foreign = (id for id in traded if id in named and named[id] != market.spec.currency)
    return {id: currency(market, id, named[id]) for id in foreign}


def _disruptions(
    market: DefenseMarket,
    traded: Collection[str],
    quoted: Collection[str],
    earlier: Mapping[str, datetime.date],
    journal: Journal,
) -> dict[str, datetime.date]:
    """The day on which each continuing disruption began."""
    day, began = journal.day, {}
    for id in sorted(market.disrupted(traded, quoted, day)):
        own = market.halts(day, id)
        began[id] = earlier.get(id) or min((event.start for event in own), default=day)
        if id in earlier:
            continue
        journal.note("disruption", Cite("disruption.indicative-level"), id, own[0] if own else None)
        if not own:
            message = f"{id} has no close: its last price is used, and the level is indicative"
            journal.warn("stale-price", message, id)
        elif own[0].minutes_before_close and own[0].end != day:
            message = f"the halt of {id} runs past this close: its minutes describe its last day"
            journal.warn("continuing-halt", message, id, own[0])
    for id in earlier:
        if id in traded and id not in began:
            journal.note("resumed", Cite("disruption.resumption"), id)
    return began


def _committee_prices(
    market: DefenseMarket,
    basket: Basket,
    disrupted: Mapping[str, datetime.date],
    earlier: frozenset[str],
    journal: Journal,
) -> tuple[Basket, frozenset[str]]:
    """The basket with today's decisions on prices, and the stocks that have such a price."""
    day, priced = journal.day, earlier.intersection(disrupted)
    allowed = {
        id: disruption.first_day_for_price_decision(began, market.calendar, market.spec.periods)
        for id, began in disrupted.items()
    }
    for row in market.decided(DisruptedPrice, basket.date, day):
        id, clause = row.id, Cite("disruption.sixth-day")
        if id not in allowed:
            raise InputError(f"{id} is not held and disrupted on {day}", row.source)
        if day < allowed[id]:
            cause = f"{id} has been disrupted too briefly: no price can be set before {allowed[id]}"
            raise InputError(cause, row.source)
        price = row.price * basket.rate(market, id)
        basket, priced = basket.reprice(price, clause, row, journal), priced | {id}
    for id in allowed:
        if allowed[id] == day and id not in priced:
            message = (
                f"{id} is disrupted since {disrupted[id]}; levels stay indicative until it trades, "
                "is removed, or has a disrupted_price decision"
            )
            journal.warn("decision-due", message, id)
    return basket, priced
