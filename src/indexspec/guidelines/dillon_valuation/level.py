"""Sections 1.2, 1.4, 3.1, 3.2 and 4.2: prices, shares and the index value."""

from collections.abc import Mapping
from decimal import Decimal
from operator import mul

from indexspec.methods.rounding import rounded, rounded_each
from indexspec.model.clause import clause
from .parameters import DillonSpec


@clause("dillon-valuation/1.2")
def initial_value(spec: DillonSpec) -> Decimal:
    """100 at the close of the start date."""
    return spec.require_base_level()


@clause(
    "dillon-valuation/1.4.last-price",
    "dillon-valuation/3.2.prices",
    "dillon-valuation/4.2.trading-price",
)
def trading_price(close: Decimal | None, most_recent: Decimal, spec: DillonSpec) -> Decimal:
    """The day's close, or else the most recent price, to four places."""
    price = most_recent if close is None else close
    return rounded(price, spec.price_places, spec.readings.rounding)


@clause("dillon-valuation/1.4.currency")
def in_index_currency(
    prices: Mapping[str, Decimal], currencies: Mapping[str, str], rates: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """Trading Price x spot rate, for the components that `currencies` lists."""
    converted = {id: prices[id] * rates[name] for id, name in currencies.items() if id in prices}
    return {**prices, **converted}


@clause("dillon-valuation/3.1")
def index_value(shares: Mapping[str, Decimal], prices: Mapping[str, Decimal]) -> Decimal:
    """Index = sum of x_i * p_i."""
    return sum(map(mul, shares.values(), map(prices.__getitem__, shares)), Decimal(0))


@clause("dillon-valuation/3.2.level")
def published_level(value: Decimal, spec: DillonSpec) -> Decimal:
    """The index value to two places."""
    return rounded(value, spec.level_places, spec.readings.rounding)


@clause("dillon-valuation/3.2.shares")
def rounded_shares(shares: Decimal, spec: DillonSpec) -> Decimal:
    """A Number of Shares to six places."""
    return rounded(shares, spec.share_places, spec.readings.rounding)


@clause("dillon-valuation/4.2.number-of-shares", "dillon-valuation/3.2.shares")
def number_of_shares(
    weights: Mapping[str, Decimal], value: Decimal, prices: Mapping[str, Decimal], spec: DillonSpec
) -> dict[str, Decimal]:
    """x_i = weight_i * Index / p_i, to six places."""
    index = published_level(value, spec) if spec.readings.level_basis == "published" else value
    unrounded = {id: weight * index / prices[id] for id, weight in weights.items()}
    return rounded_each(unrounded, spec.share_places, spec.readings.rounding)


@clause("dillon-valuation/4.2.percentage-weight")
def percentage_weight(shares: Decimal, price: Decimal, value: Decimal) -> Decimal:
    """Weight = p_i * x_i / Index."""
    return price * shares / value
