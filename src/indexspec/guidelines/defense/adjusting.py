"""Applying a day's Potential Adjustment Events to the ledger."""

import datetime
from collections.abc import Callable, Sequence
from decimal import Decimal

from indexspec.guidelines.chains import in_chain_order
from indexspec.guidelines.defense import actions, exits, overrides
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.methods.ex_dates import batches, restated_shares, total_cash
from indexspec.model.actions import (
    CashAcquisition,
    CashDividend,
    CorporateAction,
    Delisting,
    Merger,
    Spinoff,
    Split,
    StockDividend,
)
from indexspec.model.errors import DecisionRequiredError, InputError

_ONE_DAY = datetime.timedelta(days=1)


def adjust(
    ledger: Ledger, due: Sequence[CorporateAction], reinvests: Callable[[CashDividend], bool]
) -> None:
    """Apply the actions in their order, then the decisions, then reinvest any proceeds."""
    remaining = overrides.undecided(ledger, due)
    decided = [action for action in due if action not in remaining]
    exits.warn_of_unused_prices(ledger, decided)
    for batch in batches(in_chain_order(remaining)):
        if batch[0].id in ledger.shares and not ledger.is_notional(batch[0].id):
            _apply(ledger, batch, reinvests)
    overrides.apply_decisions(ledger, decided)
    exits.reinvest(ledger)


def _apply(
    ledger: Ledger, batch: Sequence[CorporateAction], reinvests: Callable[[CashDividend], bool]
) -> None:
    action = batch[0]
    id, shares = action.id, ledger.shares[action.id]
    match action:
        case _ if isinstance(action, CashDividend):
            paid = [x for x in batch if isinstance(x, CashDividend) and reinvests(x)]
            rate = ledger.previous_rate(id)
            if cash := total_cash(paid, ledger.prices[id] / rate):
                _distribute(ledger, paid[-1], cash * rate, "actions.dividend")
        case Split():
            after = actions.shares_after_split(shares, action.new, action.held)
            ledger.set_shares(id, after, "actions.split", action)
            ledger.prices[id] = ledger.prices[id] * action.held / action.new
        case StockDividend():
            after = actions.shares_after_stock_dividend(shares, action.new, action.held)
            ledger.set_shares(id, after, "actions.stock-dividend", action)
            ledger.prices[id] = ledger.prices[id] * action.held / (action.held + action.new)
        case Spinoff():
            _spin_off(ledger, action)
        case CashAcquisition() | Merger() | Delisting():
            if exits.ends_listing(action):
                exits.apply_exit(ledger, action)
        case _:
            raise DecisionRequiredError(
                f"the guideline does not list a {action.tag}, and {id} is held on {action.date}",
                action.source,
                "Add a share_adjustment (factor 1 for none) or a removal to decisions.csv",
            )


def _distribute(ledger: Ledger, action: CorporateAction, amount: Decimal, clause: str) -> None:
    id, readings = action.id, ledger.market.spec.readings
    # Today's close, for a share as it stands at this point among the day's actions.
    close, factor = ledger.close(id), Decimal(1)
    if readings.action_order == "cash_first" and isinstance(action, CashDividend):
        own = ledger.market.actions_of(id)
        factor = restated_shares(factor, own, action.date - _ONE_DAY, ledger.day)
    if close is not None:
        close = (close + ledger.paid_out.get(id, 0)) * factor
    ledger.paid_out[id] = ledger.paid_out.get(id, 0) + amount / factor
    shares = actions.shares_after_dividend(
        ledger.shares[id], amount, ledger.prices[id], close, readings
    )
    ledger.set_shares(id, shares, clause, action)
    ledger.prices[id] -= amount


def _spin_off(ledger: Ledger, action: Spinoff) -> None:
    price = _spun_off_price(ledger, action)
    if ledger.rebalancing is not None:
        per_share = actions.spinoff_proceeds_per_share(action.new, action.held, price)
        _distribute(ledger, action, per_share, "actions.spinoff-on-rebalancing-day")
        return
    received = actions.spun_off_shares(ledger.shares[action.id], action.new, action.held)
    ledger.receive(action.id, action.other, received, "actions.spinoff", action)
    ledger.prices[action.other] = price
    ledger.prices[action.id] -= price * action.new / action.held


def _spun_off_price(ledger: Ledger, action: Spinoff) -> Decimal:
    other = action.other
    if action.amount is not None and other not in ledger.shares:
        price: Decimal | None = action.amount * ledger.previous_rate(action.id)
    else:
        price = ledger.previous_price(other) or ledger.close(other)
    if price is None:
        raise DecisionRequiredError(
            f"{other}, spun off from {action.id}, has no price on or before {ledger.day}",
            action.source,
            "Give the price that the agent determined as the amount",
        )
    if price * action.new >= ledger.prices[action.id] * action.held:
        cause = f"the spin-off of {other} is worth no less than {action.id} before it"
        raise InputError(cause, action.source, "Check new and held, or give its price as amount")
    return price
