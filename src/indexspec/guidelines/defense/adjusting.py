"""Applying a day's Potential Adjustment Events to the ledger."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from indexspec.guidelines.defense import actions, exits, revision
from indexspec.guidelines.defense.decisions import MissedEvent, Removal, ShareAdjustment
from indexspec.guidelines.defense.ledger import Ledger
from indexspec.guidelines.defense.state import Exit
from indexspec.methods.ex_dates import batches, total_cash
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

_LISTED = CashDividend | Split | StockDividend | Spinoff | Exit


def without_missed(ledger: Ledger, due: Sequence[CorporateAction]) -> list[CorporateAction]:
    """Leave out the events that were missed and corrected too late for a recalculation."""
    market, kept = ledger.market, list(due)
    spec = market.spec
    for missed in sorted(market.data.rows(MissedEvent), key=lambda row: row.id or ""):
        if not ledger.before.date < missed.missed_on <= ledger.day:
            continue
        concerned = [x for x in due if (x.id, x.date) == (missed.id, missed.missed_on)]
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


def adjust(
    ledger: Ledger, due: Sequence[CorporateAction], reinvests: Callable[[CashDividend], bool]
) -> None:
    """Apply the actions in their order, then the decisions, then reinvest any proceeds."""
    span = (ledger.before.date, ledger.day)
    adjustments = ledger.market.decisions(ShareAdjustment, *span)
    removals = ledger.market.decisions(Removal, *span)
    decisions: list[ShareAdjustment | Removal] = [*adjustments, *removals]
    decided = [x for x in due if any(_stands_for(row, x) for row in decisions)]
    for batch in batches([action for action in due if action not in decided]):
        if batch[0].id in ledger.shares and not ledger.is_notional(batch[0].id):
            _apply(ledger, batch, reinvests)
    for adjustment in adjustments:
        if _concerns_a_position(ledger, adjustment):
            _apply_decision(ledger, adjustment, any(x.id == adjustment.id for x in decided))
    for removal in removals:
        if _concerns_a_position(ledger, removal):
            exits.apply_removal(ledger, removal)
    exits.reinvest(ledger)


def _stands_for(decision: ShareAdjustment | Removal, action: CorporateAction) -> bool:
    if decision.id != action.id:
        return False
    if isinstance(decision, Removal):
        return isinstance(action, Exit) or not isinstance(action, _LISTED)
    return action.tag == decision.action if decision.action else not isinstance(action, _LISTED)


def _concerns_a_position(ledger: Ledger, decision: ShareAdjustment | Removal) -> bool:
    if decision.id not in ledger.shares:
        message = f"the {decision.tag} concerns {decision.id}, which is not held"
        ledger.warn("decision-unused", decision.id, message, decision)
    return decision.id in ledger.shares


def _apply_decision(ledger: Ledger, decision: ShareAdjustment, for_an_action: bool) -> None:
    if decision.action and not for_an_action:
        cause = f"no {decision.action} of {decision.id} is due on {ledger.day}"
        raise InputError(cause, decision.source, "Give the action's type and ex-date")
    shares = actions.shares_after_decision(ledger.shares[decision.id], decision.factor)
    ledger.set_shares(decision.id, shares, "actions.unlisted", decision)
    if for_an_action:
        ledger.prices[decision.id] /= decision.factor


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
    shares = actions.shares_after_dividend(
        ledger.shares[id], amount, ledger.prices[id], ledger.close(id), readings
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
    total = ledger.shares.get(action.other, 0) + received
    ledger.set_shares(action.other, total, "actions.spinoff", action)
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
