"""Sections 1.3, 4.1 and 4.2: the rate and the level."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from indexspec.methods.accrual import Fixings, day_count_fraction, simple_interest
from indexspec.methods.rounding import rounded
from indexspec.model.clause import clause
from indexspec.model.errors import DecisionRequiredError
from indexspec.model.records import NotionalRate
from .parameters import AccrualRules, AltFundsReadings, AltFundsSpec

LONGEST_CLOSURE = datetime.timedelta(days=7)
"""Longer than any SOFR waits for publication, or stays the latest one published."""


@clause("alt-funds-vt/1.3.initial-level")
def initial_level(spec: AltFundsSpec) -> Decimal:
    """The level on the Start Date: 100."""
    return spec.require_base_level()


@clause("alt-funds-vt/4.1.rate")
def available_sofr(
    day: datetime.date, fixings: Sequence[NotionalRate], readings: AltFundsReadings
) -> NotionalRate | None:
    """The latest SOFR published on or before a day, if there is one.

    Each SOFR comes out one fixing day after its date. So of those dated up to `day`, all but
    the last are published, and no later fixing is needed to tell. The last is too, once it is
    over a week old.
    """
    dated = Fixings(fixings).between(datetime.date.min, day)
    is_last_recent = bool(dated) and day - dated[-1].date <= LONGEST_CLOSURE
    available = dated[:-1] if readings.sofr_date == "published" and is_last_recent else dated
    return available[-1] if available else None


@clause("alt-funds-vt/4.1.level", "alt-funds-vt/4.1.day-count")
def index_level(
    previous_level: Decimal,
    previous_exposure: Decimal,
    basket: Decimal,
    previous_basket: Decimal,
    rate: NotionalRate,
    previous_day: datetime.date,
    day: datetime.date,
    rules: AccrualRules,
) -> Decimal:
    """Index(t) = Index(t-1) x (1 + w(t-1) x (B(t)/B(t-1) - 1 - rate x ACT/360) - ARF x ACT/360)."""
    basket_return = basket / previous_basket - 1
    financing = simple_interest(rate, previous_day, day, rules.day_count_basis)
    adjustment = rules.adjustment_factor * day_count_fraction(
        previous_day, day, rules.day_count_basis
    )
    growth = 1 + previous_exposure * (basket_return - financing) - adjustment
    if growth <= 0:
        raise DecisionRequiredError(
            f"the index loses all its value on {day}, for which the guideline has no rule",
            remedy="Check that day's NAVs and actions, or add a termination to decisions.csv",
        )
    return previous_level * growth


@clause("alt-funds-vt/4.1.level")
def carried_level(level: Decimal, published: Decimal, readings: AltFundsReadings) -> Decimal:
    """Index(t-1) for the next day: the unrounded level, or read otherwise the published one."""
    return published if readings.level_basis == "published" else level


@clause("alt-funds-vt/4.2")
def published_level(level: Decimal, spec: AltFundsSpec) -> Decimal:
    """The level, rounded to 2 decimals."""
    return rounded(level, spec.level_places, spec.readings.rounding)
