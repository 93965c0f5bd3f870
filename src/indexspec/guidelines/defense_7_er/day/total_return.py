"""The Total Return Index from one close to the next, and the returns of single positions."""

from collections.abc import Mapping
from decimal import Decimal
from math import prod

from indexspec.guidelines.common import Cite, Journal
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.level import basket_value
from .. import level, volatility
from ..parameters import Defense7Spec
from ..state import Defense7State, Deposit, TotalReturn


def rebalanced(
    spec: Defense7Spec,
    before: Defense7State,
    base: BaseStep,
    deposit: Deposit,
    weight: Decimal,
    journal: Journal,
) -> tuple[TotalReturn, Decimal]:
    """The index at the day's Base Index Weight, and its value at any corrected prices.

    Its quantities are those that the prices gave as first published.
    """
    if not (before.total_return and before.deposit):
        value = spec.history.total_return_value
        return TotalReturn(value=value, base_value=base.value, weight=weight), value
    previous, cash_growth = before.total_return, deposit.value / before.deposit.value
    value = corrected = _value(previous, base, base.uncorrected_value, {}, cash_growth)
    if corrections := base.state.corrections:
        corrected = _value(previous, base, base.value, corrections, cash_growth)
    held_back = {}
    for id in volatility.passed_by(sorted(base.state.disrupted), spec.readings):
        old = previous.held_back.get(id, Decimal(0))
        new = held_back[id] = _held_back(previous, base, id, value, weight)
        clause = Cite("disruption.held-units")
        journal.note("units_held", clause, id, quantity="weight_held_back", before=old, after=new)
    base_value = base.uncorrected_value
    after = TotalReturn(value=value, base_value=base_value, weight=weight, held_back=held_back)
    return after, corrected


def total_returns(base: BaseStep, corrections: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """The day's return on each position of the open, with all that it paid out."""
    state = base.state
    # A position that the rebalance sold brought its opening price.
    worth = {**base.opening_prices, **state.prices, **corrections}
    # Proceeds were reinvested before the open, and have grown with what they bought.
    bought = {id: shares for id, shares in state.shares.items() if id not in state.on_notice}
    cost = basket_value(bought, base.adjusted_prices)
    reinvested = basket_value(bought, worth) / cost if cost else 1
    for conversion in reversed(base.conversions):
        worth[conversion.id] = basket_value(conversion.shares, worth) + conversion.cash * reinvested
    return {
        id: worth[id] / price - 1 if price else Decimal(0)
        for id, price in base.opening_prices.items()
    }


def _value(
    previous: TotalReturn,
    base: BaseStep,
    base_value: Decimal,
    corrections: Mapping[str, Decimal],
    cash_growth: Decimal,
) -> Decimal:
    base_growth = base_value / previous.base_value
    value = level.total_return_value(previous.value, base_growth, cash_growth, previous.weight)
    if not previous.held_back:
        return value
    returns = total_returns(base, corrections)
    gain = volatility.held_back_return(previous.held_back, returns, cash_growth)
    return value + previous.value * gain


def _held_back(
    previous: TotalReturn, base: BaseStep, id: str, value: Decimal, weight: Decimal
) -> Decimal:
    in_base = base.state.shares[id] * base.state.prices[id]
    share = previous.weight * in_base / previous.base_value
    if id in previous.held_back and (opening := base.opening_prices[id]):
        # The units held grow in the stock itself, without what it spun off.
        units = prod(x.shares.get(id, Decimal(0)) for x in base.conversions if x.id == id)
        share += previous.held_back[id] * (units * base.state.prices[id] / opening)
    weight_in_base = in_base / base.uncorrected_value
    return volatility.weight_held_back(previous.value * share, value, weight, weight_in_base)
