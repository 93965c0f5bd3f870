"""A published basket as the state of a close, with what the events on file leave standing."""

import datetime

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.starting import not_ordinary, require_no_divisor
from indexspec.model.baskets import PublishedBasket
from ..decisions import Etp, Removal
from ..extraordinary import Exit
from ..lookups import Today
from ..state import DillonState
from . import closing, exits, opening

_EVER = datetime.date.min


def state_of(today: Today, basket: PublishedBasket) -> DillonState:
    """After an Extraordinary Event since the last adjustment, the basket's price is fixed."""
    market, day, held = today.market, basket.date, basket.held
    require_no_divisor(basket)
    if market.halts(day, held):
        raise not_ordinary(basket, "a Market Disruption Event is in force")
    previous = market.previous(day + ONE_DAY)
    scheduled = adjusted = max(previous.days[0] if previous else _EVER, today.spec.start)
    while adjusted < day and market.halts(adjusted, held):
        adjusted = market.calendar.shift(adjusted, 1)
    eve = opening.before_start(market, _EVER + ONE_DAY, day)
    standing, since = eve.standing, market.actions.between(adjusted, day)
    events = [x for x in exits.events_among(since, today.spec) if x.id in held]
    fixed_on = {x.id: x.date for x in reversed(events) if x.id not in standing.insolvent}
    missed = (x for x in since if not isinstance(x, Exit) and x.date > fixed_on.get(x.id, day))
    etps = market.decided(Etp, until=scheduled)[-1:]
    rates = {id: market.rate(market.currency(id), day) for id in held}
    opened = evolve(
        eve,
        shares={id: one.index_shares for id, one in held.items()},
        prices={id: one.price / rates[id] for id, one in held.items()},
    ).with_standing(
        etp=next((row.id for row in etps if row.weight and row.id in held), None),
        fixed=frozenset(fixed_on),
        unadjusted=frozenset(x.id for x in missed),
        removed=frozenset(x.id for x in market.decided(Removal, until=day)).difference(held),
        affected=standing.affected.difference(held).union(x.id for x in events),
    )
    return closing.take_prices(today, opened, opened.standing.fixed)
