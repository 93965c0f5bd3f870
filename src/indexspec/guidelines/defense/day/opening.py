"""What precedes the open: the basket of the last close, and the day's actions and decisions."""

import datetime
from collections.abc import Sequence

from attrs import asdict

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.common.decisions import note_methodology_change
from indexspec.guidelines.common.quotes import foreign_currencies
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InputError
from .. import precedence, revision, schedule
from ..decisions import MethodologyChange, MissedEvent, ShareAdjustment
from ..lookups import DefenseMarket
from ..precedence import Agenda, Ruling
from ..state import BaseState
from .basket import Basket


def basket_of(market: DefenseMarket, state: BaseState) -> Basket:
    """The positions of the last close, in the currencies that they had then."""
    currencies = foreign_currencies(market, state.exchange_rates, state.currencies)
    for id in sorted(state.exchange_rates.keys() - currencies.keys()):
        cause = f"the state holds {id} in a foreign currency, and the prices do not name it"
        raise InputError(cause, remedy=f"Give a close of {id} with its currency")
    fields = asdict(state, recurse=False)
    fields.update(currencies=currencies, waiting=())  # what was waiting is on today's agenda
    return Basket(**fields)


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


def agenda(market: DefenseMarket, state: BaseState, journal: Journal) -> Agenda:
    """The day's actions and the decisions among them, in order."""
    day = journal.day
    due = [*state.waiting, *market.actions.between(state.date, day)]
    for missed in market.missed:
        own = [x for x in market.actions_of(missed.id or "") if x.date == missed.missed_on]
        is_due = any(x in due and x not in state.waiting for x in own)
        if is_due or state.date < missed.missed_on <= day:
            lost = _lost(market, missed, own, journal)
            due = [action for action in due if action not in lost]
    decisions = [x for x in market.decisions.between(state.date, day) if isinstance(x, Ruling)]
    for row in (x for x in decisions if isinstance(x, ShareAdjustment) and x.id in state.shares):
        if row.action and not any(precedence.stands_for(row, action) for action in due):
            cause = f"no {row.action} of {row.id} is due on {day}"
            raise InputError(cause, row.source, "Give the action's type and ex-date")
    return precedence.order_of_adjustments(due, decisions, list(state.shares))


def _lost(
    market: DefenseMarket, row: MissedEvent, missed: Sequence[CorporateAction], journal: Journal
) -> Sequence[CorporateAction]:
    """The `missed` actions, if their correction came too late to recalculate."""
    id, spec, clause = row.id or "", market.spec, Cite("revision.missed-event")
    if id and not missed:
        cause = f"no action of {id} dated {row.missed_on} is on file"
        raise InputError(cause, row.source, "Add the missed event to actions.csv")
    if revision.is_recalculated(
        row.missed_on, row.date, market.calendar, spec.periods, spec.readings
    ):
        journal.note("recalculated", clause, id, row)
        return ()
    journal.note("not_recalculated", clause, id, row)
    outcome = "published levels keep the deviation, which these levels do not reproduce"
    if id:
        outcome = f"the event of {id} is not applied; any later catch-up needs a decision"
    journal.warn("not-recalculated", f"corrected too late: {outcome}", id, row)
    return missed
