"""Applying acquisitions, mergers, delistings and removals to the day's ledger."""

import datetime
from collections.abc import Collection
from decimal import Decimal

from indexspec.guidelines.defense import actions
from indexspec.guidelines.defense.decisions import Removal, RemovalPrice
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.guidelines.defense.state import Exit, NoticePosition
from indexspec.methods.ex_dates import restated_shares
from indexspec.model.actions import CashAcquisition, CorporateAction, Delisting, Merger
from indexspec.model.errors import InputError

_CLAUSES = {
    CashAcquisition: "actions.cash-acquisition",
    Merger: "actions.merger",
    Delisting: "actions.delisting",
}


def ends_listing(action: Exit) -> bool:
    """Whether the stock itself goes: not if it survives the merger, or only moves exchange."""
    survives = isinstance(action, Merger) and action.retained is not None
    return not survives and not (isinstance(action, Delisting) and action.relisted)


def apply_exit(ledger: Ledger, action: Exit) -> None:
    """Take a held stock out: at once, or through the notice period of an Ad-hoc Situation."""
    if isinstance(action, Merger) and action.other in ledger.shares:
        _convert(ledger, action)
        cash = _cash_terms(ledger, action) * ledger.shares[action.id]
        ledger.remove(action.id, cash, "actions.merger", action)
        return
    effective = _effective_date(ledger, action)
    if effective <= ledger.day:
        _sell(ledger, action)
    elif ledger.day <= (action.announced or action.date):
        ledger.waiting.append(action)
    elif isinstance(action, Merger):
        _hold_acquirer(ledger, action, effective)
    else:
        _hold_notional(ledger, action, _exit_price(ledger, action), effective)


def apply_removal(ledger: Ledger, decision: Removal) -> None:
    """Take a stock out by decision."""
    price = ledger.prices[decision.id]
    if decision.price is not None:
        price = decision.price * ledger.previous_rate(decision.id)
    proceeds = actions.delisting_proceeds(ledger.shares[decision.id], price)
    ledger.on_notice.pop(decision.id, None)
    ledger.remove(decision.id, proceeds, "actions.unlisted", decision)


def reinvest(ledger: Ledger) -> None:
    """End the notice periods that are over, and spread all of the day's proceeds at once."""
    for id, position in sorted(ledger.on_notice.items()):
        if position.effective <= ledger.day and id in ledger.shares:
            proceeds = _proceeds(position.clause, ledger.shares[id], ledger.prices[id])
            ledger.remove(id, proceeds, position.clause, None)
        if id not in ledger.shares:
            del ledger.on_notice[id]
    if ledger.proceeds or not ledger.shares:
        kept = {id: ledger.shares[id] for id in ledger.on_notice}
        others = {id: shares for id, shares in ledger.shares.items() if id not in kept}
        grown = actions.shares_after_reinvestment(others, ledger.prices, ledger.proceeds)
        ledger.reweight(grown | kept, "reinvestment", "actions.reinvestment")


def _effective_date(ledger: Ledger, action: Exit) -> datetime.date:
    announced, market = action.announced or action.date, ledger.market
    after_notice = actions.ad_hoc_effective_date(announced, market.calendar, market.spec.periods)
    if actions.is_ad_hoc(action.date, action.announced, action.ad_hoc):
        return after_notice
    if action.announced and after_notice > ledger.day:
        message = (
            f"the {action.tag} of {action.id} had less notice than an Ad-hoc Situation gets, and "
            "is applied on its ex-date; set ad_hoc if trading ended with immediate effect"
        )
        ledger.warn("short-notice", action.id, message, action)
    return action.date


def warn_of_unused_prices(ledger: Ledger, decided: Collection[CorporateAction]) -> None:
    """Report each of today's removal prices that no exit of a held stock can use.

    Another decision stands for the `decided` actions.
    """
    for row in ledger.market.decisions(RemovalPrice, ledger.before.date, ledger.day):
        exits = [x for x in ledger.market.actions_of(row.id) if isinstance(x, Exit)]
        priced = (x.date for x in exits if ends_listing(x) and x not in decided)
        if row.id not in ledger.shares or row.date not in priced:
            message = f"the removal_price concerns no exit of a held {row.id} dated {row.date}"
            ledger.warn("decision-unused", row.id, message, row)


def _removal_prices(ledger: Ledger, action: Exit) -> list[RemovalPrice]:
    rows = ledger.market.data.rows(RemovalPrice)
    return [row for row in rows if (row.id, row.date) == (action.id, action.date)]


def _exit_price(ledger: Ledger, action: Exit) -> Decimal:
    latest, rate = ledger.prices[action.id], ledger.previous_rate(action.id)
    for decision in _removal_prices(ledger, action):
        prices = (latest, decision.price * rate)
        ledger.note(decision.tag, action.id, _CLAUSES[type(action)], decision, prices)
        return prices[1]
    stated = None if isinstance(action, Merger) and action.new else action.amount
    if stated is not None and stated * rate != latest:
        message = (
            f"{action.id} leaves at its latest price of {latest / rate:.4f}, not at the amount of "
            f"{stated}; a removal_price decision sets another price"
        )
        ledger.warn("amount-not-used", action.id, message, action)
    return latest


def _sell(ledger: Ledger, action: Exit) -> None:
    clause = _CLAUSES[type(action)]
    proceeds = _proceeds(clause, ledger.shares[action.id], _exit_price(ledger, action))
    ledger.remove(action.id, proceeds, clause, action)


def _proceeds(clause: str, shares: Decimal, price: Decimal) -> Decimal:
    if clause == _CLAUSES[Delisting]:
        return actions.delisting_proceeds(shares, price)
    return actions.acquisition_proceeds(shares, price)


def _hold_notional(ledger: Ledger, action: Exit, price: Decimal, effective: datetime.date) -> None:
    ledger.note(
        "notional_position", action.id, "actions.ad-hoc", action, (ledger.prices[action.id], price)
    )
    ledger.prices[action.id] = price
    clause = _CLAUSES[type(action)]
    ledger.on_notice[action.id] = NoticePosition(effective=effective, notional=True, clause=clause)


def _hold_acquirer(ledger: Ledger, action: Merger, effective: datetime.date) -> None:
    acquirer = _convert(ledger, action)
    position = NoticePosition(effective=effective, notional=False, clause="actions.merger")
    ledger.on_notice[acquirer] = position
    if cash := _cash_terms(ledger, action):
        _hold_notional(ledger, action, cash, effective)
    else:
        ledger.remove(action.id, Decimal(0), "actions.merger", action)


def _cash_terms(ledger: Ledger, action: Merger) -> Decimal:
    return (action.amount or 0) * ledger.previous_rate(action.id)


def _convert(ledger: Ledger, action: Merger) -> str:
    if action.other is None or action.new is None or action.held is None:
        cause = f"the merger of {action.id} needs its acquirer and terms: other, new and held"
        raise InputError(cause, action.source, "A deal for cash alone is a cash_acquisition")
    earlier = ledger.previous_price(action.other)
    price = earlier or ledger.close(action.other)
    if price is None:
        cause = f"the acquirer {action.other} has no price on or before {ledger.day}"
        raise InputError(cause, action.source, "Add its closes for the notice period")
    # The terms are those of the ex-date. A waiting merger comes before today's splits.
    until = ledger.before.date if action in ledger.before.waiting else ledger.day
    received = restated_shares(
        actions.acquirer_shares(ledger.shares[action.id], action.new, action.held),
        ledger.market.actions_of(action.other),
        action.date,
        until,
    )
    if earlier and action.other not in ledger.shares and until == ledger.day:
        # Not yet held, the acquirer has missed today's splits, which its last price predates.
        own = ledger.market.actions_of(action.other)
        price = restated_shares(price, own, ledger.day, ledger.before.date)
    for decision in _removal_prices(ledger, action):
        message = f"{action.id} converts at its terms, so the removal_price is not used"
        ledger.warn("decision-unused", action.id, message, decision)
    ledger.receive(action.id, action.other, received, "actions.merger", action)
    ledger.prices[action.other] = price
    return action.other
