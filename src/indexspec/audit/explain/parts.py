"""The values that an explanation is made of."""

import datetime
from collections.abc import Iterator, Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.model.errors import Source
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.register import Reading
from indexspec.model.results import Component, Event, Verdict


@frozen(kw_only=True, field_transformer=checked)
class Working:
    """One call of a clause as it ran, or of shared mathematics such as `rounded`, which cites none.

    The values are numbers, dates and text, in tuples and read-only mappings. `parameters` are the
    arguments that are sections of the spec, cut to what the function reads.
    """

    function: str
    clauses: tuple[str, ...]
    formula: str
    inputs: Mapping[str, object]
    parameters: Mapping[str, object]
    intermediates: Mapping[str, object]
    result: object
    workings: "tuple[Working, ...]" = ()

    def walk(self) -> "Iterator[Working]":
        """This call and all calls below it, in the order they began."""
        yield self
        for working in self.workings:
            yield from working.walk()


@frozen(kw_only=True, field_transformer=checked)
class Contribution:
    """What one position did in the day. It orders the reading, and is no part of the calculation.

    `move` is the return of its price, across splits and spin-offs and with any dividend reinvested.
    `basket_bp` is that return times its weight at the open, in basis points.
    """

    id: str
    previous_shares: Decimal
    shares: Decimal
    previous_price: Decimal | None
    price: Decimal | None
    weight: Decimal
    move: Decimal | None
    basket_bp: Decimal | None


@frozen(kw_only=True, field_transformer=checked)
class AppliedReading:
    """A reading of a clause that ran, and in `taken` what the spec takes.

    `changed_by` has each other value of its switch that, from the same previous close, changes the
    day's level or what is carried forward, with the level it gives (None if it gives none).
    """

    reading: Reading
    taken: str
    changed_by: Mapping[str, Decimal | None] = FrozenMap()


@frozen(kw_only=True, field_transformer=checked)
class InputRow:
    """A row of input that the day used. `source` is None for data that came from no file."""

    table: str
    kind: str
    values: Mapping[str, object]
    source: Source | None = None


@frozen(kw_only=True, field_transformer=checked)
class SecurityHistory:
    """Why one security is in or out, and its events and decisions up to the day, oldest first.

    `verdict` is its latest one, from the review of `reviewed_on`. If that is the `last_review`,
    `figures` are those that decided it, each beside its threshold.
    """

    id: str
    position: Component | None
    reason: str
    verdict: Verdict | None
    reviewed_on: datetime.date | None
    events: tuple[Event, ...]
    decisions: tuple[InputRow, ...]
    last_review: datetime.date | None = None
    figures: tuple[str, ...] = ()


@frozen(kw_only=True, field_transformer=checked)
class Derivation:
    """One call of a clause: its `formula`, and `steps` from its source with the day's numbers."""

    function: str
    clause: str
    formula: str
    steps: tuple[str, ...]


@frozen(kw_only=True, field_transformer=checked)
class Effect:
    """The events of one cause, with the input `rows` and the formulas behind them.

    If a whole basket changed, one event stands for as many `positions`. If `measured`, the day was
    calculated again without the rows: that gives `level_without`, and the real level is `points`
    above it. Both are None if the day then has no level.
    """

    events: tuple[Event, ...]
    positions: int = 0
    rows: tuple[InputRow, ...] = ()
    derivations: tuple[Derivation, ...] = ()
    measured: bool = False
    level_without: Decimal | None = None
    points: Decimal | None = None
