"""What each alternative reading would do to the levels."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.audit.alternatives import Alternative, distance_bp, other_readings
from indexspec.engine.loop import GuidelineClass, bind, calculate, issue
from indexspec.model.converters import Day, day_argument
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.fields import checked
from indexspec.model.results import Level
from indexspec.model.spec import Spec


@frozen(kw_only=True, field_transformer=checked)
class ReadingEffect:
    """A run with the reading `switch` set to `value`, against the run of the spec as it is.

    The figures are basis points, positive where the alternative is higher. `last_bp` is that of
    the last day on which both have a level. If the alternative cannot run on the data, `problem`
    says why and there are no figures.
    """

    switch: str
    value: str
    days_changed: int | None = None
    last_bp: Decimal | None = None
    largest_bp: Decimal | None = None
    largest_on: datetime.date | None = None
    problem: str = ""


def measure_readings(
    spec: Spec,
    data: MarketData,
    *,
    end: Day | None = None,
    guideline: GuidelineClass | None = None,
) -> tuple[ReadingEffect, ...]:
    """Run the index again under each alternative reading, one at a time."""
    end = None if end is None else day_argument(end, "the end")
    result = calculate(bind(spec, data, guideline), end)
    issue(result.warnings)

    def measured(alternative: Alternative) -> ReadingEffect:
        effect = ReadingEffect(switch=alternative.switch, value=alternative.value)
        try:
            other = calculate(bind(alternative.spec, data, guideline), end)
        except IndexSpecError as error:
            return evolve(effect, problem=str(error))
        return _compared(effect, _values(other.levels), _values(result.levels))

    return tuple(map(measured, other_readings(spec)))


def _values(levels: Sequence[Level]) -> dict[datetime.date, Decimal]:
    return {level.date: level.value for level in levels if level.value is not None}


def _compared(
    effect: ReadingEffect,
    other: Mapping[datetime.date, Decimal],
    own: Mapping[datetime.date, Decimal],
) -> ReadingEffect:
    distances = ((day, distance_bp(other.get(day), level)) for day, level in own.items())
    gaps = {day: gap for day, gap in distances if gap is not None}
    if not gaps:
        return evolve(effect, problem="it gives no level on any day that has one otherwise")
    largest = max(gaps, key=lambda day: gaps[day].copy_abs())
    return evolve(
        effect,
        days_changed=sum(other.get(day) != own.get(day) for day in {*own, *other}),
        last_bp=gaps[max(gaps)],
        largest_bp=gaps[largest],
        largest_on=largest if gaps[largest] else None,
    )
