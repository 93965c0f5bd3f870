"""Before the open: what a saved state brings, and the decisions that concern the whole day."""

import datetime

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Cite, quotes
from indexspec.guidelines.common.decisions import (
    MethodologyChange,
    Removal,
    ShareAdjustment,
    note_methodology_change,
)
from .. import schedule
from ..decisions import TradingPrice
from ..lookups import DillonMarket, Today
from ..state import DillonState, Standing
from . import actions, exits


def before_start(market: DillonMarket, snapshot: datetime.date, day: datetime.date) -> DillonState:
    """An empty index on the eve of the start, with what earlier actions and removals leave."""
    previous, earlier = market.previous(day), market.actions.between(day.min, day)
    events = exits.events_among(earlier, market.spec)
    # What came before both the last adjustment and the snapshot may have been bought again.
    since = min(previous.days[0], snapshot - ONE_DAY) if previous else datetime.date.min
    removals = market.decided(Removal, since, day)
    removed = frozenset(row.id for row in removals if row.date < day)
    affected = frozenset(x.id for x in (*events, *removals) if x.date > since)
    standing = evolve(exits.remember(Standing(), events), removed=removed, affected=affected)
    eve = DillonState(date=day - ONE_DAY, shares={}, prices={}, rates={}, standing=standing)
    return with_currencies(market, evolve(eve, dividends=actions.last_dividends({}, earlier)))


def with_currencies(market: DillonMarket, state: DillonState) -> DillonState:
    """Join the currencies that these prices name to those that the state knows."""
    known, named = state.standing.currencies, market.data.require_prices().currencies
    if known == named:
        return state
    remembered = {id: name for id, name in known.items() if id not in named}
    remembered |= {id: known.get(id, market.spec.currency) for id in state.shares}
    joined = quotes.foreign_currencies(market, sorted({*known, *named}), remembered)
    return state.with_standing(currencies=joined)


def check_methodology(today: Today) -> None:
    """Record a change of methodology, and check its notice."""
    for row in today.decided(MethodologyChange):
        note_methodology_change(row, Cite("2.8"), today)
        for period in today.market.upcoming(row.date)[:1]:
            latest = schedule.latest_announcement(period.days[0], today.spec.schedule)
            if (row.announced or row.date) > latest:
                message = f"a change for the adjustment of {period.days[0]} was due by {latest}"
                today.warn("short-notice", message, row=row)


def check_decisions(today: Today, opened: DillonState) -> None:
    """Warn of each of the day's decisions that no step has used."""
    for row in today.decisions:
        if isinstance(row, Removal | ShareAdjustment | TradingPrice):
            is_fixed = row.id in opened.standing.fixed
            why = "its price is fixed" if is_fixed else "its date is no Business Day"
            today.account_for([row], why if row.id in opened.shares else "it is not a component")
