"""What precedes the open: the basket of the last close, and the day's actions and decisions."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from indexspec.guidelines.common.decisions import note_methodology_change
from indexspec.guidelines.common.quotes import foreign_currencies
from indexspec.model.actions import CorporateAction, Insolvency
from indexspec.model.errors import InputError
from indexspec.model.records import Decision
from .. import level, precedence, revision, schedule
from ..decisions import MethodologyChange, MissedEvent, RemovalPrice, ShareAdjustment
from ..lookups import DefenseMarket
from ..precedence import LISTED, Agenda, Ruling
from ..state import BaseState
from .basket import Basket, currency


def first_basket(
    market: DefenseMarket, targets: Mapping[str, Decimal], value: Decimal, journal: Journal
) -> Basket:
    """The inception: the target weights at that day's own closes and rates."""
    day, eve = journal.day, journal.day - ONE_DAY
    prices, rates = {}, {}
    for id in targets:
        if (close := market.close(id, day)) is None:
            cause = f"{id} has a weight at the start, {day}, but no close"
            raise InputError(cause, remedy="Add the close, or start on another day")
        name = currency(market, id)
        rates[name] = market.rate(name, day)
        prices[id] = close * rates[name]
    for row in market.decided(Decision, eve, day):
        if isinstance(row, ShareAdjustment | RemovalPrice):
            journal.unused(row, "the index begins at this close")
    shares = level.inception_shares(targets, prices, value)
    journal.reweight("start", Cite("level.inception-shares"), {}, shares)
    return Basket(date=eve, shares=shares, prices=prices, rates=rates)


def basket_of(market: DefenseMarket, state: BaseState) -> Basket:
    """The positions of the last close, in the currencies that they had then."""
    currencies = foreign_currencies(market, state.exchange_rates, state.currencies)
    for id in sorted(state.exchange_rates.keys() - currencies.keys()):
        cause = f"the state holds {id} in a foreign currency, and the prices do not name it"
        raise InputError(cause, remedy=f"Give a close of {id} with its currency")
    return Basket(
        date=state.date,
        shares=state.shares,
        prices=state.prices,
        last_traded=state.last_traded,
        currencies=currencies,
        rates={name: state.exchange_rates[id] for id, name in currencies.items()},
        on_notice=state.on_notice,
    )


def note_methodology_changes(market: DefenseMarket, since: datetime.date, journal: Journal) -> None:
    """Record each change, and check its notice. The rules stay those of the spec."""
    periods, days = market.spec.periods, market.spec.periods.methodology_notice
    for row in market.decided(MethodologyChange, since, journal.day):
        note_methodology_change(row, Cite("notice.methodology"), journal)
        if row.announced is None or not schedule.methodology_notice_given(
            row.announced, row.date, market.calendar, periods
        ):
            message = f"the change was not announced {days} business days ahead"
            journal.warn("short-notice", message, row=row)


def due_actions(
    market: DefenseMarket, before: BaseState, missed: Sequence[MissedEvent], journal: Journal
) -> Sequence[CorporateAction]:
    """The day's actions, but for those that were missed and corrected too late to recalculate."""
    since = before.date
    due = [*before.waiting, *market.actions.between(since, journal.day)]
    spec, clause = market.spec, Cite("revision.missed-event")
    for row in missed:
        id = row.id or ""
        concerned = [x for x in market.actions_of(id) if x.date == row.missed_on]
        if not since < row.missed_on <= journal.day and not any(
            x in due and x not in before.waiting for x in concerned
        ):
            continue
        if id and not concerned:
            cause = f"no action of {id} dated {row.missed_on} is on file"
            raise InputError(cause, row.source, "Add the missed event to actions.csv")
        if revision.is_recalculated(
            row.missed_on, row.date, market.calendar, spec.periods, spec.readings
        ):
            journal.note("recalculated", clause, id, row)
            continue
        journal.note("not_recalculated", clause, id, row)
        due = [action for action in due if action not in concerned]
        outcome = (
            f"the event of {id} is not applied; any later catch-up needs a decision"
            if id
            else "published levels keep the deviation, which these levels do not reproduce"
        )
        journal.warn("not-recalculated", f"corrected too late: {outcome}", id, row)
    return due


def agenda(
    market: DefenseMarket, state: BaseState, due: Sequence[CorporateAction], day: datetime.date
) -> Agenda:
    """The day's actions and the decisions among them, in order."""
    decisions = [x for x in market.decisions.between(state.date, day) if isinstance(x, Ruling)]
    for row in (x for x in decisions if isinstance(x, ShareAdjustment) and x.id in state.shares):
        if row.action and not any(precedence.stands_for(row, action) for action in due):
            cause = f"no {row.action} of {row.id} is due on {day}"
            raise InputError(cause, row.source, "Give the action's type and ex-date")
    if not due and not decisions:
        return ()
    return precedence.order_of_adjustments(due, decisions, state.shares.keys())


def warn_of_unlisted_events(
    market: DefenseMarket,
    entrants: Collection[str],
    selected_on: datetime.date,
    until: datetime.date,
    journal: Journal,
) -> None:
    """Report those that entrants had since their selection, and an insolvency at any time."""
    for id in sorted(entrants):
        for action in market.actions_of(id):
            matters = action.date >= selected_on or isinstance(action, Insolvency)
            if matters and action.date <= until and not isinstance(action, LISTED):
                message = f"{id} is bought despite its {action.tag} of {action.date}"
                journal.warn("bought-despite-event", message, id, action)
