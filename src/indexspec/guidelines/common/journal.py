"""One day's record: its events, its warnings, and the decisions that it used."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import TypeVar

from indexspec.guidelines.base import Step
from indexspec.model.errors import InputError
from indexspec.model.records import Decision, Record
from indexspec.model.results import Caution, Event, Level, Review, Reweighting
from indexspec.model.spec import Spec
from .citing import Cite

StateT = TypeVar("StateT")


class Journal:
    """Steps write to it and never read it, so nothing in it can decide a level.

    An entry bears the journal's day, unless `on` gives it another.
    """

    __slots__ = ("_changes", "_settled", "_spec", "_warnings", "day")

    def __init__(self, spec: Spec, day: datetime.date) -> None:
        self._spec, self.day = spec, day
        self._changes: list[Event | Reweighting] = []
        self._warnings: list[Caution] = []
        self._settled: list[Decision] = []

    def note(
        self,
        kind: str,
        clause: Cite,
        id: str = "",
        row: Record | None = None,
        detail: str = "",
        *,
        quantity: str = "",
        before: Decimal | None = None,
        after: Decimal | None = None,
        on: datetime.date | None = None,
    ) -> None:
        """Record an event, and what it did to a `quantity`.

        A decision as `row` counts as used, and its reason ends the detail.
        """
        if isinstance(row, Decision):
            self.use(row)
            detail = (
                detail if row.reason in detail else ": ".join(filter(None, (detail, row.reason)))
            )
        self._changes.append(
            Event(
                date=on or self.day,
                id=id,
                kind=kind,
                clause=clause.of(self._spec),
                quantity=quantity,
                before=before,
                after=after,
                detail=detail,
                source=row.source if row else None,
            )
        )

    def reweight(
        self, kind: str, clause: Cite, before: Mapping[str, Decimal], after: Mapping[str, Decimal]
    ) -> None:
        """Record that the shares of the whole basket changed at once."""
        cited = clause.of(self._spec)
        change = Reweighting(date=self.day, kind=kind, clause=cited, before=before, after=after)
        self._changes.append(change)

    def warn(
        self,
        code: str,
        message: str,
        id: str = "",
        row: Record | None = None,
        *,
        on: datetime.date | None = None,
    ) -> None:
        """Record a warning. Give `code` as a literal: a test looks it up in the list of codes."""
        source = row.source if row else None
        self._warnings.append(
            Caution(code=code, message=message, date=on or self.day, id=id, source=source)
        )

    def use(self, decision: Decision) -> None:
        """Count a decision as used, although it brought no event."""
        self._settled.append(decision)

    def unused(self, decision: Decision, why: str = "") -> None:
        """Warn of a decision that changes nothing."""
        self._settled.append(decision)
        id = getattr(decision, "id", None) or ""
        subject = f"the {decision.tag} decision" + (f" on {id}" if id else "")
        reason = why or "nothing on that day calls for it"
        self.warn("decision-unused", f"{subject} has no effect: {reason}", id, decision)

    def account_for(self, due: Iterable[Decision], why: str = "") -> None:
        """Warn of each decision that was due and has been neither used nor warned of."""
        for decision in due:
            if decision not in self._settled:
                self.unused(decision, why)

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The warnings so far, for a review that carries its own."""
        return tuple(self._warnings)

    def step(
        self,
        state: StateT,
        level: Level | None,
        *,
        rebalanced: bool = False,
        reviews: tuple[Review, ...] = (),
    ) -> Step[StateT]:
        """The day's outcome."""
        return Step(
            state=state,
            level=level,
            rebalanced=rebalanced,
            changes=tuple(self._changes),
            reviews=reviews,
            warnings=tuple(self._warnings),
        )


@contextmanager
def blaming(row: Record) -> Iterator[None]:
    """Name the row behind an error that a clause raises about bare numbers."""
    try:
        yield
    except InputError as error:
        if error.source is not None:
            raise
        id = getattr(row, "id", "")
        cause = error.cause if id in re.split(r"[ :,]", error.cause) else f"{id}: {error.cause}"
        raise type(error)(cause, row.source, error.remedy) from None
