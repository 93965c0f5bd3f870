"""The close of a day: rates, disruptions, prices, corrections, and the level's status."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.guidelines.common import ONE_DAY, Cite, Quotes
from indexspec.guidelines.common.quotes import exchange_rates
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Review, Status
from .. import disruption, level, revision
from ..decisions import DisruptedPrice, PriceCorrection, WrongPrice
from ..lookups import DefenseMarket, Today
from ..state import BaseState
from .basket import Basket, Conversion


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
    adjusted_prices: Mapping[str, Decimal]
    opening_prices: Mapping[str, Decimal] = FrozenMap()
    conversions: tuple[Conversion, ...] = ()
    rebalanced: bool = False
    reviews: tuple[Review, ...] = ()


def quiet_day(market: DefenseMarket, before: BaseState, day: datetime.date) -> BaseStep | None:
    """Most days only bring each position its close. None for any other, which takes every step."""
    under_way = before.rebalancing or before.waiting or before.on_notice or before.disrupted
    carried = before.last_traded or before.corrections or before.exchange_rates
    if under_way or carried or market.has_news(before.date, day):
        return None
    closes = FrozenMap(market.closes(before.shares, day))
    if len(closes) < len(before.shares) or market.foreign(closes):
        return None
    value = level.basket_value(before.shares, closes)
    return BaseStep(
        state=evolve(before, date=day, prices=closes),
        value=value,
        uncorrected_value=value,
        status=disruption.level_status(list(closes), [], []),
        adjusted_prices=before.prices,
        opening_prices=before.prices,
    )


def close(today: Today, before: BaseState, basket: Basket) -> BaseStep:
    """The basket at today's closes, and its value."""
    state = _corrected(today, before, _at_closes(today, basket))
    value = uncorrected = level.basket_value(state.shares, state.prices)
    if not value:
        raise InputError(f"every component is priced at zero on {state.date}")
    if state.corrections:
        value = revision.corrected_value(state.shares, state.prices, state.corrections)
    return BaseStep(
        state=state,
        value=value,
        uncorrected_value=uncorrected,
        status=_status(today, state),
        adjusted_prices=basket.prices,
        conversions=basket.conversions,
        rebalanced=basket.rebalancing is not None,
    )


def _at_closes(today: Today, basket: Basket) -> BaseState:
    """A position without a close, or with a committee's price, keeps its own at today's rate."""
    market, day, period, traded = today.market, today.day, basket.rebalancing, basket.traded
    closes, currencies = market.closes(traded, day), market.foreign(traded, basket.currencies)
    carried_rates = Quotes(basket.rates, basket.stale_rates)
    rates = exchange_rates(market, currencies.values(), carried_rates, basket.date, today)
    disrupted = _disruptions(today, basket, closes)
    basket = _with_committee_prices(today, basket, disrupted)
    kept = (basket.shares.keys() - closes.keys()) | basket.priced
    prices = closes | {id: basket.prices[id] for id in kept}
    for id, name in currencies.items():
        included = basket.rate(market, id) if id in kept else Decimal(1)
        prices[id] = level.at_fixing(prices[id], rates.values[name], included)
    return BaseState(
        date=day,
        shares=FrozenMap(sorted(basket.shares.items())),
        prices=FrozenMap(sorted(prices.items())),
        etf=basket.etf,
        last_traded={id: basket.priced_on(market, id, day) for id in traded if id not in closes},
        currencies=currencies,
        exchange_rates={id: rates.values[name] for id, name in currencies.items()},
        stale_rates=rates.stale,
        disrupted=disrupted,
        priced=basket.priced,
        incumbents=basket.incumbents,
        removed=basket.removed,
        departed=basket.departed,
        waiting=basket.waiting,
        on_notice=basket.on_notice,
        rebalancing=period if period and day < period.days[-1] else None,
    )


def _disruptions(today: Today, basket: Basket, quoted: Collection[str]) -> dict[str, datetime.date]:
    """The day on which each continuing disruption began."""
    day, traded, earlier, began = today.day, basket.traded, basket.disrupted, {}
    for id in sorted(today.market.disrupted(traded, quoted, day)):
        own = today.market.halts(day, id)
        began[id] = earlier.get(id) or min((event.start for event in own), default=day)
        if id in earlier:
            continue
        today.note("disruption", Cite("disruption.indicative-level"), id, own[0] if own else None)
        if not own:
            message = f"{id} has no close: its last price is used, and the level is indicative"
            today.warn("stale-price", message, id)
        elif own[0].minutes_before_close and own[0].end != day:
            message = f"the halt of {id} runs past this close: its minutes describe its last day"
            today.warn("continuing-halt", message, id, own[0])
    for id in (id for id in earlier if id in traded and id not in began):
        today.note("resumed", Cite("disruption.resumption"), id)
    return began


def _with_committee_prices(
    today: Today, basket: Basket, disrupted: Mapping[str, datetime.date]
) -> Basket:
    """A price that the committee sets lasts as long as the disruption."""
    day, priced = today.day, basket.priced.intersection(disrupted)
    allowed = {
        id: disruption.first_day_for_price_decision(
            began, today.market.calendar, today.spec.periods
        )
        for id, began in disrupted.items()
    }
    for row in today.decided(DisruptedPrice):
        if (id := row.id) not in allowed:
            raise InputError(f"{id} is not held and disrupted on {day}", row.source)
        if day < allowed[id]:
            cause = f"{id} has been disrupted too briefly: no price can be set before {allowed[id]}"
            raise InputError(cause, row.source)
        price = row.price * basket.rate(today.market, id)
        basket = basket.reprice(price, Cite("disruption.sixth-day"), row, today)
        priced |= {id}
    for id in (id for id in allowed if allowed[id] == day and id not in priced):
        message = (
            f"{id} is disrupted since {disrupted[id]}; levels stay indicative until it trades, "
            "is removed, or has a disrupted_price decision"
        )
        today.warn("decision-due", message, id)
    return evolve(basket, priced=priced)


def _corrected(today: Today, before: BaseState, state: BaseState) -> BaseState:
    """With the corrected prices that the level takes. Only one known in time sets quantities."""
    prices, clause = dict(state.prices), Cite("revision.corrected-price")
    carried = {*state.last_traded, *(state.shares.keys() - state.traded)} - state.priced
    corrected = {
        id: revision.carried_correction(price, before.prices[id], prices[id])
        for id, price in before.corrections.items()
        if id in carried and before.prices[id]
    }
    for row in today.decided(PriceCorrection):
        if row.date != state.date or (id := row.id) not in prices:
            today.unused(row, f"no price of {row.date} is in use")
            continue
        right = corrected[id] = row.price * state.exchange_rates.get(id, 1)
        today.note(row.tag, clause, id, row, quantity="price", before=prices[id], after=right)
        if revision.is_corrected_in_time(row.date, row.announced):
            prices[id] = right
    return evolve(state, prices=FrozenMap(prices), corrections=corrected) if corrected else state


def _status(today: Today, state: BaseState) -> Status:
    """Whether the level is official, indicative, or not calculated at all."""
    market = today.market
    day, held, traded, errors = state.date, list(state.shares), state.traded, []
    if any(event.kind == "force_majeure" for event in market.halts(day)):
        affected = [
            id for id in traded if "force_majeure" in (x.kind for x in market.halts(day, id))
        ]
        if disruption.is_postponed_by_force_majeure(traded, affected):
            return "not_calculated"
    oldest_in_use = min([today.since, *state.last_traded.values()])
    for row in market.decided(WrongPrice, oldest_in_use - ONE_DAY, day):
        if row.date > today.since and not (row.id in traded and row.date == day):
            today.unused(row, f"no price of {row.date} is in use")
        is_in_use = row.id not in state.priced and row.date >= state.last_traded.get(row.id, day)
        if row.id in traded and is_in_use:
            errors.append(row)
    if errors and revision.is_delayed(held, [row.id for row in errors], list(state.corrections)):
        for row in errors:
            today.note(row.tag, Cite("revision.manifest-error"), row.id, row)
        return "not_calculated"
    return disruption.level_status(held, list(state.disrupted), sorted(state.priced))
