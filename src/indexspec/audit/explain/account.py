"""All that is recorded of one day, from which its texts and pages are written."""

from attrs import frozen

from indexspec.audit.explain.parts import (
    AppliedReading,
    Contribution,
    Derivation,
    Effect,
    InputRow,
    SecurityHistory,
    Working,
)
from indexspec.audit.reviews.turnover import Turnover
from indexspec.model.fields import checked
from indexspec.model.register import Clause
from indexspec.model.results import Caution, Event, Level, Review


@frozen(kw_only=True, field_transformer=checked, repr=False)
class Account:
    """The fields of an `Explanation`."""

    index: str
    document: str
    level: Level
    previous: Level | None
    security: SecurityHistory | None
    warnings: tuple[Caution, ...]
    events: tuple[Event, ...]
    reviews: tuple[Review, ...]
    contributions: tuple[Contribution, ...]
    contributions_complete: bool
    workings: tuple[Working, ...]
    clauses: tuple[Clause, ...]
    readings: tuple[AppliedReading, ...]
    rows: tuple[InputRow, ...]
    effects: tuple[Effect, ...] = ()
    derivations: tuple[Derivation, ...] = ()
    turnover: tuple[Turnover, ...] = ()
    recent: tuple[Level, ...] = ()

    @property
    def told(self) -> tuple[Effect, ...]:
        """The `effects`; for an explanation that was stored without any, its bare events."""
        return self.effects or tuple(Effect(events=(event,)) for event in self.events)

    @property
    def other_cause(self) -> str:
        """What moved the basket besides prices, if the contributions do not add up."""
        return "the events" if self.events else "the index's own formula"

    @property
    def decisions(self) -> tuple[InputRow, ...]:
        """The rows that are determinations of a committee or agent."""
        return tuple(row for row in self.rows if row.table == "decisions")
