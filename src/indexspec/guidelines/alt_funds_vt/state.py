"""What one Calculation Day hands to the next, and what it records on the way."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import Factory, define, frozen

from indexspec.guidelines.alt_funds_vt.parameters import Fund
from indexspec.model.errors import Source
from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.records import Decision, NotionalRate
from indexspec.model.results import Caution, Event, Reweighting


@frozen(kw_only=True, field_transformer=checked)
class AltFundsState:
    """The index after a close. `level` and `exposure` are None before the Start Date.

    `navs` are rounded, and `substitute_navs` are those of funds that are about to enter, as given.
    `log_returns`, `volatilities` and `fixings` are the latest few, oldest first. `small_funds` are
    those in a Fund NAV Event, and `rate_doubts` are the warnings about the SOFR already given.
    """

    date: datetime.date
    funds: tuple[Fund, ...]
    navs: Mapping[str, Positive]
    substitute_navs: Mapping[str, Positive]
    units: Mapping[str, NonNegative]
    basket: Positive
    log_returns: tuple[Decimal, ...] = ()
    volatilities: tuple[NonNegative, ...] = ()
    exposure: NonNegative | None = None
    level: NonNegative | None = None
    fixings: tuple[NotionalRate, ...] = ()
    rate_doubts: frozenset[str] = frozenset()
    small_funds: frozenset[Id] = frozenset()


@define
class Journal:
    """The changes and warnings of `day`, which takes in all that is dated after `since`."""

    since: datetime.date
    day: datetime.date
    changes: list[Event | Reweighting] = Factory(list)
    warnings: list[Caution] = Factory(list)
    applied: set[Decision] = Factory(set)

    def is_due(self, date: datetime.date) -> bool:
        """Whether something of that date falls to this day."""
        return self.since < date <= self.day

    def record(
        self,
        kind: str,
        clause: str,
        *,
        id: str = "",
        quantity: str = "",
        before: Decimal | None = None,
        after: Decimal | None = None,
        detail: str = "",
        source: Source | None = None,
    ) -> None:
        """Add an event under a clause of this guideline."""
        self.changes.append(
            Event(
                date=self.day,
                id=id,
                kind=kind,
                clause=f"alt-funds-vt/{clause}",
                quantity=quantity,
                before=before,
                after=after,
                detail=detail,
                source=source,
            )
        )

    def apply(
        self,
        decision: Decision,
        clause: str,
        *,
        quantity: str = "",
        before: Decimal | None = None,
        after: Decimal | None = None,
        outcome: str = "",
    ) -> None:
        """Add the event of a decision that took effect."""
        self.applied.add(decision)
        self.record(
            decision.tag,
            clause,
            id=getattr(decision, "id", ""),
            quantity=quantity,
            before=before,
            after=after,
            detail=f"{outcome}: {decision.reason}" if outcome else decision.reason,
            source=decision.source,
        )

    def warn(self, code: str, message: str, id: str = "", source: Source | None = None) -> None:
        """Add a warning."""
        caution = Caution(code=code, message=message, date=self.day, id=id, source=source)
        self.warnings.append(caution)
