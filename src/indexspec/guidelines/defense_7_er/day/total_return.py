"""The Total Return Index from one close to the next, and the returns of single positions."""

from collections.abc import Mapping
from decimal import Decimal
from math import prod

from indexspec.guidelines.common import Cite
from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.level import basket_value
from .. import level, volatility
from ..lookups import Today
from ..state import Defense7State, Deposit, TotalReturn


def rebalanced(
    today: Today, before: Defense7State, base: BaseStep, deposit: Deposit, weight: Decimal
) -> tuple[TotalReturn, Decimal]:
    """The index at the day's Base Index Weight, and its value at any corrected prices.

    Its quantities are those that the prices gave as first published.
    """
    if not (before.total_return and before.deposit):
        value = today.spec.history.total_return_value
        return TotalReturn(value=value, base_value=base.value, weight=weight), value
    previous, cash_growth = before.total_return, deposit.value / before.deposit.value
    base_value, held_back = base.uncorrected_value, {}
    value = corrected = _value(previous, base, {}, cash_growth)
    if base.state.corrections:
        corrected = _value(previous, base, base.state.corrections, cash_growth)
    for id in volatility.passed_by(sorted(base.state.disrupted), today.spec.readings):
        in_base = base.state.shares[id] * base.state.prices[id]
        position = volatility.held_position(previous, id, in_base, _own_growth(base, id))
        new = volatility.weight_held_back(position, value, weight, in_base / base_value)
        old, held_back[id] = previous.held_back.get(id, Decimal(0)), new
        clause = Cite("disruption.held-units")
        today.note("units_held", clause, id, quantity="weight_held_back", before=old, after=new)
    after = TotalReturn(value=value, base_value=base_value, weight=weight, held_back=held_back)
    return after, corrected


def worth(base: BaseStep, corrections: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """What one share of each position of the open has become by the close."""
    state = base.state
    # A position that the rebalance sold brought its opening price.
    each = {**base.opening_prices, **state.prices, **corrections}
    # Proceeds were reinvested before the open, and have grown with what they bought.
    bought = {id: shares for id, shares in state.shares.items() if id not in state.on_notice}
    cost = basket_value(bought, base.adjusted_prices)
    reinvested = basket_value(bought, each) / cost if cost else 1
    for conversion in reversed(base.conversions):
        each[conversion.id] = basket_value(conversion.shares, each) + conversion.cash * reinvested
    return each


def _value(
    previous: TotalReturn, base: BaseStep, corrections: Mapping[str, Decimal], cash_growth: Decimal
) -> Decimal:
    base_growth = (base.value if corrections else base.uncorrected_value) / previous.base_value
    value = level.total_return_value(previous.value, base_growth, cash_growth, previous.weight)
    if not previous.held_back:
        return value
    returns = volatility.total_returns(worth(base, corrections), base.opening_prices)
    gain = volatility.held_back_return(previous.held_back, returns, cash_growth)
    return volatility.value_with_held_units(value, previous.value, gain)


def _own_growth(base: BaseStep, id: str) -> Decimal:
    """The units held grow in the stock itself, without what it spun off."""
    units = prod(x.shares.get(id, Decimal(0)) for x in base.conversions if x.id == id)
    opening = base.opening_prices.get(id)
    return units * base.state.prices[id] / opening if opening else Decimal(0)
