"""Sections 3.1 and 4.1: the realised volatility, and the exposure to the Basket."""

from collections.abc import Sequence
from decimal import Decimal

from indexspec.methods.volatility import log_return, realised_volatility, volatility_exposure
from indexspec.model.clause import clause
from indexspec.model.errors import InsufficientHistoryError
from .parameters import VolatilityRules


@clause("alt-funds-vt/4.1.window-volatility")
def basket_log_return(basket: Decimal, previous_basket: Decimal) -> Decimal:
    """log(B(t) / B(t-1)), the natural logarithm."""
    return log_return(basket, previous_basket)


@clause("alt-funds-vt/4.1.window-volatility")
def window_volatility(log_returns: Sequence[Decimal], days: int, rules: VolatilityRules) -> Decimal:
    """Vol(n, t) = sqrt(252 / n x sum of the last n squared log returns of the Basket)."""
    if len(log_returns) < days:
        raise InsufficientHistoryError(f"{len(log_returns)} returns are too few for {days} days")
    return realised_volatility(log_returns[-days:], rules.days_per_year)


@clause("alt-funds-vt/4.1.realised-volatility")
def basket_volatility(window_volatilities: Sequence[Decimal]) -> Decimal:
    """RealisedVol(t) = max(Vol(20, t), Vol(60, t))."""
    return max(window_volatilities)


@clause("alt-funds-vt/4.1.exposure", "alt-funds-vt/3.1")
def exposure(volatilities: Sequence[Decimal], rules: VolatilityRules) -> Decimal:
    """e(t) = min(maxExp, targetVol / RealisedVol(t-3)). `volatilities` ends with that of t."""
    if len(volatilities) <= rules.lag:
        raise InsufficientHistoryError(f"there is no volatility {rules.lag} days back")
    lagged_volatility = volatilities[-1 - rules.lag]
    return volatility_exposure(rules.target, lagged_volatility, rules.max_exposure)
