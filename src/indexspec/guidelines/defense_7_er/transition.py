"""The transition and the start: which levels are given, and from which day the formula runs."""

import datetime
from decimal import Decimal

from indexspec.guidelines.defense_7_er.level import index_value, is_before_transition
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec, InterestRules
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.records import NotionalRate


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
