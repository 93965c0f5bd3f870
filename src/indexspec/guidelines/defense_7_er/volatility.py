"""Volatility control, and what a Market Disruption Event does to it."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.defense.decisions import PriceCorrection
from indexspec.methods.volatility import log_return, realised_volatility, volatility_exposure
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .parameters import Defense7Readings, VolatilityRules
from .state import TotalReturn


@clause("defense-7-er/volatility.period")
def volatility_cap_period(
    day: datetime.date, calendar: Calendar, rules: VolatilityRules
) -> tuple[datetime.date, ...]:
    """From 21 business days before the day, up to but without the business day before it."""
    first = calendar.shift(day, -rules.from_lag)
    excluded = calendar.shift(day, -rules.to_lag)
    return calendar.between(first, excluded)[:-1]


@clause("defense-7-er/volatility.period")
def first_close_needed(
    day: datetime.date, calendar: Calendar, rules: VolatilityRules
) -> datetime.date:
    """The business day before a day's period, with which the period's first day is compared."""
    return calendar.shift(day, -rules.from_lag - 1)


@clause("defense-7-er/revision.corrected-volatility")
def correction_known_on(correction: PriceCorrection, calendar: Calendar) -> datetime.date:
    """The day of its announcement; without one, the second business day after the wrong close."""
    return correction.announced or calendar.shift(correction.date, 2)


@clause("defense-7-er/revision.corrected-volatility")
def value_as_known(
    first_published: Decimal, revisions: Mapping[datetime.date, Decimal], day: datetime.date
) -> Decimal:
    """B_dp for the weight that is set on a day: with the corrections known by then."""
    known = [since for since in revisions if since <= day]
    return revisions[max(known)] if known else first_published


@clause("defense-7-er/volatility.realized")
def base_index_return(value: Decimal, previous: Decimal) -> Decimal:
    """ln(B_dp / B_dp-1)."""
    return log_return(value, previous)


@clause("defense-7-er/volatility.realized")
def base_index_volatility(log_returns: Sequence[Decimal], rules: VolatilityRules) -> Decimal:
    """sqrt(252 / N x sum of ln(B_dp / B_dp-1)^2), over the N days of the period."""
    return realised_volatility(log_returns, rules.days_per_year)


@clause("defense-7-er/volatility.weight")
def base_index_weight(volatility: Decimal, rules: VolatilityRules) -> Decimal:
    """w = 100% up to the Volatility Cap of 7%, and above it 7% / volatility."""
    return volatility_exposure(rules.cap, volatility, Decimal(1))


@clause("defense-7-er/disruption.proxy-price")
def takes_proxy_prices(held: Collection[str], disrupted: Collection[str]) -> bool:
    """Disrupted positions get a proxy price, unless every position is disrupted."""
    return any(id not in disrupted for id in held)


@clause("defense-7-er/disruption.proxy-price")
def proxy_price(
    last_price: Decimal, limit_price: Decimal | None, total_returns: Mapping[str, Decimal]
) -> Decimal:
    """The price limit, if that is the cause; else last price x (1 + the return of largest size)."""
    if limit_price is not None:
        return limit_price
    largest = max(total_returns.values(), key=lambda x: (abs(x), x), default=Decimal(0))
    return last_price * (1 + largest)


@clause("defense-7-er/disruption.proxy-price")
def last_traded_price(adjusted: Decimal, fixing: Decimal, previous_fixing: Decimal) -> Decimal:
    """The previous price, adjusted for the day's actions, at the day's exchange rate."""
    return adjusted * fixing / previous_fixing


@clause("defense-7-er/disruption.proxy-price", "defense-7-er/disruption.held-units")
def total_returns(
    worth: Mapping[str, Decimal], prices: Mapping[str, Decimal]
) -> dict[str, Decimal]:
    """What each share has become, with all that it paid out, over its previous price, less 1."""
    return {id: worth[id] / price - 1 if price else Decimal(0) for id, price in prices.items()}


@clause("defense-7-er/disruption.several-stocks")
def needs_committee_prices(disrupted: Collection[str], etf: str) -> bool:
    """The Index Committee sets the prices if more than one stock is disrupted."""
    stocks = [id for id in disrupted if id != etf]
    return len(stocks) > 1


@clause("defense-7-er/disruption.held-units")
def passed_by(disrupted: Sequence[str], readings: Defense7Readings) -> Sequence[str]:
    """The positions that the daily rebalancing leaves as they are: those that are disrupted."""
    return disrupted if readings.disrupted_units == "held" else ()


@clause("defense-7-er/disruption.held-units")
def held_position(previous: TotalReturn, id: str, in_base: Decimal, growth: Decimal) -> Decimal:
    """A disrupted position's value: its part of the Base Index Weight, and the units held back."""
    rebalanced = previous.weight * in_base / previous.base_value
    return previous.value * (rebalanced + previous.held_back.get(id, 0) * growth)


@clause("defense-7-er/disruption.held-units")
def weight_held_back(
    position: Decimal, total_return: Decimal, weight: Decimal, weight_in_base: Decimal
) -> Decimal:
    """What a disrupted position, which keeps its units, weighs beyond its rebalanced weight."""
    actual = position / total_return
    rebalanced = weight * weight_in_base
    return actual - rebalanced


@clause("defense-7-er/disruption.held-units")
def held_back_return(
    held_back: Mapping[str, Decimal], total_returns: Mapping[str, Decimal], cash_growth: Decimal
) -> Decimal:
    """Weight held back earns its stock's total return in place of the money market's."""
    gains = [weight * (1 + total_returns[id] - cash_growth) for id, weight in held_back.items()]
    return sum(gains, Decimal(0))


@clause("defense-7-er/disruption.held-units")
def value_with_held_units(rebalanced: Decimal, previous: Decimal, gain: Decimal) -> Decimal:
    """TRV_d as if all had been rebalanced + TRV_tr x the return on the weight held back."""
    return rebalanced + previous * gain
