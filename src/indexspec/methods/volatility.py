"""Realised volatility, and the exposure that scales it to a target."""

from collections.abc import Sequence
from decimal import Decimal
from operator import mul

from indexspec.model.clause import method
from indexspec.model.errors import InputError, InsufficientHistoryError


@method
def log_return(value: Decimal, previous: Decimal) -> Decimal:
    """ln(value / previous)."""
    if value <= 0 or previous <= 0:
        raise InputError(f"a log return needs values above zero, not {previous} and then {value}")
    return (value / previous).ln()


@method
def realised_volatility(log_returns: Sequence[Decimal], days_per_year: int) -> Decimal:
    """sqrt(days_per_year / n x sum of the n squared returns). No mean is subtracted."""
    if not log_returns:
        raise InsufficientHistoryError("a volatility needs at least one return")
    sum_of_squares = sum(map(mul, log_returns, log_returns), Decimal(0))
    variance = days_per_year * sum_of_squares / len(log_returns)
    return variance.sqrt()


@method
def volatility_exposure(target: Decimal, volatility: Decimal, maximum: Decimal) -> Decimal:
    """min(maximum, target / volatility), and the maximum at zero volatility, which is its limit."""
    return min(maximum, target / volatility) if volatility else maximum
