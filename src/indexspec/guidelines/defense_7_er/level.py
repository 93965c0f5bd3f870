"""Calculation of the Index: the total return, the excess return and the transition."""

import datetime
from decimal import Decimal

from indexspec.methods.accrual import continuous_discount, day_count_fraction, simple_interest
from indexspec.methods.rounding import rounded
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.records import NotionalRate
from .parameters import Defense7Spec, History, InterestRules


@clause("defense-7-er/level.total-return")
def has_total_return(day: datetime.date, spec: Defense7Spec) -> bool:
    """The Total Return Index runs from its inception, or from a start that is earlier still."""
    return day >= min(spec.history.total_return, spec.start)


@clause("defense-7-er/level.total-return")
def total_return_value(
    previous: Decimal, base_growth: Decimal, cash_growth: Decimal, weight: Decimal
) -> Decimal:
    """TRV_d = TRV_tr x [B_d / B_tr x w_tr + DP_d / DP_tr x (1 - w_tr)]."""
    growth = base_growth * weight + cash_growth * (1 - weight)
    return previous * growth


@clause("defense-7-er/level.excess-return")
def index_value(
    at_reset: Decimal,
    total_return_growth: Decimal,
    rate: NotionalRate,
    reset: datetime.date,
    day: datetime.date,
    rules: InterestRules,
) -> Decimal:
    """Index_d = Index_IR x [TRV_d / TRV_IR - Interest Rate_IR x DCF] x e^(-0.75% x DCF)."""
    interest = simple_interest(rate, reset, day, rules.day_count_basis)
    deduction = rules.deduction * day_count_fraction(reset, day, rules.day_count_basis)
    return at_reset * (total_return_growth - interest) * continuous_discount(deduction)


@clause("defense-7-er/level.excess-return")
def published_value(value: Decimal, spec: Defense7Spec) -> Decimal:
    """The level as it is shown. The guideline itself rounds nothing."""
    return rounded(value, spec.level_places, spec.readings.rounding)


@clause("defense-7-er/level.excess-return")
def carried_value(value: Decimal, spec: Defense7Spec) -> Decimal:
    """Index_IR for the days after a reset: unrounded, or read otherwise as it was shown."""
    return published_value(value, spec) if spec.readings.level_basis == "published" else value


@clause("defense-7-er/level.transition")
def is_before_transition(day: datetime.date, history: History) -> bool:
    """Before the Transition Date, the level is the Terminating Index's."""
    return day < history.transition


@clause("defense-7-er/level.live-date")
def is_backtested(day: datetime.date, spec: Defense7Spec) -> bool:
    """Levels are on record from the Live Date."""
    return spec.is_backtested(day)


@clause("defense-7-er/level.transition")
def is_given(day: datetime.date, spec: Defense7Spec) -> bool:
    """The start's level is an input, and without a base level so are all up to the transition."""
    is_terminating = spec.base_level is None and is_before_transition(day, spec.history)
    return day == spec.start or (day > spec.start and is_terminating)


@clause("defense-7-er/level.transition")
def begins_period(
    day: datetime.date, is_reset: bool, calendar: Calendar, spec: Defense7Spec
) -> bool:
    """The level runs from each reset, and if chained from the Terminating Index's last day.

    A hypothetical history from an earlier base level has no Terminating Index to chain to.
    """
    is_eve = day < spec.history.transition <= calendar.shift(day, 1)
    is_hypothetical = spec.base_level is not None and spec.start < day
    return is_reset or (is_eve and spec.readings.first_reset == "chained" and not is_hypothetical)


@clause("defense-7-er/level.transition")
def runs_from_terminating_reset(spec: Defense7Spec) -> bool:
    """Read literally, a start before the transition runs from a Terminating Index's reset."""
    return spec.readings.first_reset == "literal" and is_before_transition(spec.start, spec.history)


@clause("defense-7-er/level.excess-return")
def implied_reset_level(
    level: Decimal,
    total_return_growth: Decimal,
    rate: NotionalRate,
    reset: datetime.date,
    day: datetime.date,
    rules: InterestRules,
) -> Decimal:
    """Index_IR, solved from the formula for a day within the quarter whose level is given."""
    growth = index_value(Decimal(1), total_return_growth, rate, reset, day, rules)
    return level / growth


@clause("defense-7-er/level.excess-return")
def implied_growth(
    level: Decimal,
    at_reset: Decimal,
    rate: NotionalRate,
    reset: datetime.date,
    day: datetime.date,
    rules: InterestRules,
) -> Decimal:
    """TRV_d / TRV_IR, solved from the formula for a day on which both levels are given."""
    without, flat = (index_value(at_reset, Decimal(x), rate, reset, day, rules) for x in (0, 1))
    return (level - without) / (flat - without)
