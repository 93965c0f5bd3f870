"""What each event did, and what the level would have been without it."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from attrs import evolve

from indexspec.audit.explain.derivations import Derivations
from indexspec.audit.explain.evidence import again, described
from indexspec.audit.explain.parts import Effect
from indexspec.audit.explain.replay import Replay
from indexspec.engine.binding import Bound, parts_of
from indexspec.model.actions import CashDividend, Dividend, IdChange
from indexspec.model.records import Record
from indexspec.model.results import Event, Reweighting

# Each one calculates the day again, with its review if it has one.
_MOST_MEASURED, _MOST_WITH_A_REVIEW = 20, 4
_TABLES = ("actions", "decisions", "disruptions", "rates")
_PLACES = 12


def effects(
    index: Bound, day: Replay, derivations: Derivations, focus: str | None
) -> tuple[Effect, ...]:
    """Those of `focus` first, then those of other securities, then those of the whole index."""
    weights = {x.id: x.weight for x in day.holdings.components}
    found, trial = list(_causes(day, focus, weights)), _Trial(index, day)
    kinds = {x.events[0].kind for x in found if x.events[0].id and not x.positions}
    dividends_wait = bool(day.step.reviews or kinds - {Dividend.tag})

    def place(effect: Effect) -> tuple[bool, int, Decimal]:
        first, is_other = effect.events[0], all(x.id != focus for x in effect.events)
        if first.kind == Dividend.tag:  # a large index has some every day
            return is_other, 2 * dividends_wait, -weights.get(first.id, Decimal(0))
        is_general = bool(effect.positions) or not first.id
        return is_other or is_general, is_general, Decimal(0)

    found.sort(key=place)
    most = _MOST_WITH_A_REVIEW if day.step.reviews else _MOST_MEASURED
    for number, effect in enumerate(found[:most]):
        formulas = dict.fromkeys(filter(None, map(derivations.of_event, effect.events)))
        found[number] = trial.measured(evolve(effect, derivations=tuple(formulas)))
    return tuple(found)


def _causes(day: Replay, focus: str | None, weights: Mapping[str, Decimal]) -> Iterator[Effect]:
    """The events of one input row together, and one position for all of a reweighting."""
    causes: dict[object, list[Event]] = {}
    positions: dict[object, int] = {}
    for number, change in enumerate(day.step.changes):
        if isinstance(change, Event):
            causes.setdefault((change.source or change.id, change.kind), []).append(change)
        elif events := change.events:
            causes[number] = [max(events, key=lambda x: (x.id == focus, weights.get(x.id, 0)))]
            positions[number] = len(events)
    for key, alike in causes.items():
        yield Effect(events=tuple(alike), positions=positions.get(key, 0))


class _Trial:
    """The day once more from the same previous close, without the rows behind an event."""

    def __init__(self, index: Bound, day: Replay) -> None:
        self._index, self._day, self._data = index, day, parts_of(index).given
        # One dividend among 500 stocks is lost in a level's two decimals.
        self._spec = evolve(index.spec, level_places=max(_PLACES, index.spec.level_places))

    def measured(self, effect: Effect) -> Effect:
        # The state knows a security by the id that the rows of its changes of id give it.
        is_fixed = effect.positions or effect.events[0].kind == IdChange.tag
        rows = () if is_fixed else self._rows(effect.events)
        if not rows:
            return effect
        effect = evolve(effect, rows=tuple(described(self._index, rows)))
        if self._actual is None:
            return effect
        without = self._level(rows)
        points = None if without is None else self._actual - without
        return evolve(effect, measured=True, level_without=without, points=points)

    @cached_property
    def _actual(self) -> Decimal | None:
        return self._level(())

    def _level(self, without: Sequence[Record]) -> Decimal | None:
        gone = set(map(id, without))
        tables = {name: [x for x in self._table(name) if id(x) not in gone] for name in _TABLES}
        changed = {name: x for name, x in tables.items() if len(x) < len(self._table(name))}
        try:
            data = evolve(self._data, **changed)  # type: ignore[arg-type]
            return again(type(self._index)(self._spec, data), self._day)[0]
        except Exception:  # the state may rest on the row in ways that no guideline checks for
            return None

    def _table(self, name: str) -> Sequence[Record]:
        rows: Sequence[Record] = getattr(self._data, name)
        return rows

    def _rows(self, events: Sequence[Event]) -> list[Record]:
        event, day, ids = events[0], self._day, {x.id for x in events}
        rows = [x for name in _TABLES for x in self._table(name) if x.source == event.source]
        if event.source is None:  # data that came from no file
            rows = [
                x
                for x in rows
                if getattr(x, "tag", "") == event.kind and getattr(x, "id", "") in ids
                if day.since < getattr(x, "date", day.since) <= day.level.date
            ]
        # One line of a vendor's file may have both a dividend and a split.
        rows = [x for x in rows if getattr(x, "tag", "") == event.kind] or rows
        return rows + self._paid_with(rows[0]) if rows else rows

    def _paid_with(self, row: Record) -> list[Record]:
        """A stock's other cash of that ex-date that its guideline took up in the same event."""
        if not isinstance(row, CashDividend):
            return []
        events = (x for x in self._day.step.changes if not isinstance(x, Reweighting))
        apart = {x.kind for x in events if x.id == row.id} - {row.tag}
        return [
            x
            for x in self._data.actions
            if x.id == row.id and x.date == row.date and isinstance(x, CashDividend)
            if x is not row and x.tag not in apart
        ]
