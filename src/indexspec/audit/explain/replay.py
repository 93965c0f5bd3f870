"""Running an index up to one day, and tracing that day."""

import datetime
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from attrs import frozen

from indexspec.engine.binding import parts_of
from indexspec.engine.loop import Bound, steps
from indexspec.engine.normalising.showing import Shown
from indexspec.engine.plausibility import Plausibility
from indexspec.guidelines.base import Step
from indexspec.model.clause import Call, tracing
from indexspec.model.errors import CalendarError
from indexspec.model.results import Caution, Event, Holdings, Level, Review, Reweighting


@frozen(kw_only=True)
class Replay:
    """One traced day. `changes`, `reviews` and `levels` are all those up to and including it."""

    step: Step[Any]
    level: Level
    trace: Sequence[Call]
    holdings: Holdings
    warnings: Sequence[Caution]
    previous_step: Step[Any] | None
    previous_level: Level | None
    previous_holdings: Holdings | None
    since: datetime.date
    changes: Sequence[Event | Reweighting]
    reviews: Sequence[Review]
    levels: Sequence[Level]


def replay(index: Bound, day: datetime.date) -> Replay:
    """Calculate as a run does, with the trace switched on for `day` alone."""
    first = index.first_day()
    days = [first, *index.days_after(first)]
    begins = index.data.basket.date if index.data.basket else index.spec.start
    _require_calculation_day(index, day, [x for x in days if x >= begins])
    outcomes, plausibility = steps(index, day), Plausibility(index, None, day)
    changes: list[Event | Reweighting] = []
    reviews: list[Review] = []
    levels: list[Level] = []
    before, previous_level, since = None, None, day - datetime.timedelta(days=1)
    for _ in range(days.index(day)):
        since, before = next(outcomes)
        plausibility.of_day(since, before.state, before.reviews)
        changes += before.changes
        reviews += before.reviews
        levels += [before.level] if before.level else []
        if before.level and before.level.value is not None:
            previous_level = before.level
    with tracing() as trace:
        _, step = next(outcomes)
    if step.level is None:
        raise CalendarError(f"{index.spec.name} has no level on {day}", remedy="Take a later day")
    of_reviews = (warning for review in step.reviews for warning in review.warnings)
    shown = Shown(parts_of(index).ids, day)
    return Replay(
        step=step,
        level=step.level,
        trace=trace,
        holdings=index.holdings(step.state),
        warnings=(*of_reviews, *step.warnings, *plausibility.of_day(day, step.state, step.reviews)),
        previous_step=before,
        previous_level=previous_level,
        previous_holdings=shown.holdings(index.holdings(before.state)) if before else None,
        since=since,
        changes=(*map(shown.change, changes), *step.changes),
        reviews=tuple(map(shown.review, (*reviews, *step.reviews))),
        levels=(*levels, step.level),
    )


def _require_calculation_day(
    index: Bound, day: datetime.date, days: Sequence[datetime.date]
) -> None:
    if day in days:
        return
    place = bisect_left(days, day)
    if day < index.spec.start:
        why = f"the index starts on {index.spec.start}"
    elif index.data.basket and day < index.data.basket.date:
        why = f"this run begins at the basket of {index.data.basket.date}"
    elif place == len(days):
        why = f"the prices end on {index.data.require_prices().dates[-1]}"
    elif day.isoweekday() > 5:
        why = f"it is a {('Saturday', 'Sunday')[day.isoweekday() - 6]}"
    elif not index.calendar.is_business_day(day):
        why = f"it is closed in the {index.calendar.name} calendar"
    else:
        why = "the guideline calculates no level on it with this data"
    nearest = " or ".join(map(str, days[max(0, place - 1) : place + 1]))
    raise CalendarError(
        f"{day} is not a calculation day of {index.spec.name}: {why}",
        remedy=f"Try {nearest}" if nearest else "",
    )
