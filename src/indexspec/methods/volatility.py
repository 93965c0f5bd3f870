"""Realised volatility, and the exposure that scales it to a target."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from functools import lru_cache

from indexspec.model.clause import method
from indexspec.model.errors import InputError, InsufficientHistoryError

_NEAR_ONE = Decimal("0.1")
_GUARD_DIGITS = 20


@method
def log_return(value: Decimal, previous: Decimal) -> Decimal:
    """ln(value / previous)."""
    if value <= 0 or previous <= 0:
        raise InputError(f"a log return needs values above zero, not {previous} and then {value}")
    return _ln(value / previous)


@method
def realised_volatility(log_returns: Sequence[Decimal], days_per_year: int) -> Decimal:
    """sqrt(days_per_year / n x sum of the n squared returns). No mean is subtracted."""
    if not log_returns:
        raise InsufficientHistoryError("a volatility needs at least one return")
    sum_of_squares = sum(map(_square, log_returns), Decimal(0))
    variance = days_per_year * sum_of_squares / len(log_returns)
    return variance.sqrt()


@method
def volatility_exposure(target: Decimal, volatility: Decimal, maximum: Decimal) -> Decimal:
    """min(maximum, target / volatility), and the maximum at zero volatility, which is its limit."""
    return min(maximum, target / volatility) if volatility else maximum


@lru_cache(maxsize=512)
def _square(daily: Decimal) -> Decimal:
    """A return stays in a window for many days."""
    return daily * daily


def _ln(ratio: Decimal) -> Decimal:
    """Near 1, the series 2 x (z + z^3/3 + z^5/5 + ...) is several times as fast as `ln`."""
    if not 0 < abs(ratio - 1) < _NEAR_ONE:
        return ratio.ln()
    with localcontext() as context:
        context.prec += _GUARD_DIGITS
        total = power = (ratio - 1) / (ratio + 1)
        square, divisor, previous = power * power, 1, None
        while total != previous:
            power, divisor, previous = power * square, divisor + 2, total
            total += power / divisor
        total *= 2
    return +total
