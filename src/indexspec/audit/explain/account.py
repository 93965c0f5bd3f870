"""All that is recorded of one day, from which its texts and pages are written."""

from attrs import field, frozen

from indexspec.audit.explain.parts import (
    AppliedReading,
    Contribution,
    InputRow,
    SecurityHistory,
    Working,
)
from indexspec.model.fields import checked
from indexspec.model.register import Clause
from indexspec.model.results import Caution, Event, Level, Review


@frozen(kw_only=True, field_transformer=checked)
class Account:
    """The fields of an `Explanation`."""

    index: str
    document: str
    level: Level
    previous: Level | None
    security: SecurityHistory | None = field(repr=False)
    warnings: tuple[Caution, ...] = field(repr=False)
    events: tuple[Event, ...] = field(repr=False)
    reviews: tuple[Review, ...] = field(repr=False)
    contributions: tuple[Contribution, ...] = field(repr=False)
    contributions_complete: bool = field(repr=False)
    workings: tuple[Working, ...] = field(repr=False)
    clauses: tuple[Clause, ...] = field(repr=False)
    readings: tuple[AppliedReading, ...] = field(repr=False)
    rows: tuple[InputRow, ...] = field(repr=False)

    @property
    def decisions(self) -> tuple[InputRow, ...]:
        """The rows that are determinations of a committee or agent."""
        return tuple(row for row in self.rows if row.table == "decisions")
