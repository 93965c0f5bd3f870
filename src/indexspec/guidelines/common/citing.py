"""Naming a clause in an event, a verdict or a schedule."""

import datetime

from attrs import frozen

from indexspec.model.calendar import ScheduledDay
from indexspec.model.spec import Spec


@frozen
class Cite:
    """A clause by its id in the register, as in `Cite("6.3")`.

    Always give the id as a literal: a test looks each one up in the register of its package.
    """

    id: str

    def of(self, spec: Spec) -> str:
        """The id in full. Two guidelines share the base index, so the spec says whose it is."""
        return f"{spec.guideline}/{self.id}"

    def on(self, day: datetime.date, event: str, spec: Spec) -> ScheduledDay:
        """A line of the schedule that this clause sets."""
        return ScheduledDay(date=day, event=event, clause=self.of(spec))
