"""The two forms of a suspect: a change that can be run, and one with a number to solve for."""

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

from attrs import evolve, frozen

from indexspec.audit.reconcile.findings import RemedyKind
from indexspec.audit.reconcile.runs import Setup
from indexspec.model.errors import Source
from indexspec.model.records import ExchangeRate, Record

_TABLES = ("actions", "decisions", "disruptions", "rates", "fx", "weights", "records")


@frozen(kw_only=True)
class Change:
    """One thing done otherwise, which first matters on `since`; a price does so `until` a day.

    `cost` is the bits that it takes to pick it from others like it, which evidence must outweigh.
    Changes with one `subject` tell of the same cause. A `stand_in` only restates the difference,
    and yields to any other that fits. `sequels` are what it may really be, given the day on which
    it fails: the same fault lasting longer, or made good on that day.
    One that concerns the rounding `is_blunt`: it is run at the spec's own decimals.
    """

    kind: RemedyKind
    description: str
    setup: Callable[[], Setup]
    cost: float
    since: datetime.date = datetime.date.min
    until: datetime.date | None = None
    subject: object = None
    stand_in: bool = False
    is_blunt: bool = False
    sequels: Callable[[datetime.date], Iterable["Change"]] | None = None
    parameter: str = ""
    value: Decimal | None = None
    was: Decimal | None = None
    source: Source | None = None


@frozen(kw_only=True)
class Unknown:
    """A number that is `was` here, with the `change` that gives it another value.

    `likely` are the values that a common slip gives, and `probes` those to begin solving from.
    """

    was: Decimal
    change: Callable[[Decimal], Change]
    probes: Sequence[Decimal]
    likely: Sequence[Decimal] = ()


Suspect: TypeAlias = Change | Unknown


def beginning(suspect: Suspect, since: datetime.date) -> Suspect:
    """A suspect that is taken to make no difference before a day."""
    if isinstance(suspect, Change):
        return evolve(suspect, since=since)
    return evolve(suspect, change=lambda value: evolve(suspect.change(value), since=since))


def one_of(count: int) -> float:
    """The cost of picking one of so many."""
    return math.log2(max(count, 1))


def times(number: Decimal, *factors: str) -> list[Decimal]:
    """Multiples of a number, or small values in place of zero."""
    if not number:
        return [Decimal("0.01"), Decimal("-0.01")]
    return [number * Decimal(factor) for factor in factors]


def slips(number: Decimal) -> list[Decimal]:
    """A number with its decimal point misplaced."""
    return [number.scaleb(places) for places in (1, -1, 2, -2)]


def written(number: Decimal, like: Decimal = Decimal(1)) -> str:
    """A number in full, with at least the decimals of the one that it replaces."""
    places = max(-int(x.as_tuple().exponent) for x in (number.normalize(), like, Decimal(1)))
    return f"{number:.{places}f}"


def instead(value: Decimal, was: Decimal) -> str:
    """`0.31, not 3.10`."""
    return f"{written(value, was)}, not {was:f}"


def exchanged(setup: Setup, old: Sequence[Record], new: Sequence[Record]) -> Setup:
    """The setup in which the rows `old`, all of one table, give way to the rows `new`."""
    gone = set(map(id, old))
    table = next(x for x in _TABLES if not gone.isdisjoint(map(id, getattr(setup.data, x))))
    kept = (row for row in getattr(setup.data, table) if id(row) not in gone)
    return setup.with_tables(**{table: (*kept, *new)})


def first_date(row: Record) -> datetime.date:
    """The first day on which a row can matter."""
    dates = (getattr(row, name, None) for name in ("date", "start", "announced"))
    return min((day for day in dates if day), default=datetime.date.min)


def cell(
    setup: Setup,
    row: Record,
    name: str,
    kind: RemedyKind,
    what: str,
    cost: float,
    likely: Sequence[Decimal] = (),
) -> Unknown:
    """The number in one cell of a row; `what` names it in a sentence."""
    was = getattr(row, name)

    def change(value: Decimal) -> Change:
        cells: dict[str, Any] = {name: value}
        return Change(
            kind=kind,
            description=f"{what} is {instead(value, was)}",
            setup=lambda: exchanged(setup, [row], [evolve(row, **cells)]),
            cost=cost,
            since=first_date(row),
            until=row.date if isinstance(row, ExchangeRate) else None,
            subject=row,
            parameter=name,
            value=value,
            was=was,
            source=row.source,
        )

    probes = times(was, "2", "0.5")
    return Unknown(was=was, change=change, probes=probes, likely=[*likely, *slips(was)])
