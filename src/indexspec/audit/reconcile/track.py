"""A calculation that goes only as far as it is asked, and from which changed ones can branch."""

import datetime
from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal
from operator import itemgetter
from typing import Any

from attrs import define

from indexspec.engine.loop import Bound, GuidelineClass, bind, steps
from indexspec.engine.state import state_of
from indexspec.guidelines.base import Step
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.results import Holdings
from indexspec.model.spec import Spec

# A state for every day of 500 stocks would fill memory; one a week costs a few days' rerun.
_SAVE_EVERY = 5
# What takes as long as calculating a day: a part of a review, of a start, or rows to sort.
_REVIEW, _START, _ROWS = 100, 5, 1000
# A user's guideline need not expect the parameters and rows that a search tries on it.
FAILURES = (IndexSpecError, ArithmeticError, LookupError, ValueError)


@define
class Engine:
    """The guideline, and the work done with it in days calculated: a clock that is repeatable."""

    guideline: GuidelineClass
    work: int = 0


class Track:
    """Levels on demand. A calculation that fails has none from then on, and `problem` says why."""

    def __init__(self, engine: Engine, spec: Spec, data: MarketData) -> None:
        self.engine, self.spec, self.data = engine, spec, data
        self.problem = ""
        self.days: list[datetime.date] = []
        self.reviewed: list[datetime.date] = []
        self._levels: dict[datetime.date, Decimal | None] = {}
        self._saved: list[tuple[datetime.date, object]] = []
        self._reached = datetime.date.min
        self._steps = self._calculation()

    def level(self, day: datetime.date) -> Decimal | None:
        """The level of a day, if it has one."""
        while self._reached < day:
            try:
                self._advance()
            except FAILURES as error:
                self._reached, self.problem = datetime.date.max, str(error)
        return self._levels.get(day)

    def branch(self, spec: Spec, data: MarketData, since: datetime.date) -> "Track":
        """The calculation that goes on with another spec and data from a state before `since`."""
        other = Track(self.engine, spec, data)
        other._saved = self._saved[: bisect_left(self._saved, since, key=itemgetter(0))]
        if other._saved:
            other._reached = other._saved[-1][0]
            other.days = self.days[: bisect_left(self.days, other._reached) + 1]
            other.reviewed = [day for day in self.reviewed if day <= other._reached]
            other._levels = {day: self._levels[day] for day in other.days}
        return other

    def refuses_state(self, since: datetime.date) -> bool:
        """Whether a branch fails at once, as when its state could not come from its spec."""
        inherited = len(self.days)
        self.level(since)
        return bool(self.problem) and 0 < inherited == len(self.days)

    def holdings(self, day: datetime.date) -> Holdings:
        """The basket after the close of a calculation day."""
        self.level(day)
        again = self.branch(self.spec, self.data, day)
        return self.bound().holdings(next(x.state for on, x in again._steps if on >= day))

    def bound(self) -> Bound:
        """The guideline with this spec and data."""
        self.engine.work += _START + (len(self.data.actions) + len(self.data.weights)) // _ROWS
        return bind(self.spec, self.data, self.engine.guideline)

    def _calculation(self) -> Iterator[tuple[datetime.date, Step[Any]]]:
        resume = state_of(self.spec, *self._saved[-1]) if self._saved else None
        yield from steps(self.bound(), None, resume)

    def _advance(self) -> None:
        self._reached, step = next(self._steps, (datetime.date.max, None))
        if step is not None:
            self.engine.work += 1 + _REVIEW * any(x.calculated for x in step.reviews)
            self.days.append(self._reached)
            self.reviewed += [self._reached] * bool(step.reviews)
            self._levels[self._reached] = step.level.value if step.level else None
            if len(self.days) % _SAVE_EVERY == 1 or step.reviews:
                self._saved.append((self._reached, step.state))
