"""The day loop."""

import datetime
import logging
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias, get_args

from indexspec.engine.arguments import require_type
from indexspec.engine.late_input import late_input, seen_by
from indexspec.engine.plausibility import Plausibility
from indexspec.engine.state import content_of, state_of
from indexspec.guidelines.base import Guideline, Step
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.clause import exact
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecWarning, InputError, SpecError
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
from indexspec.model.spec import Spec

Bound: TypeAlias = Guideline[Any, Any]
GuidelineClass: TypeAlias = type[Guideline[Any, Any]]

_log = logging.getLogger("indexspec")


@exact
def bind(spec: Spec, data: MarketData, guideline: GuidelineClass | None = None) -> Bound:
    """Bind the spec's guideline, or the one given, to a spec and data that suit it."""
    require_type(spec, Spec, "the spec")
    require_type(data, MarketData, "the data")
    kind = guideline or find_guideline(spec.guideline)
    if not isinstance(spec, kind.spec_type):
        raise SpecError(f"{spec.guideline} needs a {kind.spec_type.__name__}")
    known = tuple(row for table in kind.tables.values() for row in get_args(table) or (table,))
    for row in (*data.decisions, *data.records):
        if not isinstance(row, known):
            name = f"{type(row).__module__}.{type(row).__name__}"
            raise InputError(f"{spec.guideline} has no use for a {name}", row.source)
    return kind(spec, data)


def steps(
    index: Bound,
    end: datetime.date | None = None,
    resume: State | None = None,
    *,
    intraday: bool = False,
) -> Iterator[tuple[datetime.date, Step[Any]]]:
    """Each calculation day with its outcome. Call it from a function marked `exact`."""
    if resume is None:
        day = index.first_day()
        step = index.first_step(day)
        yield day, step
        state = step.state
    else:
        day, state = resume.date, content_of(resume, index)
    for following in index.days_after(day):
        if end is not None and following > end:
            return
        step = (index.intraday_step if intraday else index.step)(state, following)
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
    if resume is not None:
        require_type(resume, State, "the state")
    plausibility = Plausibility(index, resume)
    levels: list[Level] = []
    holdings: list[Holdings] = []
    changes: list[Event | Reweighting] = []
    reviews: list[Review] = []
    cautions: list[Caution] = []
    for day, step in steps(index, end, resume, intraday=intraday):
        if step.level is not None:
            if step.rebalanced or not levels:
                holdings.append(index.holdings(step.state))
            levels.append(step.level)
        changes += step.changes
        for review in step.reviews:
            reviews.append(review)
            cautions += review.warnings
        cautions += step.warnings
        cautions += plausibility.of_day(day, step.state)
    if not levels:
        raise _nothing_to_calculate(index, end, resume)
    if holdings[-1].date != day:
        holdings.append(index.holdings(step.state))
    _log.debug("%s: %d levels up to %s", index.spec.name, len(levels), day)
    return Result(
        levels=tuple(levels),
        holdings=tuple(holdings),
        changes=tuple(changes),
        reviews=tuple(reviews),
        warnings=(
            *index.data.warnings,
            *late_input(resume, index.data),
            *plausibility.of_run(end),
            *cautions,
        ),
        state=state_of(index.spec, day, step.state, seen_by(day, index.data, resume)),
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


def issue(cautions: Iterable[Caution]) -> None:
    """Pass warnings to Python's `warnings`, pointing at the caller of the public function."""
    for caution in cautions:
        warnings.warn(str(caution), IndexSpecWarning, stacklevel=3)
