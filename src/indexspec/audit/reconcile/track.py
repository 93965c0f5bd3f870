"""A run that goes only as far as it is asked, and from which changed runs can branch."""

import datetime
from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal
from operator import itemgetter
from typing import Any

from indexspec.engine.loop import GuidelineClass, bind, steps
from indexspec.engine.state import state_of
from indexspec.guidelines.base import Step
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.results import Event
from indexspec.model.spec import Spec

# A state for every day of 500 stocks would fill memory; one a week costs a few days' rerun.
_SAVE_EVERY = 5


class Track:
    """Levels on demand. A run that fails has none from then on, and `problem` says why."""

    def __init__(self, spec: Spec, data: MarketData, guideline: GuidelineClass | None) -> None:
        self.spec, self.data, self.guideline = spec, data, guideline
        self.problem = ""
        self._levels: dict[datetime.date, Decimal | None] = {}
        self._acted_on: dict[datetime.date, set[str]] = {}
        self._saved: list[tuple[datetime.date, object]] = []
        self._reached = datetime.date.min
        self._steps: Iterator[tuple[datetime.date, Step[Any]]] | None = None

    def level(self, day: datetime.date) -> Decimal | None:
        """The level of a day, if it has one."""
        while self._reached < day:
            try:
                self._advance()
            except IndexSpecError as error:
                self._reached, self.problem = datetime.date.max, str(error)
        return self._levels.get(day)

    def acted_on(self, first: datetime.date, last: datetime.date) -> set[str]:
        """The ids that have an event of their own on those days."""
        self.level(last)
        return {id for day, ids in self._acted_on.items() if first <= day <= last for id in ids}

    def branch(self, data: MarketData, since: datetime.date) -> "Track":
        """The run with other data, which is the same for every day before `since`."""
        other = Track(self.spec, data, self.guideline)
        other._saved = self._saved[: bisect_left(self._saved, since, key=itemgetter(0))]
        if other._saved:
            other._reached = other._saved[-1][0]
            other._levels = {day: x for day, x in self._levels.items() if day <= other._reached}
            other._acted_on = {day: self._acted_on[day] for day in other._levels}
        return other

    def _advance(self) -> None:
        if self._steps is None:
            resume = state_of(self.spec, *self._saved[-1]) if self._saved else None
            self._steps = steps(bind(self.spec, self.data, self.guideline), None, resume)
        self._reached, step = next(self._steps, (datetime.date.max, None))
        if step is not None:
            self._levels[self._reached] = step.level.value if step.level else None
            self._acted_on[self._reached] = {x.id for x in step.changes if isinstance(x, Event)}
            if len(self._levels) % _SAVE_EVERY == 1:
                self._saved.append((self._reached, step.state))
