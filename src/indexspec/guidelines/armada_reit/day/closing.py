"""The close of a day: exchange rates, prices and the level."""

import datetime

from attrs import evolve

from indexspec.guidelines.common import Cite, Quotes, quotes
from indexspec.guidelines.common.operating import Figures
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Level
from .. import level
from ..parameters import ArmadaSpec
from ..state import ArmadaState
from .today import Today, market_value


def take_currencies(today: Today, state: ArmadaState, closes: Figures) -> ArmadaState:
    """A security's first close shows its currency, which may never change after that."""
    market, lines = today.market, state.lines
    for id in [id for id, line in lines.items() if line.untraded and id in closes]:
        state = state.holding(id, evolve(lines[id], currency=market.currency(id), untraded=False))
    if market.data.require_prices().currencies:
        known = {id: line.currency for id, line in lines.items() if not line.untraded}
        quotes.foreign_currencies(market, known, known)
    return state


def take_rates(today: Today, state: ArmadaState, closes: Figures) -> ArmadaState:
    """The day's exchange rates. Those that are carried, and the missing closes, are `stale`."""
    market, home = today.market, today.spec.currency
    stale = quotes.gaps(state.positions, closes, state.stale, today)
    if {line.currency for line in state.lines.values()} == state.rates.keys() == {home}:  # as usual
        return state if stale == state.stale else evolve(state, stale=stale)
    held = {line.currency for line in state.positions.values()}
    carried = Quotes(state.rates, state.stale)
    found = quotes.exchange_rates(market, held, carried, today.since, today)
    rates = {name: level.exchange_rate(rate, today.spec) for name, rate in found.values.items()}
    # A reserve needs no rate until it enters.
    for name in {line.currency for line in state.reserves.values()} - held:
        known_up_to = today.since if name in state.rates else datetime.date.min
        if market.rates.has_new(name, known_up_to, today.day):
            rates[name] = market.fx(name, today.day)
        elif name in state.rates:
            rates[name] = state.rates[name]
    return evolve(state, rates=rates, stale=stale | found.stale)


def take_closes(today: Today, state: ArmadaState, closes: Figures, last: Figures) -> ArmadaState:
    """The state as of the day's closes. A reserve without one goes on from its `last` price."""
    prices = level.last_available_prices(state.prices, closes)
    for id in state.reserves.keys() - closes.keys():
        if last.get(id):
            prices[id] = today.market.entry_price(id, today.day, (state.date, last[id]))
    return evolve(
        state,
        date=today.day,
        prices=FrozenMap(prices),
        spun_off=FrozenMap({id: days + (id in closes) for id, days in state.spun_off.items()}),
        history=(*state.history, *today.market.events(today.since, today.day)),
    ).trimmed()


def level_of(state: ArmadaState, spec: ArmadaSpec) -> Level:
    """The level at a state's prices."""
    value = market_value(state)
    return Level(
        date=state.date,
        value=level.index_value(value, state.divisor, spec),
        backtested=level.is_backtested(state.date, spec),
        layers=FrozenMap(divisor=state.divisor, market_value=value),
    )


def keep_level(today: Today, before: ArmadaState, after: ArmadaState) -> ArmadaState:
    """A changed index gets the divisor at which it has the level that it had before."""
    if after is before:
        return after
    if not after.positions:
        raise InputError(f"no component is left on {today.day}", remedy="End the run earlier")
    old = before.divisor
    new = level.new_divisor(old, market_value(before), market_value(after), today.spec)
    if new != old:
        today.note("divisor", Cite("6.3"), quantity="divisor", before=old, after=new)
    return evolve(after, divisor=new)
