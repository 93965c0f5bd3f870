"""The day loop."""

import datetime
import logging
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, cast

from attrs import evolve

from indexspec.engine.binding import Bound, GuidelineClass, bind, continued
from indexspec.engine.late_input.passed import PassedRows
from indexspec.engine.plausibility import Plausibility
from indexspec.engine.state import content_of, state_of
from indexspec.engine.strictness import explained_by
from indexspec.guidelines.base import QuietDays, Step
from indexspec.model.clause import exact
from indexspec.model.converters import Day, day_argument
from indexspec.model.deferred import DeferredTuple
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

_Change = Event | Reweighting
_log = logging.getLogger("indexspec")


def steps(
    index: Bound,
    end: datetime.date | None = None,
    resume: State | None = None,
    *,
    intraday: bool = False,
) -> Iterator[tuple[datetime.date, Step[Any]]]:
    """Each calculation day with its outcome. Call it from a function marked `exact`."""
    outcomes = _outcomes(continued(index, resume), end, resume, intraday, at_once=False)
    return cast("Iterator[tuple[datetime.date, Step[Any]]]", outcomes)


def _outcomes(
    index: Bound, end: datetime.date | None, resume: State | None, intraday: bool, at_once: bool
) -> Iterator[tuple[datetime.date, Step[Any] | QuietDays[Any]]]:
    """Quiet days come `at_once`, under the last of them, or else each as a step."""
    if resume is None:
        day = index.first_day()
        step = index.first_step(day)
        yield day, step
        state = step.state
    else:
        day, state = resume.date, content_of(resume, index)
    next_step = index.intraday_step if intraday else index.step
    days, done = index.days_after(day), 0
    days = days[: bisect_right(days, end or datetime.date.max)]
    while done < len(days):
        # The first day is always a step, as a result has its holdings.
        quiet = index.quiet_days(state, days[done], days[-1]) if at_once and done else None
        outcome = quiet or next_step(state, days[done])
        done += len(quiet.levels) if quiet else 1
        yield days[done - 1], outcome
        state = outcome.state


@exact
def calculate(
    index: Bound,
    end: Day | None = None,
    resume: State | None = None,
    *,
    intraday: bool = False,
) -> Result:
    """Run a bound guideline, keeping its warnings in the result without issuing them."""
    if end is not None:
        end = day_argument(end, "the end")
        if end < index.spec.start:
            raise InputError(f"the end {end} is before the start {index.spec.start}")
        if (basket := index.data.basket) and end < basket.date:
            raise InputError(f"the end {end} is before the basket of {basket.date}", basket.source)
    cautions = list(index.data.warnings)
    with explained_by(cautions):
        index = continued(index, resume)
        plausibility, passed = Plausibility(index, resume, end), PassedRows(index, resume)
        cautions += passed.late_input
        before_the_days, record = len(cautions), _Record(index)
        try:
            for day, step in _outcomes(index, end, resume, intraday, at_once=not intraday):
                if isinstance(step, QuietDays):
                    record.add_quiet(step)
                    cautions += plausibility.of_quiet_days(step)
                    continue
                record.add(step)
                for review in step.reviews:
                    cautions += review.warnings
                cautions += step.warnings
                cautions += plausibility.of_day(day, step.state, step.reviews)
        except IndexSpecError:
            with suppress(IndexSpecError):  # the first error is the one to show
                cautions += plausibility.of_failure()
            raise
        if not record.levels:
            raise _nothing_to_calculate(index, end, resume)
        memory = plausibility.memory()
        cautions[before_the_days:before_the_days] = plausibility.of_run(end, memory)
    _log.debug("%s: %d levels up to %s", index.spec.name, len(record.levels), day)
    state = evolve(state_of(index.spec, day, step.state), memory=memory, passed=passed.up_to(day))
    return record.result(cautions, state)


class _Record:
    """What the days of a run bring."""

    def __init__(self, index: Bound) -> None:
        self._index = index
        self.levels: list[Level] = []
        self._holdings: list[Holdings] = []
        self._changes: list[Iterable[_Change] | Callable[[], Iterable[_Change]]] = []
        self._reviews: list[Review] = []

    def add(self, step: Step[Any]) -> None:
        if step.level is not None:
            if step.rebalanced or not self.levels:
                self._holdings.append(self._index.holdings(step.state))
            self.levels.append(step.level)
        self._changes.append(step.changes)
        self._reviews += step.reviews

    def add_quiet(self, quiet: QuietDays[Any]) -> None:
        self.levels += quiet.levels
        self._changes.append(quiet.events)

    def result(self, cautions: Iterable[Caution], state: State) -> Result:
        holdings = tuple(self._holdings)
        if holdings[-1].date != state.date:
            holdings += (self._index.holdings(state.content),)
        return Result(
            levels=tuple(self.levels),
            holdings=holdings,
            changes=cast("tuple[_Change, ...]", DeferredTuple(self._changes)),
            reviews=tuple(self._reviews),
            warnings=tuple(cautions),
            state=state,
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
