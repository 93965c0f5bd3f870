"""Applying a day's corporate actions to the ledger."""

from collections.abc import Sequence
from typing import assert_never

from attrs import evolve

from indexspec.guidelines.armada_reit import (
    actions,
    carrying,
    exits,
    maintenance,
    paying,
)
from indexspec.guidelines.armada_reit.decisions import NoAdjustment
from indexspec.guidelines.armada_reit.departures import no_rule
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.level import free_float_factor
from indexspec.guidelines.armada_reit.market import blaming
from indexspec.guidelines.armada_reit.state import WaitingChange
from indexspec.guidelines.chains import in_chain_order
from indexspec.methods.ex_dates import batches
from indexspec.model import actions as kinds
from indexspec.model.actions import CashDividend, CorporateAction


def apply_actions(ledger: Ledger) -> None:
    """The share changes that have fallen due, then the day's actions in their order."""
    for id, line in list(ledger.positions.items()):
        if (change := line.waiting) and change.due and change.due <= ledger.day:
            _take_up(ledger, id, change, "5.1.large-changes", None)
    for batch in batches(in_chain_order(ledger.actions)):
        first = batch[0]
        if first.id in ledger.positions:
            for action in batch:
                _check_notice(ledger, action)
        if ledger.follows(first.id):
            with blaming(first):
                _apply(ledger, first, batch)
        elif isinstance(first, kinds.Merger):
            exits.buy_outsider(ledger, first)


def _apply(ledger: Ledger, action: CorporateAction, batch: Sequence[CorporateAction]) -> None:
    match action:
        case kinds.Dividend() | kinds.SpecialDividend():
            paying.pay_cash(ledger, [one for one in batch if isinstance(one, CashDividend)])
        case kinds.TreasuryDividend():
            paying.pay_from_treasury(ledger, action)
        case kinds.ShareChange():
            _change_shares(ledger, action)
        case kinds.Spinoff() | kinds.StockDistribution():
            pass  # `distributing` hands these out after all entries and exits
        case kinds.Merger():
            exits.merge(ledger, action)
        case kinds.CashAcquisition() | kinds.Delisting():
            exits.remove(ledger, action)
        case kinds.TakeoverBid() | kinds.Insolvency() | kinds.Nationalization():
            _unlisted(ledger, action)
        case _:
            _restate(ledger, action)


def _restate(
    ledger: Ledger,
    action: kinds.Split
    | kinds.CapitalReduction
    | kinds.ParValueConversion
    | kinds.StockDividend
    | kinds.Rights,
) -> None:
    id = action.id
    now = ledger.prices[id], ledger.line(id).shares
    match action:
        case kinds.Split() | kinds.CapitalReduction():
            after, clause = actions.after_split(*now, action.new, action.held), "6.4.split"
        case kinds.ParValueConversion():
            after = actions.after_split(*now, action.former_par, action.new_par)
            clause = "6.4.split"
        case kinds.StockDividend():
            tax = paying.tax_on_shares(ledger, action)
            after = actions.after_stock_dividend(*now, action.new, action.held, tax)
            clause = "6.4.stock-dividend"
        case kinds.Rights():
            after = actions.after_rights(*now, action.new, action.held, action.amount)
            clause = "6.4.rights"
        case _:
            assert_never(action)
    ledger.prices[id] = after.price
    ledger.put(id, ledger.scaled(id, after.shares), action.tag, clause, action)


def _change_shares(ledger: Ledger, action: kinds.ShareChange) -> None:
    id, line, rules = action.id, ledger.line(action.id), ledger.spec.maintenance
    if line.distributed:
        ledger.note(id, "share_change_deferred", "6.4.other-company", action)
        return
    known = line.waiting or WaitingChange(shares=line.shares)
    change = WaitingChange(
        shares=carrying.changed_shares(action, known.shares),
        free_float=known.free_float if action.free_float is None else action.free_float,
    )
    timing = maintenance.share_change_timing(line.shares, change.shares, action.from_merger, rules)
    if timing == "at_once" or id in ledger.reserves:
        _take_up(ledger, id, change, "5.1.mergers", action)
        return
    clause, detail = "5.1.small-changes", "waits for the review"
    if timing == "next_month":
        announced, calendar = action.announced or action.date, ledger.market.calendar
        due = known.due or maintenance.share_change_day(action.date, announced, calendar, rules)
        change, clause, detail = evolve(change, due=due), "5.1.large-changes", f"due on {due}"
    ledger.positions[id] = evolve(line, waiting=change)
    ledger.note(id, "share_change_deferred", clause, action, detail)
    if change.due and change.due <= ledger.day:
        _take_up(ledger, id, change, clause, action)


def _take_up(
    ledger: Ledger, id: str, change: WaitingChange, clause: str, row: CorporateAction | None
) -> None:
    line = ledger.line(id)
    fraction = line.free_float if change.free_float is None else change.free_float
    factor = free_float_factor(fraction, ledger.spec)
    changed = evolve(line, shares=change.shares, free_float=factor, waiting=None)
    ledger.put(id, changed, "share_change", clause, row)


def _unlisted(
    ledger: Ledger, action: kinds.TakeoverBid | kinds.Insolvency | kinds.Nationalization
) -> None:
    if decided := ledger.decided(NoAdjustment, action.id):
        ledger.note(action.id, NoAdjustment.tag, "5.6.discretion", decided[0], action.tag)
    elif action.id in ledger.positions:
        raise no_rule(action, ledger.day)
    elif not isinstance(action, kinds.TakeoverBid):
        del ledger.reserves[action.id]


def _check_notice(ledger: Ledger, action: CorporateAction) -> None:
    if action.announced and not isinstance(action, kinds.ShareChange):
        latest = maintenance.action_notice_day(action.date, ledger.spec.maintenance)
        if action.announced > latest:
            message = f"the {action.tag} of {action.id} should have been announced by {latest}"
            ledger.warn("short-notice", message, action.id, action)
