"""The total return of single positions, read from what the base index did with them."""

from decimal import Decimal

from indexspec.guidelines.defense.closing import BaseStep
from indexspec.guidelines.defense.decisions import Removal
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.state import BaseState
from indexspec.model.actions import Merger, Spinoff
from indexspec.model.results import Event

_ADJUSTMENTS = (
    "actions.dividend",
    "actions.split",
    "actions.stock-dividend",
    "actions.spinoff-on-rebalancing-day",
    "actions.unlisted",
)


def total_returns(
    market: Market, before: BaseState, step: BaseStep, *, corrected: bool = False
) -> dict[str, Decimal]:
    """The day's return on each of the previous day's positions, with all that it paid out."""
    events = [change for change in step.changes if isinstance(change, Event)]
    prices = {**step.state.prices, **(step.state.corrections if corrected else {})}
    adjustments = {market.cite(clause) for clause in _ADJUSTMENTS}
    received = {(event.kind, event.id) for event in events if event.after and event.id in prices}
    returns = {}
    for id, previous in before.prices.items():
        shares = Decimal(1)
        for event in events:
            if event.id == id and event.clause in adjustments and event.before and event.after:
                shares *= event.after / event.before
        worth = prices.get(id)
        for action in market.actions_of(id):
            if not isinstance(action, Spinoff | Merger) or action.date > step.state.date:
                continue
            if not (action.other and action.new and action.held):
                continue
            if (action.tag, action.other) not in received:
                continue
            stock = prices[action.other] * action.new / action.held
            if isinstance(action, Merger) and action.retained is None:
                worth = stock + (action.amount or 0) * before.exchange_rates.get(id, 1)
            elif isinstance(action, Spinoff) and worth is not None and action.date > before.date:
                worth += stock
        proceeds = _proceeds(market, before, step, id, shares) if worth is None else shares * worth
        returns[id] = proceeds / previous - 1 if previous else Decimal(0)
    return returns


def _proceeds(
    market: Market, before: BaseState, step: BaseStep, id: str, shares: Decimal
) -> Decimal:
    """What one share that left has brought: its previous price, unless another was determined."""
    for decision in market.decisions(Removal, before.date, step.state.date):
        if decision.id == id and decision.price is not None:
            return shares * decision.price * before.exchange_rates.get(id, 1)
    for event in step.changes:
        if isinstance(event, Event) and (event.kind, event.id) == ("removal_price", id):
            return shares * (event.after or 0)
    return before.prices[id]
