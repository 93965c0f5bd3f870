"""The return of single positions, from what the base index made of each share."""

from decimal import Decimal
from math import prod

from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.guidelines.defense.level import basket_value


def total_returns(step: BaseStep, *, corrected: bool = False) -> dict[str, Decimal]:
    """The day's return on each position of the open, with all that it paid out."""
    state = step.state
    # A position that the rebalance sold brought its opening price.
    worth = {**step.opening_prices, **state.prices, **(state.corrections if corrected else {})}
    # Proceeds were reinvested before the open, and have grown with what they bought.
    bought = {id: shares for id, shares in state.shares.items() if id not in state.on_notice}
    cost = basket_value(bought, step.adjusted_prices)
    reinvested = basket_value(bought, worth) / cost if cost else 1
    for conversion in reversed(step.conversions):
        worth[conversion.id] = basket_value(conversion.shares, worth) + conversion.cash * reinvested
    return {
        id: worth[id] / price - 1 if price else Decimal(0)
        for id, price in step.opening_prices.items()
    }


def own_growth(step: BaseStep, id: str) -> Decimal:
    """The growth of a position in the stock itself, without what it spun off."""
    shares = prod(x.shares.get(id, Decimal(0)) for x in step.conversions if x.id == id)
    opening = step.opening_prices[id]
    return shares * step.state.prices[id] / opening if opening else Decimal(0)
