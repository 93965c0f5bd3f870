"""A day's Base Index Value for the volatility: at proxy prices, and after later corrections."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.guidelines.common import Cite
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.day.opening import basket_of
from indexspec.guidelines.defense.decisions import PriceCorrection
from indexspec.guidelines.defense.level import basket_value
from indexspec.guidelines.defense.state import BaseState
from indexspec.model.errors import InputError
from .. import volatility
from ..lookups import Defense7Market, Today
from ..state import ProxyValue
from .total_return import worth


def proxy_value(today: Today, before: BaseState, base: BaseStep) -> ProxyValue:
    """The value as first known, and as it is known from the day of each correction."""
    market, state = today.market, base.state
    if not (state.disrupted or state.corrections):
        return ProxyValue(date=state.date, value=base.uncorrected_value)
    proxies, undecided = _proxy_prices(market, before, base, {}, {})
    for id, proxy in proxies.items():
        clause, last = Cite("disruption.proxy-price"), state.prices[id]
        today.note("proxy_price", clause, id, quantity="price", before=last, after=proxy)
    priced = {id: shares for id, shares in state.shares.items() if id not in undecided}
    now, earlier, revisions = _known_on(market, state), _known_on(market, before), {}
    for known in sorted({*now.values(), *earlier.values()}):
        closes = {id: state.corrections[id] for id in now if now[id] <= known}
        previous = {id: before.corrections[id] for id in earlier if earlier[id] <= known}
        revised, _ = _proxy_prices(market, before, base, closes, previous)
        revisions[known] = basket_value(priced, {**state.prices, **closes, **revised})
    return ProxyValue(
        date=state.date,
        value=basket_value(priced, {**state.prices, **proxies}),
        undecided={id: state.shares[id] * state.exchange_rates.get(id, 1) for id in undecided},
        revisions=revisions,
    )


def _proxy_prices(
    market: Defense7Market,
    before: BaseState,
    base: BaseStep,
    closes: Mapping[str, Decimal],
    previous: Mapping[str, Decimal],
) -> tuple[dict[str, Decimal], list[str]]:
    """The proxy prices, and the stocks left to the committee, given two days' corrected closes."""
    state, disrupted = base.state, sorted(base.state.disrupted)
    if not volatility.takes_proxy_prices(state.traded, disrupted):
        return {}, []
    several = volatility.needs_committee_prices(disrupted, state.etf)
    undecided = [id for id in disrupted if several and id != state.etf]
    opening = {id: price and previous.get(id, price) for id, price in base.opening_prices.items()}
    others = {id: opening[id] for id in state.traded if id in opening and id not in disrupted}
    returns, proxies = volatility.total_returns(worth(base, closes), others), {}
    for id in (id for id in disrupted if id not in undecided):
        adjusted = base.adjusted_prices[id]
        if id in previous and before.prices[id]:
            adjusted *= previous[id] / before.prices[id]
        rates = state.exchange_rates.get(id, Decimal(1)), basket_of(market, before).rate(market, id)
        last_price = volatility.last_traded_price(adjusted, *rates)
        proxies[id] = volatility.proxy_price(last_price, _limit_price(market, state, id), returns)
    return proxies, undecided


def _limit_price(market: Defense7Market, state: BaseState, id: str) -> Decimal | None:
    limits = [event for event in market.halts(state.date, id) if event.kind == "price_limit"]
    if not limits:
        return None
    price, *others = {event.limit_price for event in limits}
    if others or price is None:
        cause = f"the volatility needs the one price limit that {id} met on {state.date}"
        raise InputError(cause, limits[0].source, "Give it as limit_price")
    return price * state.exchange_rates.get(id, 1)


def _known_on(market: Defense7Market, state: BaseState) -> dict[str, datetime.date]:
    """The day from which each corrected price of a state is known."""
    known = dict.fromkeys(state.corrections, state.date)
    for row in market.decided(PriceCorrection, until=state.date):
        if row.id in known:
            known[row.id] = volatility.correction_known_on(row, market.calendar)
    return known
