"""Before the open: the day's actions and decisions, in their order."""

from collections.abc import Sequence

from indexspec.guidelines.dillon_valuation import exits, schedule
from indexspec.guidelines.dillon_valuation.adjusting import Adjuster, last_dividends
from indexspec.guidelines.dillon_valuation.decisions import (
    DayDecision,
    MethodologyChange,
    Removal,
    ShareAdjustment,
    TradingPrice,
)
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.model.actions import CorporateAction, Dividend
from indexspec.model.errors import InputError, suggestion


def open_day(
    ledger: Ledger, actions: Sequence[CorporateAction], decisions: Sequence[DayDecision]
) -> None:
    """Adjust shares, then recognise Extraordinary Events, then remove components."""
    on_file = actions
    determinations = [row for row in decisions if isinstance(row, ShareAdjustment)]
    for decision in determinations:
        actions = _without_replaced(ledger, actions, decision)
    events: list[exits.Exit] = []
    ordinary: list[CorporateAction] = []
    for action in actions:
        if type(action) is not Dividend and isinstance(action, exits.Exit):
            events.append(action)
        elif action.id in ledger.shares:
            ordinary.append(action)
    if events:
        exits.release_insolvent(ledger, events, determinations)
    Adjuster(ledger, determinations).apply(ordinary)
    ledger.dividends = last_dividends(ledger.dividends, on_file)
    removed = exits.recognise(ledger, events) if events else {}
    removals = [row for row in decisions if isinstance(row, Removal)]
    if removed or removals:
        exits.remove(ledger, removed, removals)
    take_note(ledger, decisions)


def take_note(ledger: Ledger, decisions: Sequence[DayDecision]) -> None:
    """Keep determined prices for the close, and check the notice of a change of methodology."""
    for row in decisions:
        if isinstance(row, TradingPrice):
            _keep_price(ledger, row)
        elif isinstance(row, MethodologyChange):
            _check_notice(ledger, row)


def _keep_price(ledger: Ledger, row: TradingPrice) -> None:
    if row.date != ledger.day and row.id not in ledger.standing.fixed:
        ledger.unused(row, row.id, f"{row.date} is not a Business Day")
        return
    if row.id in ledger.determined:
        ledger.unused(ledger.determined[row.id], row.id, "a later one replaces it")
    ledger.determined = {**ledger.determined, row.id: row}


def _without_replaced(
    ledger: Ledger, actions: Sequence[CorporateAction], decision: ShareAdjustment
) -> Sequence[CorporateAction]:
    if decision.action is None:
        return actions
    tag = decision.action.casefold()
    due = {row.tag for row in actions if row.id == decision.id}
    if tag not in due:
        cause = f"{decision.id} has no {decision.action} due on {ledger.day} to replace"
        remedy = suggestion(tag, due) if due else "Correct the date, or leave action empty"
        raise InputError(cause, decision.source, remedy)
    return [row for row in actions if (row.id, row.tag) != (decision.id, tag)]


def _check_notice(ledger: Ledger, change: MethodologyChange) -> None:
    market = ledger.market
    ledger.note(change.tag, "2.8", "", change.reason, change, quantity="")
    message = "the methodology changes, but the run goes on under the rules of its spec"
    ledger.warn("methodology-change", message, row=change)
    if period := next(market.timetable.upcoming(change.date), None):
        latest = schedule.latest_announcement(period.days[0], market.spec.schedule)
        if (change.announced or change.date) > latest:
            message = f"a change for the adjustment of {period.days[0]} was due by {latest}"
            ledger.warn("short-notice", message, row=change)
