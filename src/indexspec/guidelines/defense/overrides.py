"""Decisions that set actions aside or stand in for them."""

import datetime
from collections.abc import Sequence

from indexspec.guidelines.defense import actions, exits, revision
from indexspec.guidelines.defense.decisions import (
    MissedEvent,
    Removal,
    RemovalPrice,
    ShareAdjustment,
)
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.guidelines.defense.state import Exit
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Spinoff,
    Split,
    StockDividend,
)
from indexspec.model.errors import InputError
from indexspec.model.records import Decision

_LISTED = CashDividend | Split | StockDividend | Spinoff | Exit


def without_missed(ledger: Ledger, due: Sequence[CorporateAction]) -> list[CorporateAction]:
    """Leave out the events that were missed and corrected too late for a recalculation."""
    market, kept = ledger.market, list(due)
    spec = market.spec
    for missed in sorted(market.data.rows(MissedEvent), key=lambda row: row.id or ""):
        concerned = [x for x in market.actions_of(missed.id or "") if x.date == missed.missed_on]
        today = ledger.before.date < missed.missed_on <= ledger.day
        if not today and not any(action in due for action in concerned):
            continue
        if missed.id and not concerned:
            cause = f"no action of {missed.id} dated {missed.missed_on} is on file"
            raise InputError(cause, missed.source, "Add the missed event to actions.csv")
        in_time = revision.is_recalculated(
            missed.missed_on, missed.date, market.calendar, spec.periods, spec.readings
        )
        kind = "recalculated" if in_time else "not_recalculated"
        ledger.note(kind, missed.id or "", "revision.missed-event", missed)
        if not in_time:
            kept = [action for action in kept if action not in concerned]
            outcome = (
                f"the event of {missed.id} is not applied; any later catch-up needs a decision"
                if missed.id
                else "published levels keep the deviation, which these levels do not reproduce"
            )
            ledger.warn(
                "not-recalculated", missed.id or "", f"corrected too late: {outcome}", missed
            )
    return kept


def undecided(ledger: Ledger, due: Sequence[CorporateAction]) -> list[CorporateAction]:
    """The actions for which none of today's decisions stands."""
    market, span = ledger.market, (ledger.before.date, ledger.day)
    decisions: list[ShareAdjustment | Removal] = [
        *market.decisions(ShareAdjustment, *span),
        *market.decisions(Removal, *span),
    ]
    return [x for x in due if not any(_stands_for(row, x) for row in decisions)]


def apply_decisions(ledger: Ledger, decided: Sequence[CorporateAction]) -> None:
    """Apply today's share adjustments and removals, which stand for the `decided` actions."""
    span = (ledger.before.date, ledger.day)
    adjustments = ledger.market.decisions(ShareAdjustment, *span)
    removals = ledger.market.decisions(Removal, *span)
    for adjustment in adjustments:
        if _concerns_a_position(ledger, adjustment):
            _apply_decision(ledger, adjustment, any(x.id == adjustment.id for x in decided))
    for removal in removals:
        if _concerns_a_position(ledger, removal):
            exits.apply_removal(ledger, removal)


def warn_of_first_day(ledger: Ledger) -> None:
    """Report the decisions about an open that the inception, at the close, does not have."""
    for row in ledger.market.decisions(Decision, ledger.before.date, ledger.day):
        if isinstance(row, ShareAdjustment | RemovalPrice):
            message = f"the {row.tag} of {row.id} has no effect: the index begins at this close"
            ledger.warn("decision-unused", row.id, message, row)


def warn_of_unlisted_events(ledger: Ledger, since: datetime.date) -> None:
    """Report those that the day's entrants had since their selection, while not yet held."""
    for id in sorted(ledger.shares.keys() - ledger.before.shares.keys()):
        for action in ledger.market.actions_of(id):
            if since <= action.date <= ledger.before.date and not isinstance(action, _LISTED):
                message = (
                    f"{id} is bought despite its {action.tag} of {action.date}; a removal "
                    "decision would keep it out"
                )
                ledger.warn("bought-despite-event", id, message, action)


def _stands_for(decision: ShareAdjustment | Removal, action: CorporateAction) -> bool:
    if decision.id != action.id:
        return False
    if isinstance(decision, Removal):
        return isinstance(action, Exit) or not isinstance(action, _LISTED)
    if decision.action:
        return action.tag == decision.action.casefold()
    return not isinstance(action, _LISTED)


def _concerns_a_position(ledger: Ledger, decision: ShareAdjustment | Removal) -> bool:
    if decision.id not in ledger.shares and not _bars_an_entrant(ledger, decision):
        message = f"the {decision.tag} concerns {decision.id}, which is not held"
        ledger.warn("decision-unused", decision.id, message, decision)
    return decision.id in ledger.shares


def _bars_an_entrant(ledger: Ledger, decision: ShareAdjustment | Removal) -> bool:
    period = ledger.market.period(ledger.day.year)
    return isinstance(decision, Removal) and period.selection_day <= ledger.day <= period.days[-1]


def _price_predates_a_missed_event(ledger: Ledger, id: str) -> bool:
    last = ledger.market.data.require_prices().last_close(id, ledger.before.date)
    missed = (row.missed_on for row in ledger.market.data.rows(MissedEvent) if row.id == id)
    return last is not None and any(last[0] < day <= ledger.day for day in missed)


def _apply_decision(ledger: Ledger, decision: ShareAdjustment, for_an_action: bool) -> None:
    if decision.action and not for_an_action:
        cause = f"no {decision.action} of {decision.id} is due on {ledger.day}"
        raise InputError(cause, decision.source, "Give the action's type and ex-date")
    shares = actions.shares_after_decision(ledger.shares[decision.id], decision.factor)
    ledger.set_shares(decision.id, shares, "actions.unlisted", decision)
    if for_an_action or _price_predates_a_missed_event(ledger, decision.id):
        ledger.prices[decision.id] /= decision.factor
