"""Revisions after errors in data or in the calculation."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal

from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .decisions import ShareAdjustment
from .level import basket_value
from .parameters import DefenseReadings, PeriodRules


@clause("motif-defense/revision.manifest-error", "defense-7-er/revision.manifest-error")
def is_delayed(
    held: Collection[str], in_error: Collection[str], corrected: Collection[str]
) -> bool:
    """The level waits while a held stock has a manifestly wrong price and no correction."""
    return any(id in held and id not in corrected for id in in_error)


@clause("motif-defense/revision.corrected-price", "defense-7-er/revision.corrected-price")
def corrected_value(
    shares: Mapping[str, Decimal], closes: Mapping[str, Decimal], corrected: Mapping[str, Decimal]
) -> Decimal:
    """The value at corrected prices, of the shares that the uncorrected prices gave."""
    return basket_value(shares, {**closes, **corrected})


@clause("motif-defense/revision.corrected-price", "defense-7-er/revision.corrected-price")
def carried_correction(corrected: Decimal, wrong: Decimal, carried: Decimal) -> Decimal:
    """A wrong close that is carried forward stays corrected, in the same proportion."""
    return corrected * carried / wrong


@clause("motif-defense/revision.corrected-price", "defense-7-er/revision.corrected-price")
def is_corrected_in_time(day: datetime.date, announced: datetime.date | None) -> bool:
    """A close that is corrected on its own day is corrected before any quantity is set from it."""
    return announced is not None and announced <= day


@clause("motif-defense/revision.missed-event", "defense-7-er/revision.missed-event")
def is_recalculated(
    missed_on: datetime.date,
    corrected_on: datetime.date,
    calendar: Calendar,
    rules: PeriodRules,
    readings: DefenseReadings,
) -> bool:
    """Levels are recalculated only if the correction comes within two days of the event."""
    if readings.correction_days == "calendar":
        days_later = (corrected_on - missed_on).days
    else:
        days_later = calendar.count(missed_on, corrected_on)
    return days_later <= rules.correction


@clause("motif-defense/actions.unlisted", "defense-7-er/actions.unlisted")
def moves_carried_price(
    decision: ShareAdjustment,
    missed: Collection[datetime.date],
    priced_on: datetime.date,
    day: datetime.date,
) -> bool:
    """A factor divides the last price if that precedes its action: a named one, or one missed."""
    return bool(decision.action) or any(priced_on < ex_date <= day for ex_date in missed)
