"""The corporate actions that change the price or the shares of a security that stays."""

from collections.abc import Sequence
from itertools import groupby

from attrs import evolve

from indexspec.guidelines.common import Cite, blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.methods.ex_dates import batches, share_ratio
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Rights,
    ShareChange,
    StockDividend,
    TreasuryDividend,
)
from .. import actions, deletions, maintenance, share_changes
from ..state import ArmadaState, Position
from . import exits, payments
from .today import Today


def take_up_changes(today: Today, state: ArmadaState) -> ArmadaState:
    """The large share changes whose day has come."""
    for id, held in [(id, line) for id, line in state.lines.items() if line.waiting]:
        if (line := share_changes.taken_up(held, today.day, today.spec)) != held:
            state = _issue(today, state, id, line, Cite("5.1.large-changes"), None)
    return state


def apply_actions(today: Today, state: ArmadaState) -> ArmadaState:
    """Each ex-date's actions in their order, then its exits."""
    closes = state.prices
    for _, group in groupby(today.actions, deletions.effective_day):
        same_day, followed = list(group), state.lines
        for batch in batches([action for action in same_day if action.id in followed]):
            if batch[0].id in state.positions:
                _check_notice(today, batch)
                state = _in_own_currency(today, state, batch[0].id)
            with blaming(batch[0]):
                if cash := [action for action in batch if isinstance(action, CashDividend)]:
                    state = payments.pay_cash(today, state, cash)
                else:
                    state = _adjust(today, state, batch[0], closes)
        state = exits.apply_exits(today, state, same_day)
    return state


def _adjust(
    today: Today, state: ArmadaState, action: CorporateAction, closes: Figures
) -> ArmadaState:
    id, line = action.id, state.lines[action.id]
    now = state.prices[id], line.shares
    if isinstance(action, TreasuryDividend):
        return payments.pay_from_treasury(today, state, action)
    if isinstance(action, ShareChange):
        return _change_shares(today, state, action)
    if isinstance(action, StockDividend):
        tax = payments.tax_on_shares(today, state, action)
        after = actions.after_stock_dividend(*now, action.new, action.held, tax)
        clause = Cite("6.4.stock-dividend")
    elif isinstance(action, Rights):
        earlier = [x for x in today.actions[: today.actions.index(action)] if x.id == id]
        close = None if line.untraded else actions.close_for_rights(closes[id], earlier)
        after = actions.after_rights(*now, action.new, action.held, action.amount, close)
        clause = Cite("6.4.rights")
        if action.amount is not None and not state.prices[id]:
            message = f"{id} has no price, so its rights count as not taken up: add its last close"
            today.warn("no-prices", message, id, action)
    elif ratio := share_ratio(action):
        after, clause = actions.after_split(*now, *ratio), Cite("6.4.split")
    else:
        return state  # an exit or a handout, which come later
    line = share_changes.with_shares(line, after.shares)
    return today.resize(state.priced(id, after.price), id, line, clause, action)


def _change_shares(today: Today, state: ArmadaState, action: ShareChange) -> ArmadaState:
    id, held, calendar = action.id, state.lines[action.id], today.market.calendar
    if held.distributed:
        today.note("share_change_deferred", Cite("6.4.other-company"), id, action)
        return state
    line = share_changes.after_share_change(held, action, calendar, today.spec)
    if id in state.reserves:
        return state.holding(id, share_changes.reviewed(line, action, today.day, today.spec))
    if action.from_merger:
        return _issue(today, state, id, line, Cite("5.1.mergers"), action)
    due = line.pending[-1].due
    clause = Cite("5.1.large-changes") if due else Cite("5.1.small-changes")
    detail = f"due on {due}" if due else "waits for the review"
    today.note("share_change_deferred", clause, id, action, detail)
    if share_changes.adds_up(held, action, calendar, today.spec):
        message = (
            f"this share_change of {id} is large only together with earlier ones ({detail}): "
            "see the reading small_changes"
        )
        today.warn("small-changes-add-up", message, id, action)
    return state.holding(id, line)


def _issue(
    today: Today, state: ArmadaState, id: str, line: Position, clause: Cite, row: ShareChange | None
) -> ArmadaState:
    if id in state.positions:
        state = today.ready_to_buy(state, id, row)
    return today.resize(state, id, line, clause, row, ShareChange.tag)


def _in_own_currency(today: Today, state: ArmadaState, id: str) -> ArmadaState:
    """An indicative price goes into the currency of that security's own actions."""
    line, currency = state.positions[id], today.market.currency(id)
    if not (line.untraded and state.prices[id]) or currency == line.currency:
        return state
    state = today.ready_to_buy(state.holding(id, evolve(line, currency=currency)), id, None)
    return state.priced(id, state.prices[id] * state.rates[line.currency] / state.rates[currency])


def _check_notice(today: Today, batch: Sequence[CorporateAction]) -> None:
    for action in batch:
        if action.announced and not isinstance(action, ShareChange):
            latest = maintenance.action_notice_day(action.date, today.spec.maintenance)
            if action.announced > latest:
                message = f"the {action.tag} of {action.id} should have been announced by {latest}"
                today.warn("short-notice", message, action.id, action)
