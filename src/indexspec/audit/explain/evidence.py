"""The input rows and the readings behind one day."""

import datetime
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, cast, get_args

from indexspec.audit.alternatives import meaning, other_readings
from indexspec.audit.explain.parts import AppliedReading, InputRow
from indexspec.audit.explain.replay import Replay
from indexspec.audit.explain.workings import portable
from indexspec.engine.loop import Bound
from indexspec.model.errors import IndexSpecError
from indexspec.model.records import Record
from indexspec.model.register import Register
from indexspec.model.results import Event


def input_rows(index: Bound, day: Replay, traced: Iterable[Record]) -> tuple[InputRow, ...]:
    """The rows that the trace, an event or a verdict names; those due that day; and the closes."""
    data, date = index.data, day.level.date
    held = {*day.holdings.shares, *(day.previous_holdings.shares if day.previous_holdings else ())}
    events = [x for x in day.step.changes if isinstance(x, Event)]
    verdicts = [verdict for review in day.step.reviews for verdict in review.verdicts]
    reviewed = {review.date for review in day.step.reviews}
    named = {x.source for x in events} | {x.source for x in verdicts}
    tables = (data.decisions, data.disruptions, data.actions, data.rates, data.fx, data.weights)
    rows = (
        *(x for x in data.decisions if day.since < x.date <= date or x.date in reviewed),
        *(x for x in data.disruptions if x.covers(date) and (x.id is None or x.id in held)),
        *(x for x in data.actions if day.since < x.date <= date and x.id in held),
        *(x for table in (*tables, data.records) for x in table if x.source and x.source in named),
        *_exchange_rates(index, held, date),
        # A clause may be handed later rows too, only to pass them by.
        *(x for x in traced if getattr(x, "date", date) <= date),
    )
    # Scaled weights and restated shares are copies of a row; the row as given comes first.
    distinct: dict[object, Record] = {}
    for row in rows:
        distinct.setdefault(row.source or row, row)
    return (*described(index, distinct.values()), *_closes(index, sorted(held), date))


def _exchange_rates(index: Bound, held: Collection[str], day: datetime.date) -> Iterator[Record]:
    quoted = index.data.require_prices().currencies
    for currency in sorted({quoted[id] for id in held if id in quoted}):
        rates = [x for x in index.data.fx if x.currency == currency and x.date <= day]
        yield from sorted(rates, key=lambda rate: rate.date)[-1:]


def described(index: Bound, rows: Iterable[Record]) -> Iterator[InputRow]:
    """Rows of the guideline's tables, with their filled cells."""
    tables = {row: name for name, x in index.tables.items() for row in get_args(x) or (x,)}
    for row in rows:
        if table := tables.get(type(row)):
            values = dict(cast(Mapping[str, object], portable(row)))
            kind = str(values.pop("type", ""))
            given = {name: value for name, value in values.items() if value is not None}
            yield InputRow(table=table, kind=kind, values=given, source=row.source)


def _closes(index: Bound, ids: Iterable[str], day: datetime.date) -> Iterator[InputRow]:
    prices = index.data.require_prices()
    for id in ids:
        if last := prices.last_close(id, day):
            values = {"date": last[0], "id": id, "close": last[1]}
            yield InputRow(
                table="prices", kind="", values=values, source=prices.source(id, last[0])
            )


def applied_readings(
    index: Bound, day: Replay, register: Register, clauses: Collection[str]
) -> tuple[AppliedReading, ...]:
    """The readings that change the day, then the others of the clauses that ran."""
    changes: dict[str, dict[str, Decimal | None]] = {}
    for switch, value, spec in other_readings(index.spec):
        try:
            level, state = again(type(index)(spec, index.data), day)
        except IndexSpecError:
            level, state = None, None
        if (level, state) != (day.level.value, day.step.state):
            changes.setdefault(switch, {})[value] = level
    applied = (
        AppliedReading(
            reading=reading,
            taken=meaning(reading, getattr(index.spec.readings, reading.switch, "")),
            changed_by=changes.get(reading.switch, {}),
        )
        for reading in register.readings
        if reading.clause in clauses or reading.switch in changes
    )
    return tuple(sorted(applied, key=lambda x: not x.changed_by))


def again(index: Bound, day: Replay) -> tuple[Decimal | None, Any]:
    """The day's level and state from the same previous close, under another spec or data."""
    before, date = day.previous_step, day.level.date
    step = index.step(before.state, date) if before else index.first_step(date)
    return step.level.value if step.level else None, step.state
