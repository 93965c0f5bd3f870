"""What precedes the open: the basket of the last close, and the day's actions and decisions."""

from collections.abc import Sequence

from attrs import asdict

from indexspec.guidelines.common import Cite
from indexspec.guidelines.common.decisions import note_methodology_change
from indexspec.guidelines.common.quotes import foreign_currencies
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InputError
from .. import precedence, revision, schedule
from ..decisions import MethodologyChange, MissedEvent, ShareAdjustment
from ..lookups import DefenseMarket, Today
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


def note_methodology_changes(today: Today) -> None:
    """Record each change, and check its notice. The rules stay those of the spec."""
    periods, days = today.spec.periods, today.spec.periods.methodology_notice
    for row in today.decided(MethodologyChange):
        note_methodology_change(row, Cite("notice.methodology"), today)
        if row.announced is None or not schedule.methodology_notice_given(
            row.announced, row.date, today.market.calendar, periods
        ):
            message = f"the change was not announced {days} business days ahead"
            today.warn("short-notice", message, row=row)


def agenda(today: Today, state: BaseState) -> Agenda:
    """The day's actions and the decisions among them, in order."""
    day = today.day
    due = [*state.waiting, *today.actions]
    for missed in today.market.missed:
        own = [x for x in today.market.actions_of(missed.id or "") if x.date == missed.missed_on]
        is_due = any(x in due and x not in state.waiting for x in own)
        if is_due or state.date < missed.missed_on <= day:
            lost = _lost(today, missed, own)
            due = [action for action in due if action not in lost]
    decisions = [x for x in today.decisions if isinstance(x, Ruling)]
    for row in (x for x in decisions if isinstance(x, ShareAdjustment) and x.id in state.shares):
        if row.action and not any(precedence.stands_for(row, action) for action in due):
            cause = f"no {row.action} of {row.id} is due on {day}"
            raise InputError(cause, row.source, "Give the action's type and ex-date")
    return precedence.order_of_adjustments(due, decisions, list(state.shares))


def _lost(
    today: Today, row: MissedEvent, missed: Sequence[CorporateAction]
) -> Sequence[CorporateAction]:
    """The `missed` actions, if their correction came too late to recalculate."""
    id, spec, clause = row.id or "", today.spec, Cite("revision.missed-event")
    if id and not missed:
        cause = f"no action of {id} dated {row.missed_on} is on file"
        raise InputError(cause, row.source, "Add the missed event to actions.csv")
    if revision.is_recalculated(
        row.missed_on, row.date, today.market.calendar, spec.periods, spec.readings
    ):
        today.note("recalculated", clause, id, row)
        return ()
    today.note("not_recalculated", clause, id, row)
    outcome = "published levels keep the deviation, which these levels do not reproduce"
    if id:
        outcome = f"the event of {id} is not applied; any later catch-up needs a decision"
    today.warn("not-recalculated", f"corrected too late: {outcome}", id, row)
    return missed
