"""What a calculation gives back."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from math import prod
from typing import Literal

from attrs import field, frozen

from indexspec.model.clause import exact
from indexspec.model.compact import read_whole
from indexspec.model.converters import (
    Day,
    as_date,
    as_decimal,
    as_decimal_or_none,
    as_decimals,
    day_argument,
)
from indexspec.model.display import counted, html_bars, html_chart, html_summary, html_table
from indexspec.model.errors import InputError, Source
from indexspec.model.fields import Id, NonNegative, Proportion, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.memory import Memory
from indexspec.model.records import TargetWeight

Status = Literal["official", "indicative", "not_calculated"]


@frozen(kw_only=True, field_transformer=checked)
class Level:
    """The published level of one day. `layers` holds that day's other figures, by name."""

    date: datetime.date
    value: Decimal | None
    status: Status = "official"
    backtested: bool = False
    layers: Mapping[str, Decimal] = FrozenMap()

    def __attrs_post_init__(self) -> None:
        if (self.value is None) != (self.status == "not_calculated"):
            raise InputError("a level has a value unless its status is not_calculated")


@frozen(kw_only=True, field_transformer=checked)
class Component:
    """One position: the shares in the index, and their price in the index currency.

    `weight` is worked out by whatever returns components, and may be left out. Where a guideline
    has `free_float` and `cap_factor`, `shares` may be the shares outstanding that they multiply.
    """

    id: Id
    shares: NonNegative = field(converter=as_decimal)
    price: NonNegative = field(converter=as_decimal)
    weight: Proportion = field(converter=as_decimal, default=Decimal(0))
    free_float: Proportion | None = field(converter=as_decimal_or_none, default=None)
    cap_factor: NonNegative | None = field(converter=as_decimal_or_none, default=None)

    @property
    @exact
    def index_shares(self) -> Decimal:
        """The shares times any factors."""
        factors = (x for x in (self.free_float, self.cap_factor) if x is not None)
        return prod(factors, start=self.shares)


@read_whole("shares", "prices")
@frozen(kw_only=True, field_transformer=checked)
class Holdings:
    """The basket after one day's close, at the prices that the index used."""

    date: datetime.date = field(converter=as_date)
    shares: Mapping[str, Decimal] = field(converter=as_decimals)
    prices: Mapping[str, Decimal] = field(converter=as_decimals)

    @property
    @exact
    def components(self) -> tuple[Component, ...]:
        """Each position with its weight, in order of id."""
        prices = {id: self.prices[id] for id in sorted(self.shares)}
        total = sum(self.shares[id] * price for id, price in prices.items()) or Decimal(1)
        return tuple(
            Component(
                id=id, shares=self.shares[id], price=price, weight=self.shares[id] * price / total
            )
            for id, price in prices.items()
        )


@frozen(kw_only=True, field_transformer=checked)
class Event:
    """One change, or one decision taken into account. `quantity` names what changed."""

    date: datetime.date
    id: str = ""
    kind: str
    clause: str
    quantity: str = "shares"
    before: Decimal | None = None
    after: Decimal | None = None
    detail: str = ""
    source: Source | None = field(default=None, eq=False)


@read_whole("before", "after")
@frozen(kw_only=True, field_transformer=checked)
class Reweighting:
    """The shares of a whole basket changing at once: many events, kept compactly."""

    date: datetime.date
    kind: str
    clause: str
    before: Mapping[str, Decimal]
    after: Mapping[str, Decimal]

    @property
    def events(self) -> tuple[Event, ...]:
        """An event for each position whose shares changed."""
        none = Decimal(0)
        changes = (
            (id, self.before.get(id, none), self.after.get(id, none))
            for id in sorted({*self.before, *self.after})
        )
        return tuple(
            Event(date=self.date, id=id, kind=self.kind, clause=self.clause, before=old, after=new)
            for id, old, new in changes
            if old != new
        )


@frozen(kw_only=True, field_transformer=checked)
class Caution:
    """A warning: the calculation went on, but someone should look. `code` is stable."""

    code: str
    message: str
    date: datetime.date | None = None
    id: str = ""
    source: Source | None = field(default=None, eq=False)

    def __str__(self) -> str:
        return ": ".join(str(part) for part in (self.source, self.date, self.message) if part)


@frozen(kw_only=True, field_transformer=checked)
class Verdict:
    """Why one candidate is in or out: the deciding clause, and the figures behind it."""

    id: Id
    selected: bool
    weight: Proportion = Decimal(0)
    clause: str
    reason: str
    figures: Mapping[str, Decimal] = FrozenMap()
    source: Source | None = field(default=None, eq=False)


@frozen(kw_only=True, field_transformer=checked)
class Review:
    """The outcome of one selection day: calculated verdicts, or weights given in their place."""

    date: datetime.date
    calculated: tuple[Verdict, ...] = ()
    given: tuple[TargetWeight, ...] = ()
    given_clause: str = ""
    warnings: tuple[Caution, ...] = ()

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        """Every candidate: members by falling weight, then the others by id."""
        given = (
            Verdict(
                id=row.id,
                selected=row.weight > 0,
                weight=row.weight,
                clause=self.given_clause,
                reason=f"weight given for {row.date}",
                source=row.source,
            )
            for row in self.given
        )
        everyone = (*self.calculated, *given)
        return tuple(sorted(everyone, key=lambda v: (not v.selected, v.weight.copy_negate(), v.id)))

    @property
    def weights(self) -> Mapping[str, Decimal]:
        """The target weight of each member, in order of id."""
        members: list[Verdict | TargetWeight] = [v for v in self.calculated if v.selected]
        members += self.given
        return FrozenMap(sorted((member.id, member.weight) for member in members if member.weight))

    def __repr__(self) -> str:
        outcome = f"{len(self.weights):,} of {len(self.verdicts):,} selected"
        outcome = f"{counted(len(self.weights), 'weight')} given" if self.given else outcome
        return f"<Review of {self.date}: {outcome}, {counted(len(self.warnings), 'warning')}>"

    def _repr_html_(self) -> str:
        members = [(x.id, f"{x.weight:.4%}", x.reason) for x in self.verdicts if x.selected]
        others = [(x.id, x.reason, x.clause) for x in self.verdicts if not x.selected]
        return html_summary(
            repr(self),
            html_bars("Weights", self.weights),
            html_table("Selected", ("id", "weight", "reason"), members),
            html_table("Not selected", ("id", "reason", "clause"), others),
            warnings_table(self.warnings),
        )


@frozen(kw_only=True, field_transformer=checked)
class State:
    """All that the next day's calculation needs from the days before it.

    `content` is the guideline's. `memory` serves the checks of the data, and `passed` holds
    fingerprints of each table's rows up to `date`, so that a later change to them is noticed. A
    state of format 1 has neither, but `seen`, the fingerprints of its recent events.
    """

    index: str
    spec_digest: str
    date: datetime.date
    seen: Mapping[str, datetime.date] | None = field(default=None, eq=False, repr=False)
    content: object
    memory: Memory | None = field(default=None, eq=False, repr=False)
    passed: Mapping[str, str] | None = field(default=None, eq=False, repr=False)


@read_whole("changes")
@frozen(kw_only=True, field_transformer=checked)
class Result:
    """A run. `holdings` covers its first day, each rebalancing day and its last day."""

    levels: tuple[Level, ...] = field(repr=False)
    holdings: tuple[Holdings, ...] = field(repr=False)
    changes: tuple[Event | Reweighting, ...] = field(repr=False)
    reviews: tuple[Review, ...] = field(repr=False)
    warnings: tuple[Caution, ...] = field(repr=False)
    state: State

    @property
    def events(self) -> tuple[Event, ...]:
        """Every change, a position at a time, in the order it was made."""
        return tuple(
            event
            for change in self.changes
            for event in (change.events if isinstance(change, Reweighting) else (change,))
        )

    def level_on(self, day: Day) -> Level:
        """The level of one day of the run."""
        day = day_argument(day)
        for level in self.levels:
            if level.date == day:
                return level
        is_within = self.levels and self.levels[0].date < day < self.levels[-1].date
        finding = "is not a calculation day of" if is_within else "is outside"
        raise InputError(f"{day} {finding} this run, which has {self._span}")

    @property
    def _span(self) -> str:
        days = f" from {self.levels[0].date} to {self.levels[-1].date}" if self.levels else ""
        return counted(len(self.levels), "day") + days

    def __repr__(self) -> str:
        values = [level.value for level in self.levels if level.value is not None]
        last = f", last level {values[-1]:f}" if values else ""
        counts = f"{counted(len(self.reviews), 'review')}, {counted(len(self.warnings), 'warning')}"
        return f"<Result of {self.state.index}: {self._span}{last}, {counts}>"

    def _repr_html_(self) -> str:
        levels = [(x.date, x.value, x.status) for x in self.levels]
        points = [(day, value) for day, value, _ in levels if value is not None]
        return html_summary(
            repr(self),
            html_chart("Level", points),
            html_table("Levels", ("date", "level", "status"), levels),
            warnings_table(self.warnings),
        )


def warnings_table(warnings: tuple[Caution, ...]) -> str:
    """Warnings for a notebook."""
    return html_table("Warnings", ("code", "warning"), ((x.code, x) for x in warnings))
