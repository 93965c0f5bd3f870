"""Before the open: what a saved state brings, and the decisions that concern the whole day."""

import datetime
from collections.abc import Sequence

from attrs import evolve

from indexspec.guidelines.common import quotes
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.dillon_valuation import decisions, schedule
from indexspec.guidelines.dillon_valuation.day import actions, exits
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.review.timetable import Timetable
from indexspec.guidelines.dillon_valuation.state import DillonState, Standing
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InputError, suggestion


def before_start(
    market: Market[DillonSpec], timetable: Timetable, snapshot: datetime.date, day: datetime.date
) -> DillonState:
    """An empty index on the eve of the start, with what earlier actions and removals leave."""
    one_day, previous = datetime.timedelta(days=1), timetable.before(day)
    earlier = market.actions.between(datetime.date.min, day)
    events = exits.events_among(earlier, market.spec)
    # What came before both the last adjustment and the snapshot may have been bought again.
    since = min(previous.days[0], snapshot - one_day) if previous else datetime.date.min
    removals = market.decided(decisions.Removal, since, day)
    removed = frozenset(row.id for row in removals if row.date < day)
    affected = frozenset(x.id for x in (*events, *removals) if x.date > since)
    standing = evolve(exits.remember(Standing(), events), removed=removed, affected=affected)
    paid = actions.last_dividends({}, earlier)
    eve = DillonState(
        date=day - one_day, shares={}, prices={}, rates={}, standing=standing, dividends=paid
    )
    return with_currencies(market, eve)


def with_currencies(market: Market[DillonSpec], state: DillonState) -> DillonState:
    """Join the currencies that these prices name to those that the state knows."""
    known, named = state.standing.currencies, market.data.require_prices().currencies
    if known == named:
        return state
    remembered = {id: name for id, name in known.items() if id not in named}
    remembered |= {id: known.get(id, market.spec.currency) for id in state.shares}
    joined = quotes.foreign_currencies(market, sorted({*known, *named}), remembered)
    return state.with_standing(currencies=joined)


def without_replaced(
    due: Sequence[CorporateAction], adjustments: Sequence[decisions.ShareAdjustment]
) -> Sequence[CorporateAction]:
    """The day's actions, less those for which the Index Calculator has set a factor instead."""
    for row in adjustments:
        if row.action is not None:
            tag, tags = row.action.casefold(), {x.tag for x in due if x.id == row.id}
            if tag not in tags:
                cause = f"{row.id} has no {row.action} due on {row.date} to replace"
                remedy = suggestion(tag, tags) if tags else "Correct its date or action"
                raise InputError(cause, row.source, remedy)
            due = [x for x in due if (x.id, x.tag) != (row.id, tag)]
    return due


def check_methodology(
    market: Market[DillonSpec], timetable: Timetable, since: datetime.date, journal: Journal
) -> None:
    """Record a change of methodology, and check its notice."""
    for row in market.decided(decisions.MethodologyChange, since, journal.day):
        journal.note(row.tag, Cite("2.8"), row=row)
        message = "the methodology changes, but the run goes on under the rules of its spec"
        journal.warn("methodology-change", message, row=row)
        for period in timetable.upcoming(row.date)[:1]:
            latest = schedule.latest_announcement(period.days[0], market.spec.schedule)
            if (row.announced or row.date) > latest:
                message = f"a change for the adjustment of {period.days[0]} was due by {latest}"
                journal.warn("short-notice", message, row=row)


def check_decisions(market: Market[DillonSpec], opened: DillonState, journal: Journal) -> None:
    """Warn of each of the day's decisions that no step has used."""
    for row in market.decisions.between(opened.date, journal.day):
        if isinstance(row, decisions.Removal | decisions.ShareAdjustment | decisions.TradingPrice):
            why = (
                "its price is fixed"
                if row.id in opened.standing.fixed
                else "its date is no Business Day"
            )
            journal.account_for([row], why if row.id in opened.shares else "it is not a component")
