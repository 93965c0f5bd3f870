"""Naming a clause in an event, a verdict or a schedule."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from sys import intern

from attrs import frozen

from indexspec.model.calendar import ScheduledDay
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Record
from indexspec.model.results import Verdict
from indexspec.model.spec import Spec

_NO_WEIGHT = Decimal(0)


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

    def verdict(
        self,
        spec: Spec,
        id: str,
        weight: Decimal | None,
        reason: str,
        row: Record | None = None,
        figures: Mapping[str, Decimal] = FrozenMap(),
    ) -> Verdict:
        """The verdict that this clause gives a candidate a weight, or with None leaves it out."""
        return Verdict(
            id=id,
            selected=weight is not None,
            weight=weight or _NO_WEIGHT,
            clause=intern(self.of(spec)),  # a run keeps thousands of verdicts with the same words
            reason=intern(reason),
            figures=figures,
            source=row.source if row else None,
        )
