"""Sections 3 and 6.1 to 6.3: the index formula, its rounding and its divisor."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.methods.divisor import adjusted_divisor, divisor_level, initial_divisor
from indexspec.methods.rounding import rounded, rounded_each
from indexspec.model.clause import clause, exact
from indexspec.model.errors import InputError
from indexspec.model.records import Quote
from .parameters import ArmadaSpec
from .state import Position


@exact
def index_shares(position: Position) -> Decimal:
    """q x ff x cf."""
    return position.shares * position.free_float * position.cap_factor


@clause("armada-reit/6.1", "armada-reit/3.currency")
def index_market_value(
    positions: Mapping[str, Position], prices: Mapping[str, Decimal], rates: Mapping[str, Decimal]
) -> Decimal:
    """M = the sum of p x q x ff x cf x fx."""
    values = [
        prices[id] * rates[one.currency] * (one.shares * one.free_float * one.cap_factor)
        for id, one in sorted(positions.items())
    ]
    return sum(values, Decimal(0))


@clause("armada-reit/6.1", "armada-reit/6.2.index-values")
def index_value(value: Decimal, divisor: Decimal, spec: ArmadaSpec) -> Decimal:
    """M / D, to 2 places."""
    unrounded = divisor_level(value, divisor)
    return rounded(unrounded, spec.level_places, spec.readings.rounding)


@clause("armada-reit/3.base", "armada-reit/6.2.divisors")
def base_divisor(value: Decimal, spec: ArmadaSpec) -> Decimal:
    """M / the base value, to 6 places."""
    return _rounded_divisor(initial_divisor(value, spec.require_base_level()), spec)


@clause(
    "armada-reit/6.3",
    "armada-reit/6.2.divisors",
    "armada-reit/6.4.addition-deletion",
    "armada-reit/6.4.shares-outstanding",
)
def new_divisor(divisor: Decimal, closing: Decimal, adjusted: Decimal, spec: ArmadaSpec) -> Decimal:
    """D x (M + delta MC) / M, to 6 places, where delta MC = adjusted - closing market value."""
    delta_mc = adjusted - closing
    return _rounded_divisor(adjusted_divisor(divisor, closing, delta_mc), spec)


@clause("armada-reit/6.2.prices", "armada-reit/6.5.correction")
def security_prices(
    closes: Mapping[str, Decimal], corrections: Mapping[str, Decimal], spec: ArmadaSpec
) -> dict[str, Decimal]:
    """Each close, or its correction, to 4 places."""
    return rounded_each({**closes, **corrections}, spec.places.price, spec.readings.rounding)


@clause("armada-reit/2.1.last-price")
def last_available_prices(
    previous: Mapping[str, Decimal], closes: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """The day's close, or else the previous price as the index adjusted it."""
    return {**previous, **closes}


@clause("armada-reit/6.2.free-float")
def free_float_factor(free_float: Decimal, spec: ArmadaSpec) -> Decimal:
    """ff, to 2 places."""
    factor = rounded(free_float, spec.places.free_float, spec.readings.rounding)
    if not factor:
        raise InputError(f"a free float of {free_float} leaves no shares for the index")
    return factor


@clause("armada-reit/6.2.exchange-rates")
def exchange_rate(rate: Decimal, spec: ArmadaSpec) -> Decimal:
    """fx, to 12 places."""
    return rounded(rate, spec.places.exchange_rate, spec.readings.rounding)


@clause("armada-reit/6.2.cap-factors")
def cap_factor(factor: Decimal, spec: ArmadaSpec) -> Decimal:
    """cf, to 16 places."""
    return rounded(factor, spec.places.cap_factor, spec.readings.rounding)


@clause("armada-reit/3.midpoint")
def midpoint(quote: Quote) -> Decimal:
    """(bid + ask) / 2."""
    return (quote.bid + quote.ask) / 2


@clause("armada-reit/3.launch")
def is_backtested(day: datetime.date, spec: ArmadaSpec) -> bool:
    """Whether a day precedes the launch."""
    return spec.is_backtested(day)


def _rounded_divisor(divisor: Decimal, spec: ArmadaSpec) -> Decimal:
    published = rounded(divisor, spec.places.divisor, spec.readings.rounding)
    if not published:
        remedy = "Give shares outstanding in full, not in millions"
        raise InputError(f"the divisor {divisor:.3e} rounds to zero", remedy=remedy)
    return published
