"""A divisor index: its level is a market value over a divisor that absorbs every other change."""

from collections.abc import Mapping
from decimal import Decimal

from indexspec.model.clause import method
from indexspec.model.errors import InputError


@method
def market_value(prices: Mapping[str, Decimal], shares: Mapping[str, Decimal]) -> Decimal:
    """The sum of price x shares over `shares`. A price-weighted index holds one share of each."""
    if unpriced := sorted(shares.keys() - prices.keys()):
        raise InputError(f"there is no price for {', '.join(unpriced)}")
    return sum((prices[id] * shares[id] for id in sorted(shares)), Decimal(0))


@method
def initial_divisor(value: Decimal, level: Decimal) -> Decimal:
    """The divisor at which a market value gives `level`: value / level."""
    return _positive(value, "market value") / _positive(level, "level")


@method
def divisor_level(value: Decimal, divisor: Decimal) -> Decimal:
    """The unrounded level of a market value: value / divisor."""
    return value / _positive(divisor, "divisor")


@method
def adjusted_divisor(divisor: Decimal, value: Decimal, change: Decimal) -> Decimal:
    """The unrounded divisor that keeps the level when the market value changes by `change`.

    divisor x (value + change) / value
    """
    adjusted = _positive(value + change, "adjusted market value")
    return _positive(divisor, "divisor") * adjusted / _positive(value, "market value")


def _positive(number: Decimal, name: str) -> Decimal:
    if number <= 0:
        raise InputError(f"the {name} must be above zero, not {Decimal(number):f}")
    return number
