"""The Notional Interest Rate and the Money Market Position."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from operator import attrgetter

from attrs import evolve

from indexspec.methods.accrual import simple_interest
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import NotionalRate
from .inputs import EstimatedRate, RateCorrection, SuccessorRate
from .parameters import History, InterestRules


@clause("defense-7-er/rate.reset-dates")
def reset_dates(
    year: int, calendar: Calendar, rules: InterestRules, history: History
) -> tuple[datetime.date, ...]:
    """The inception, then each 2 January, April, July and October, or the business day after."""
    scheduled = [datetime.date(year, month, rules.reset_day) for month in rules.reset_months]
    due = [day for day in (history.money_market, *scheduled) if day >= history.money_market]
    return tuple(sorted({calendar.following(day) for day in due if day.year == year}))


@clause("defense-7-er/rate.determination-date")
def determination_date(
    reset: datetime.date, fixing_calendar: Calendar, rules: InterestRules
) -> datetime.date:
    """Two London business days before the reset date."""
    return fixing_calendar.shift(reset, -rules.fixing_lag)


@clause("defense-7-er/rate.unavailable")
def available_fixing(day: datetime.date, rates: Sequence[NotionalRate]) -> NotionalRate | None:
    """The rate of the determination date, or else the most recent one before it."""
    return max((rate for rate in rates if rate.date <= day), key=attrgetter("date"), default=None)


@clause("defense-7-er/rate.successor")
def substitute_in_force(
    day: datetime.date, decisions: Sequence[SuccessorRate | EstimatedRate]
) -> SuccessorRate | EstimatedRate | None:
    """The latest successor or estimate by the determination date; on one date, the successor."""
    made = [decision for decision in decisions if decision.date <= day]
    return max(made, key=lambda x: (x.date, isinstance(x, SuccessorRate)), default=None)


@clause("defense-7-er/rate.successor")
def successor_fixing(fixing: NotionalRate, successor: SuccessorRate) -> NotionalRate:
    """The successor's own fixing plus the spread."""
    if fixing.date < successor.date:
        cause = f"the successor rate has no fixing: the latest rate is of {fixing.date}"
        raise InputError(cause, successor.source, "Add its fixings to rates.csv")
    return evolve(fixing, percent=fixing.percent + successor.spread)


@clause("defense-7-er/revision.corrected-rate")
def corrected_fixing(fixing: NotionalRate, correction: RateCorrection) -> NotionalRate:
    """A published correction, determined to be material, replaces the rate."""
    return evolve(fixing, percent=correction.rate, source=correction.source)


@clause("defense-7-er/revision.manifest-rate-error")
def awaits_correction(in_error: bool, corrected: bool) -> bool:
    """The level waits while its rate is manifestly wrong and has no correction."""
    return in_error and not corrected


@clause("defense-7-er/money-market.value")
def money_market_value(
    at_reset: Decimal,
    rate: NotionalRate,
    reset: datetime.date,
    day: datetime.date,
    rules: InterestRules,
) -> Decimal:
    """MM_d = MM_IR x (1 + Interest Rate_IR x DCF_IR,d), which is also the Deleverage Position."""
    interest = simple_interest(rate, reset, day, rules.day_count_basis)
    return at_reset * (1 + interest)
