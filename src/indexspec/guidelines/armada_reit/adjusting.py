"""Applying a day's corporate actions to the ledger."""

from collections.abc import Sequence
from decimal import Decimal
from typing import assert_never

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, dividends, exits, maintenance, paying, sizing
from indexspec.guidelines.armada_reit.decisions import NoAdjustment
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.level import free_float_factor, index_shares
from indexspec.guidelines.armada_reit.market import blaming
from indexspec.guidelines.armada_reit.state import WaitingChange
from indexspec.methods.ex_dates import batches
from indexspec.model import actions as kinds
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.errors import DecisionRequiredError, InputError


def apply_actions(ledger: Ledger) -> None:
    """The share changes that have fallen due, then the day's actions in their order."""
    for id, line in list(ledger.positions.items()):
        if (change := line.waiting) and change.due and change.due <= ledger.day:
            _take_up(ledger, id, change, "5.1.large-changes", None)
    for batch in batches(ledger.actions):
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
            _hand_out(ledger, action)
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
            tax = _own_tax(ledger, action)
            after = actions.after_stock_dividend(*now, action.new, action.held, tax)
            clause = "6.4.stock-dividend"
        case kinds.Rights():
            after = actions.after_rights(*now, action.new, action.held, action.amount)
            clause = "6.4.rights"
        case _:
            assert_never(action)
    ledger.prices[id] = after.price
    ledger.put(id, ledger.scaled(id, after.shares), action.tag, clause, action)


def _own_tax(ledger: Ledger, action: kinds.StockDividend | kinds.StockDistribution) -> Decimal:
    """Shares are taxed only where the action's row says so."""
    given = action.withholding if action.id in ledger.positions else None
    return dividends.withholding_rate(given, ledger.spec.variant) or Decimal(0)


def _change_shares(ledger: Ledger, action: kinds.ShareChange) -> None:
    id, line, rules = action.id, ledger.line(action.id), ledger.spec.maintenance
    if line.distributed:
        ledger.note(id, "share_change_deferred", "6.4.other-company", action)
        return
    known = line.waiting or WaitingChange(shares=line.shares)
    change = WaitingChange(
        shares=sizing.changed_shares(action, known.shares),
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


def _hand_out(ledger: Ledger, action: kinds.Spinoff | kinds.StockDistribution) -> None:
    """Shares of another company: at zero if it is new, and else at the parent's expense."""
    if action.id not in ledger.positions:
        return
    parent, other = ledger.positions[action.id], action.other
    currency = ledger.line(other).currency if ledger.follows(other) else None
    child = evolve(parent, currency=currency or ledger.market.currency(other))
    if isinstance(action, kinds.Spinoff) and other not in ledger.positions:
        ledger.prices[other], ledger.spun_off[other] = Decimal(0), 0
        child = maintenance.spun_off_position(child, action.new, action.held)
        ledger.enter(other, child, action.tag, "5.3.addition", action)
        return
    tax = _own_tax(ledger, action) if isinstance(action, kinds.StockDistribution) else Decimal(0)
    received = actions.distributed_shares(action.new, action.held, tax)
    if other not in ledger.positions:
        ledger.prices[other] = _distributed_price(ledger, action)
    their_price = ledger.prices[other] * ledger.rate(child.currency) / ledger.rate(parent.currency)
    price = actions.after_distribution(ledger.prices[action.id], received, their_price)
    ledger.reprice(action.id, price, action.tag, "6.4.other-company", action)
    if line := ledger.positions.get(other):
        grown = line.shares * (1 + index_shares(parent) * received / index_shares(line))
        ledger.put(other, ledger.scaled(other, grown), action.tag, "6.4.other-company", action)
    else:
        child = evolve(child, shares=parent.shares * received, waiting=None, distributed=True)
        ledger.enter(other, child, action.tag, "6.4.other-company", action)


def _distributed_price(ledger: Ledger, action: kinds.Spinoff | kinds.StockDistribution) -> Decimal:
    price = action.amount or ledger.prices.get(action.other)
    price = price or ledger.market.last_price(action.other, ledger.previous_day)
    if not price:
        cause = f"the distributed {action.other} has no close before {action.date}"
        raise InputError(cause, remedy="Give its price as amount, or enter it as a spinoff")
    return price


def _unlisted(
    ledger: Ledger, action: kinds.TakeoverBid | kinds.Insolvency | kinds.Nationalization
) -> None:
    if action.id not in ledger.positions:
        if not isinstance(action, kinds.TakeoverBid):
            del ledger.reserves[action.id]
        return
    decided = ledger.decided(NoAdjustment, action.id)
    if not decided:
        raise DecisionRequiredError(
            f"the guide has no rule for the {action.tag} of {action.id} on {action.date}",
            action.source,
            f"Add a deletion or no_adjustment dated {ledger.day} to decisions.csv",
        )
    ledger.note(action.id, NoAdjustment.tag, "5.6.discretion", decided[0], action.tag)


def _check_notice(ledger: Ledger, action: CorporateAction) -> None:
    if action.announced and not isinstance(action, kinds.ShareChange):
        latest = maintenance.action_notice_day(action.date, ledger.spec.maintenance)
        if action.announced > latest:
            message = f"the {action.tag} of {action.id} should have been announced by {latest}"
            ledger.warn("short-notice", message, action.id, action)
