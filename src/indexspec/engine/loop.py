"""The day loop."""

import datetime
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from attrs import evolve

from indexspec.engine.arguments import require_type
from indexspec.engine.binding import Bound, GuidelineClass, bind, continued
from indexspec.engine.late_input.passed import PassedRows
from indexspec.engine.plausibility import Plausibility
from indexspec.engine.state import content_of, state_of
from indexspec.engine.strictness import explained_by
from indexspec.guidelines.base import Step
from indexspec.model.clause import exact
from indexspec.model.errors import IndexSpecError, IndexSpecWarning, InputError
from indexspec.model.results import (
    Caution,
    Event,
    Holdings,
    Level,
    Result,
    Review,
    Reweighting,
    State,
)

__all__ = ["Bound", "GuidelineClass", "bind", "calculate", "issue", "steps"]

_log = logging.getLogger("indexspec")


def steps(
    index: Bound,
    end: datetime.date | None = None,
    resume: State | None = None,
    *,
    intraday: bool = False,
) -> Iterator[tuple[datetime.date, Step[Any]]]:
    """Each calculation day with its outcome. Call it from a function marked `exact`."""
    return _steps(continued(index, resume), end, resume, intraday)


def _steps(
    index: Bound, end: datetime.date | None, resume: State | None, intraday: bool
) -> Iterator[tuple[datetime.date, Step[Any]]]:
    if resume is None:
        day = index.first_day()
        step = index.first_step(day)
        yield day, step
        state = step.state
    else:
        day, state = resume.date, content_of(resume, index)
    next_step = index.intraday_step if intraday else index.step
    for following in index.days_after(day):
        if end is not None and following > end:
            return
        step = next_step(state, following)
        yield following, step
        state = step.state


@exact
def calculate(
    index: Bound,
    end: datetime.date | None = None,
    resume: State | None = None,
    *,
    intraday: bool = False,
) -> Result:
    """Run a bound guideline, keeping its warnings in the result without issuing them."""
    if end is not None:
        require_type(end, datetime.date, "the end")
        if end < index.spec.start:
            raise InputError(f"the end {end} is before the start {index.spec.start}")
    cautions = list(index.data.warnings)
    with explained_by(cautions):
        index = continued(index, resume)
        plausibility, passed = Plausibility(index, resume), PassedRows(index, resume)
        cautions += passed.late_input
        before_the_days = len(cautions)
        result = _days(index, _steps(index, end, resume, intraday), plausibility, cautions)
        if result is None:
            raise _nothing_to_calculate(index, end, resume)
        day, memory = result.state.date, plausibility.memory()
        cautions[before_the_days:before_the_days] = plausibility.of_run(end, memory)
    _log.debug("%s: %d levels up to %s", index.spec.name, len(result.levels), day)
    state = evolve(result.state, memory=memory, passed=passed.up_to(day))
    return evolve(result, warnings=tuple(cautions), state=state)


def _days(
    index: Bound,
    days: Iterable[tuple[datetime.date, Step[Any]]],
    plausibility: Plausibility,
    cautions: list[Caution],
) -> Result | None:
    """What the days bring, if any has a level. Their warnings are added to `cautions`."""
    levels: list[Level] = []
    holdings: list[Holdings] = []
    changes: list[Event | Reweighting] = []
    reviews: list[Review] = []
    try:
        for day, step in days:
            if step.level is not None:
                if step.rebalanced or not levels:
                    holdings.append(index.holdings(step.state))
                levels.append(step.level)
            changes += step.changes
            for review in step.reviews:
                reviews.append(review)
                cautions += review.warnings
            cautions += step.warnings
            cautions += plausibility.of_day(day, step.state, step.reviews)
    except IndexSpecError:
        with suppress(IndexSpecError):  # the first error is the one to show
            cautions += plausibility.of_failure()
        raise
    if not levels:
        return None
    if holdings[-1].date != day:
        holdings.append(index.holdings(step.state))
    return Result(
        levels=tuple(levels),
        holdings=tuple(holdings),
        changes=tuple(changes),
        reviews=tuple(reviews),
        warnings=(),
        state=state_of(index.spec, day, step.state),
    )


def _nothing_to_calculate(
    index: Bound, end: datetime.date | None, resume: State | None
) -> InputError:
    if resume is None:
        return InputError(f"there is no day to calculate from {index.spec.start}")
    if following := index.days_after(resume.date):
        cause = f"the state is of {resume.date}, and the next calculation day is {following[0]}"
        return InputError(cause, remedy=f"Choose an end of {following[0]} or later")
    cause = f"there is no day to calculate after {resume.date}"
    return InputError(cause, remedy="Add prices for later days")


def issue(cautions: Iterable[Caution], depth: int = 0) -> None:
    """Pass warnings to Python's `warnings`, pointing at the caller of the public function.

    `depth` counts the calls between that function and this one.
    """
    for caution in cautions:
        warnings.warn(str(caution), IndexSpecWarning, stacklevel=3 + depth)
