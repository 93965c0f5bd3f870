"""Results as tables, and the manifest of a run."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import asdict

from indexspec.engine.state import digest
from indexspec.files.documents import FORMAT
from indexspec.files.states import state_digest
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.methods.rounding import rounded
from indexspec.model.codec import Json, to_plain
from indexspec.model.data import MarketData
from indexspec.model.results import Event, Holdings, Level, Result, Review, State
from indexspec.model.spec import Spec
from indexspec.model.version import VERSION

_PLACES = 16


class Table(NamedTuple):
    """Column names and rows of plain values."""

    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


def shown(number: Decimal | None) -> Decimal | None:
    """A figure that no guideline rounds, cut to the 16 places that tables show."""
    if number is None or number.adjusted() > 30 or int(number.as_tuple().exponent) >= -_PLACES:
        return number
    return rounded(number, _PLACES)


def level_table(levels: Sequence[Level], *, layers: bool = False) -> Table:
    """`date,level,status`, and on request `backtested` and every layer."""
    if not layers:
        return Table(("date", "level", "status"), [(x.date, x.value, x.status) for x in levels])
    names = list(dict.fromkeys(name for level in levels for name in level.layers))
    return Table(
        ("date", "level", "status", "backtested", *names),
        [
            (x.date, x.value, x.status, x.backtested, *(shown(x.layers.get(n)) for n in names))
            for x in levels
        ],
    )


def holdings_table(holdings: Iterable[Holdings]) -> Table:
    """`date,id,shares,price,weight`."""
    return Table(
        ("date", "id", "shares", "price", "weight"),
        [
            (day.date, one.id, shown(one.shares), shown(one.price), rounded(one.weight, _PLACES))
            for day in holdings
            for one in day.components
        ],
    )


def event_table(events: Iterable[Event]) -> Table:
    """Every change, before and after, with its clause and the input row behind it."""
    return Table(
        ("date", "id", "kind", "clause", "quantity", "before", "after", "detail", "source"),
        [
            (
                *(e.date, e.id, e.kind, e.clause, e.quantity),
                *(shown(e.before), shown(e.after), e.detail, e.source),
            )
            for e in events
        ],
    )


def review_table(review: Review) -> Table:
    """`id,selected,weight,clause,reason`, then every intermediate figure."""
    verdicts = review.verdicts
    names = list(dict.fromkeys(name for verdict in verdicts for name in verdict.figures))
    return Table(
        ("id", "selected", "weight", "clause", "reason", *names),
        [
            (
                *(v.id, v.selected, rounded(v.weight, _PLACES), v.clause, v.reason),
                *(shown(v.figures.get(name)) for name in names),
            )
            for v in verdicts
        ],
    )


def manifest(
    spec: Spec,
    data: MarketData,
    result: Result,
    resume: State | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> dict[str, Json]:
    """What is needed to repeat a run. It holds no time or path, so equal runs give equal bytes."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "index": spec.name,
        "first_day": str(result.levels[0].date),
        "last_day": str(result.levels[-1].date),
        "spec": to_plain(spec),
        "spec_digest": digest(spec),
        "readings": to_plain(spec.readings),
        "inputs": dict(sorted(data.digests.items())),
        "read_options": {name: x for name, x in asdict(options).items() if x},
        "resumed_from": (
            None if resume is None else {"date": str(resume.date), "sha256": state_digest(resume)}
        ),
        **({"basket": to_plain(data.basket)} if data.basket else {}),
        "warnings": [str(warning) for warning in result.warnings],
    }
