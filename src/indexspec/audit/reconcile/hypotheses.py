"""What another calculation may have done with a row of input: missed it, or misdated it."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from attrs import asdict, evolve, fields, fields_dict

from indexspec.audit.reconcile.findings import RemedyKind
from indexspec.model.actions import CorporateAction, Dividend, SpecialDividend
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import Decision, MarketDisruption

Row: TypeAlias = CorporateAction | Decision | MarketDisruption
Days: TypeAlias = Sequence[datetime.date]


class Edit(NamedTuple):
    """The rows `old` give way to the rows `new`."""

    kind: RemedyKind
    description: str
    old: tuple[Row, ...]
    new: tuple[Row, ...] = ()

    @property
    def since(self) -> datetime.date:
        """The first day on which it can matter."""
        values = (getattr(x, f.name) for x in (*self.old, *self.new) for f in fields(type(x)))
        return min(value for value in values if isinstance(value, datetime.date))

    @property
    def is_routine(self) -> bool:
        """Whether it concerns only ordinary dividends."""
        return all(isinstance(row, Dividend) for row in self.old)

    def rank(self, day: datetime.date) -> tuple[object, ...]:
        """Puts the likeliest cause of a break on `day` first, whatever the order of the rows."""
        order = (self.is_routine, self.kind != "omission", len(self.old) > 1)
        return *order, abs(day - self.since), self.description

    def applied(self, data: MarketData) -> MarketData:
        """The data after this edit."""
        row = self.old[0]
        table = "decisions" if isinstance(row, Decision) else "actions"
        table = "disruptions" if isinstance(row, MarketDisruption) else table
        gone = set(map(id, self.old))
        kept = (row for row in getattr(data, table) if id(row) not in gone)
        return evolve(data, **{table: (*kept, *self.new)})  # type: ignore[arg-type]


def edits(
    data: MarketData, first: datetime.date, last: datetime.date, days: Days, held: Collection[str]
) -> list[Edit]:
    """Every edit of the rows dated from `first` to `last`."""
    actions = [
        x
        for x in data.actions
        if first <= x.date <= last and (x.id in held or not isinstance(x, Dividend))
    ]
    found = [edit for x in data.decisions if first <= x.date <= last for edit in _of_row(x, days)]
    for event in data.disruptions:
        if event.start <= last and first <= (event.end or last):
            found += _of_disruption(event, days)
    found += (edit for action in actions for edit in _of_row(action, days))
    for day in sorted({action.date for action in actions}):
        if len(together := tuple(x for x in actions if x.date == day and x.id in held)) > 1:
            found += _dated(together, f"all {len(together)} actions of {day} are", days)
    return found


def _of_row(row: CorporateAction | Decision, days: Days) -> Iterator[Edit]:
    what = row.tag.replace("_", " ") + (" decision" if isinstance(row, Decision) else "")
    whose = f" of {id}" if (id := getattr(row, "id", None)) else ""
    subject = f"the {what}{whose} on {row.date} is"
    yield from _dated((row,), subject, days)
    if isinstance(row, Dividend | SpecialDividend):
        ordinary = isinstance(row, Dividend)
        kind = SpecialDividend if ordinary else Dividend
        cells = asdict(row, recurse=False)
        other = kind(**{name: cells[name] for name in cells.keys() & fields_dict(kind).keys()})
        description = f"{subject} taken as {'a special' if ordinary else 'an ordinary'} one"
        yield Edit("reclassification", description, (row,), (other,))


def _dated(
    rows: tuple[CorporateAction | Decision, ...], subject: str, days: Days
) -> Iterator[Edit]:
    yield Edit("omission", f"{subject} left out", rows)
    due = days[min(bisect_left(days, rows[0].date), len(days) - 1)]
    for way, day in _neighbours(due, days):
        try:
            moved = tuple(_moved(row, day) for row in rows)
        except InputError:  # the row cannot bear that date
            continue
        yield Edit("shift", f"{subject} applied a day {way}, on {day}", rows, moved)


def _moved(row: CorporateAction | Decision, day: datetime.date) -> Row:
    return evolve(row, date=day)


def _of_disruption(event: MarketDisruption, days: Days) -> Iterator[Edit]:
    whose = f"of {event.id}" if event.id else "of the market"
    subject = f"the disruption {whose} from {event.start} ({event.kind})"
    yield Edit("omission", f"{subject} is left out", (event,))
    starts = dict(_neighbours(event.start, days))
    ends = dict(_neighbours(event.end, days)) if event.end else {}
    spans = {f"begins a day {way}, on {day}": (day, event.end) for way, day in starts.items()}
    for way, end in ends.items():
        spans[f"ends a day {way}, on {end}"] = (event.start, end)
        if way in starts:
            spans[f"begins and ends a day {way}"] = (starts[way], end)
    for wording, (start, until) in spans.items():
        if until is None or start <= until:
            moved = evolve(event, start=start, end=until)
            yield Edit("shift", f"{subject} {wording}", (event,), (moved,))


def _neighbours(day: datetime.date, days: Days) -> Iterator[tuple[str, datetime.date]]:
    for way, place in (("earlier", bisect_left(days, day) - 1), ("later", bisect_right(days, day))):
        if 0 <= place < len(days):
            yield way, days[place]
