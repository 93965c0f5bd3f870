"""A shortcut in numpy for days on which nothing happens but new closes and ordinary dividends.

It gives what the full day gives, or nothing. A traced run never takes it, and every fixture runs
both with and without a trace.
"""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from inspect import unwrap

from indexspec.guidelines.base import Step
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.dillon_valuation.actions import after_distribution
from indexspec.guidelines.dillon_valuation.day import actions, closing, opening
from indexspec.guidelines.dillon_valuation.extraordinary import Exit
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.state import DillonState
from indexspec.methods.rounding import rounded_each
from indexspec.methods.valuation import Basket, Closes, PriceSheet, picked
from indexspec.model.actions import CorporateAction, Dividend
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Event, Level
from indexspec.model.unchecked import unchecked

_event, _level = unchecked(Event), unchecked(Level)
_state, _step = unchecked(DillonState), unchecked(Step)
_distributed = unwrap(after_distribution)  # without the check for a trace
_DISTRIBUTION = Cite("3.4")
_NONE: Mapping[str, Decimal] = FrozenMap()


def step(
    market: Market[DillonSpec], sheet: PriceSheet, state: DillonState, day: datetime.date
) -> Step[DillonState] | None:
    """The outcome of a day that is no Adjustment Day and has no decision, if it is ordinary."""
    spec, shares, dividends = market.spec, state.shares, state.dividends
    events: tuple[Event, ...] = ()
    if not isinstance(shares, Basket) or shares.panel is not sheet.panel:
        state, shares = opening.with_currencies(market, state), Basket.of(shares, sheet.panel)
    standing, rates = state.standing, state.rates
    carried = _carried(state, sheet.missing(shares, day))
    if carried is None or standing.disrupted_days or standing.postponed or standing.limit_due:
        return None
    if standing.currencies:
        rates, after = closing.spot_rates(market, shares, state, standing, Journal(spec, day))
        if after != standing or not standing.currencies.items() <= sheet.panel.currencies.items():
            return None
    if due := market.actions.between(state.date, day):
        if not (reinvested := _reinvested(spec, state, carried, due, day)):
            return None
        changes, events = reinvested
        shares, dividends = shares.changed(changes), actions.last_dividends(dividends, due)
    if (value := sheet.rounded_value(shares, day, carried, rates, spec.level_places)) is None:
        return None
    state = _state(day, shares, Closes(sheet, shares, day, carried), rates, standing, dividends)
    published = _level(day, value, "official", spec.is_backtested(day), _NONE)
    return _step(state, published, False, events, (), ())


def _carried(state: DillonState, missing: Sequence[str]) -> Mapping[str, Decimal] | None:
    """The prices that stay as they were, if no gap begins or ends."""
    standing = state.standing
    if not (missing or standing.fixed or standing.stale or standing.no_closes):
        return _NONE
    gaps = set(missing) - standing.fixed
    zero = {id for id in gaps & standing.insolvent if not state.prices[id]}
    if gaps - zero != standing.stale or standing.no_closes or standing.stale & standing.insolvent:
        return None
    return {id: state.prices[id] for id in gaps | standing.fixed}


def _reinvested(
    spec: DillonSpec,
    state: DillonState,
    carried: Mapping[str, Decimal],
    due: Sequence[CorporateAction],
    day: datetime.date,
) -> tuple[Mapping[str, Decimal], tuple[Event, ...]] | None:
    """The new shares and their events, if every action is one dividend that 3.4 can take."""
    held, cite = state.shares, _DISTRIBUTION.of(spec)
    paid = [x for x in due if type(x) is Dividend and x.id in held and x.id not in carried]
    if len(paid) < len(due) and any(
        x.id in held or isinstance(x, Exit) for x in due if x not in paid
    ):
        return None
    unrounded = {}
    for x, price in zip(paid, picked(state.prices, [x.id for x in paid]), strict=True):
        if x.amount is None or x.amount >= price or x.id in unrounded:
            return None
        unrounded[x.id] = _distributed(held[x.id], price, x.amount).shares
    new = rounded_each(unrounded, spec.share_places, spec.readings.rounding)
    events = [
        _event(day, x.id, x.tag, cite, "shares", held[x.id], new[x.id], "", x.source) for x in paid
    ]
    return new, tuple(events)
