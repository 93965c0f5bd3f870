"""One action, decision or disruption: missed, misdated, repeated, or with another number."""

import datetime
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import TypeAlias

from attrs import asdict, evolve, fields_dict

from indexspec.audit.reconcile.findings import RemedyKind
from indexspec.audit.reconcile.runs import patched
from indexspec.audit.reconcile.scene import LOOK_BACK, Scene
from indexspec.audit.reconcile.suspects.changes import (
    Change,
    Suspect,
    cell,
    exchanged,
    first_date,
    one_of,
)
from indexspec.model.actions import CorporateAction, Dividend, SpecialDividend
from indexspec.model.records import Decision, MarketDisruption, Record

Row: TypeAlias = CorporateAction | Decision

# More dividends than this cannot be told apart; those of the right size are tried.
_MOST_DIVIDENDS, _FEW_DIVIDENDS = 12, 4
_WAYS = one_of(4)


def events(scene: Scene) -> Iterator[Suspect]:
    """Every edit of the rows that were, or might have been, applied around the break."""
    data, last = scene.setup.data, scene.shifted(scene.day, 1)
    acted_on = {x.id for x in scene.events}
    # An exit or a decision may take effect weeks after its date.
    early = scene.shifted(scene.onset, -LOOK_BACK)
    rows: list[Row] = [
        x
        for x in (*data.actions, *data.decisions)
        if not isinstance(x, Dividend)
        and (scene.onset if getattr(x, "id", "") not in acted_on else early) <= x.date <= last
    ]
    paid = [
        x
        for x in data.actions
        if isinstance(x, Dividend) and scene.onset <= x.date <= last and x.id in scene.weights
    ]
    for row in rows:
        yield from edits(scene, row, one_of(len(rows)) + _WAYS)
    cost = one_of(len(paid) + len(rows)) + _WAYS
    for row in sorted(paid, key=lambda x: (_misfit(scene, x), x.date, x.id))[:_MOST_DIVIDENDS]:
        if row.id not in acted_on:  # one that the index passes by cannot be missed or misdated
            yield _reclassified(scene, row, cost)
        elif scene.is_faint and len(paid) > _FEW_DIVIDENDS:  # moving any would tip a last digit
            yield from (x for x in edits(scene, row, cost) if not _is_subtle(x))
        else:
            yield from edits(scene, row, cost)
    applied = [x for x in (*rows, *paid) if not isinstance(x, Decision) and x.id in acted_on]
    for day, group in groupby(sorted(applied, key=lambda x: x.date), lambda x: x.date):
        if len(together := list(group)) > 1:
            yield from _dated(scene, together, f"all {len(together)} actions of {day} are", cost)
    for event in data.disruptions:
        if event.start <= last and scene.onset <= (event.end or last):
            yield from _of_disruption(scene, event)


def _is_subtle(suspect: Suspect) -> bool:
    return isinstance(suspect, Change) and suspect.kind != "omission"


def _misfit(scene: Scene, row: Dividend) -> float:
    """How far a dividend is from the size of the break, if it was missed or taken ten times."""
    close = scene.setup.data.require_prices().last_close(row.id, row.date)
    if not (close and row.amount and scene.size):
        return math.inf
    points = float(row.amount / close[1] * scene.judge.values[scene.n]) * scene.weights[row.id]
    return min(abs(math.log(abs(scene.size) / (abs(points) * x or 1))) for x in (1, 9))


def _named(row: Row) -> str:
    what = row.tag.replace("_", " ") + (" decision" if isinstance(row, Decision) else "")
    whose = f" of {id}" if (id := getattr(row, "id", None)) else ""
    return f"the {what}{whose} on {row.date}"


def edits(scene: Scene, row: Row, cost: float) -> Iterator[Suspect]:
    """All that may be done otherwise with one row."""
    what, cells = _named(row), asdict(row, recurse=False)
    yield from _dated(scene, [row], f"{what} is", cost)
    if isinstance(row, Dividend | SpecialDividend):
        yield _reclassified(scene, row, cost)
    if not isinstance(row, Decision):
        yield _edit(scene, "repetition", f"{what} is applied twice", [row], [row, row], cost)
    if (new := cells.get("new")) and (held := cells.get("held")):
        description = f"{what} is {held:f} for {new:f}, not {new:f} for {held:f}"
        yield _edit(scene, "ratio", description, [row], [evolve(row, new=held, held=new)], cost)
        ratio = f"the number of new shares for {held:f} in {what}"
        yield cell(scene.setup, row, "new", "ratio", ratio, cost, [new * new / held])
    for name, number in cells.items():
        if isinstance(number, Decimal) and name not in ("new", "held"):
            paid = name == "amount" and isinstance(row, Dividend | SpecialDividend)
            subject = what if paid else f"the {name.replace('_', ' ')} of {what}"
            yield cell(scene.setup, row, name, "amount", subject, cost, [2 * number])


def _reclassified(scene: Scene, row: Dividend | SpecialDividend, cost: float) -> Change:
    ordinary = isinstance(row, Dividend)
    description = f"{_named(row)} is taken as {'a special' if ordinary else 'an ordinary'} one"
    # Where ordinary dividends are passed by, this is an omission by a longer name.
    return _edit(scene, "reclassification", description, [row], [retyped(row)], cost + 1)


def retyped(row: Dividend | SpecialDividend) -> Dividend | SpecialDividend:
    """An ordinary dividend as a special one, or the reverse."""
    kind = SpecialDividend if isinstance(row, Dividend) else Dividend
    cells = asdict(row, recurse=False)
    return kind(**{name: cells[name] for name in cells.keys() & fields_dict(kind).keys()})


def _dated(scene: Scene, rows: Sequence[Row], subject: str, cost: float) -> Iterator[Change]:
    def sequels(day: datetime.date) -> Iterator[Change]:
        description = f"{subject} applied late, on {day}"
        yield _edit(scene, "shift", description, rows, [moved(x, day) for x in rows], cost + 3)
        if len(rows) == 1 and isinstance(row := rows[0], Dividend):
            yield _dropped(scene, row, cost)

    omission = _edit(scene, "omission", f"{subject} left out", rows, [], cost - 1)
    yield evolve(omission, sequels=sequels)
    due = scene.shifted(rows[0].date, 0)
    for way, day in scene.neighbours(due):
        description = f"{subject} applied a day {way}, on {day}"
        yield _edit(scene, "shift", description, rows, [moved(x, day) for x in rows], cost)


def _dropped(scene: Scene, first: Dividend, cost: float) -> Change:
    """A stock that is missing from the feed of dividends."""
    paid = (x for x in scene.setup.data.actions if isinstance(x, Dividend))
    rows = [x for x in paid if x.id == first.id and x.date >= first.date]
    description = f"every dividend of {first.id} from {first.date} on is left out"
    return evolve(_edit(scene, "omission", description, rows, [], cost), subject=first)


def moved(row: Row, day: datetime.date) -> Record:
    """A row on another day, with the dates that may not cross it."""
    limits = {"paid": max, "announced": min}
    dates = {x: pick(given, day) for x, pick in limits.items() if (given := getattr(row, x, None))}
    return patched(row, date=day, **dates)


def _of_disruption(scene: Scene, event: MarketDisruption) -> Iterator[Change]:
    whose = f"of {event.id}" if event.id else "of the market"
    subject = f"the disruption {whose} from {event.start} ({event.kind})"
    yield _edit(scene, "omission", f"{subject} is left out", [event], [], _WAYS - 1)
    starts = dict(scene.neighbours(event.start))
    ends = dict(scene.neighbours(event.end)) if event.end else {}
    spans = {f"begins a day {way}, on {day}": (day, event.end) for way, day in starts.items()}
    for way, end in ends.items():
        spans[f"ends a day {way}, on {end}"] = (event.start, end)
        if way in starts:
            spans[f"begins and ends a day {way}"] = (starts[way], end)
    for wording, (start, until) in spans.items():
        if until is None or start <= until:
            other = evolve(event, start=start, end=until)
            yield _edit(scene, "shift", f"{subject} {wording}", [event], [other], _WAYS + 1)


def _edit(
    scene: Scene,
    kind: RemedyKind,
    description: str,
    old: Sequence[Record],
    new: Sequence[Record],
    cost: float,
) -> Change:
    return Change(
        kind=kind,
        description=description,
        setup=lambda: exchanged(scene.setup, old, new),
        cost=cost,
        since=min(map(first_date, (*old, *new))),
        subject=old[0] if len(old) == 1 else None,
        source=old[0].source if len(old) == 1 else None,
    )
