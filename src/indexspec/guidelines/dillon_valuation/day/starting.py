"""A published basket as the state of a close, with what the events on file leave standing."""

import datetime

from attrs import evolve

from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.common.starting import not_ordinary
from indexspec.guidelines.dillon_valuation.day import closing, exits, opening
from indexspec.guidelines.dillon_valuation.decisions import Etp, Removal
from indexspec.guidelines.dillon_valuation.extraordinary import Exit
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.review.timetable import Timetable
from indexspec.guidelines.dillon_valuation.state import DillonState
from indexspec.methods.valuation import PriceSheet
from indexspec.model.baskets import PublishedBasket

_ONE_DAY, _EVER = datetime.timedelta(days=1), datetime.date.min


def state_of(
    market: Market[DillonSpec],
    sheet: PriceSheet,
    timetable: Timetable,
    basket: PublishedBasket,
    journal: Journal,
) -> DillonState:
    """After an Extraordinary Event since the last adjustment, the basket's price is fixed."""
    day, held = basket.date, basket.held
    if closing.disruptions_of(market, held, day):
        raise not_ordinary(basket, "a Market Disruption Event is in force")
    previous = timetable.before(day + _ONE_DAY)
    scheduled = adjusted = max(previous.days[0] if previous else _EVER, market.spec.start)
    while adjusted < day and closing.disruptions_of(market, held, adjusted):
        adjusted = market.calendar.shift(adjusted, 1)
    eve = opening.before_start(market, timetable, _EVER + _ONE_DAY, day)
    standing, since = eve.standing, market.actions.between(adjusted, day)
    events = [x for x in exits.events_among(since, market.spec) if x.id in held]
    fixed_on = {x.id: x.date for x in reversed(events) if x.id not in standing.insolvent}
    missed = (x for x in since if not isinstance(x, Exit) and x.date > fixed_on.get(x.id, day))
    etps = market.decided(Etp, _EVER, scheduled)[-1:]
    rates = {id: market.rate(market.currency(id), day) for id in held}
    opened = evolve(
        eve,
        shares={id: one.index_shares for id, one in held.items()},
        prices={id: one.price / rates[id] for id, one in held.items()},
    ).with_standing(
        etp=next((row.id for row in etps if row.weight and row.id in held), None),
        fixed=frozenset(fixed_on),
        unadjusted=frozenset(x.id for x in missed),
        removed=frozenset(x.id for x in market.decided(Removal, _EVER, day)).difference(held),
        affected=standing.affected.difference(held).union(x.id for x in events),
    )
    return closing.take_prices(market, sheet, opened, opened.standing.fixed, journal)
