"""A rebalance, or every one, that is made on another day or not at all."""

import datetime
from calendar import SATURDAY
from collections.abc import Iterator, Mapping
from functools import partial

from attrs import asdict, frozen

from indexspec.audit.reconcile.runs import Setup
from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.suspects.changes import Change, one_of
from indexspec.model.calendar import Calendar
from indexspec.model.display import counted
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Reweighting

Moves = Mapping[datetime.date, datetime.date]

# Below the cost of another month in the spec, which can mimic a rebalance left out.
_COST = 4
_COUNTS = (1, -1, 2, -2, 3, 4, 5)
# How long before its day a rebalance is prepared.
_NOTICE = datetime.timedelta(days=21)


@frozen(kw_only=True)
class _Rescheduled(Calendar):
    """A calendar on which some dates roll to other business days.

    A guideline rolls each date of its schedule, so this moves a rebalance and keeps every level.
    """

    moves: Moves = FrozenMap()

    def following(self, day: datetime.date) -> datetime.date:
        rolled = Calendar.following(self, day)
        return self.moves.get(rolled, rolled)

    def preceding(self, day: datetime.date) -> datetime.date:
        rolled = Calendar.preceding(self, day)
        return self.moves.get(rolled, rolled)


def mistimed_rebalances(scene: Scene) -> Iterator[Change]:
    """The last rebalance before the break or the one around it, alone and with all the others."""
    if not (scene.review or scene.has_unseen_past):
        return
    calendar = scene.run.track.bound().calendar
    rolled = _rolled_days(scene, calendar)
    due = [day for day in rolled if rolled[day] <= scene.shifted(scene.day, -min(_COUNTS))]
    if not due:
        return
    day = due[-1]
    this = f"the rebalance of {rolled[day]} is"

    def change(description: str, moves: Moves, cost: float) -> Change:
        return Change(
            kind="schedule",
            description=description,
            setup=partial(_moved, scene.setup, calendar, moves),
            cost=cost,
            since=min(moves) - _NOTICE,
            subject="rebalance",
        )

    never = {x: _never(x, rolled[x], calendar) for x in rolled if x >= day}
    yield change(f"{this} left out", {day: never[day]}, _COST)
    if len(never) > 1:
        yield change(f"{this} left out, and every later one", never, _COST)
    for count in _COUNTS:
        how = f"made {counted(abs(count), 'business day')} {'later' if count > 0 else 'earlier'}"
        moves = {x: calendar.shift(x, count) for x in rolled}
        yield change(f"{this} {how}", {day: moves[day]}, _COST + one_of(2 * abs(count)))
        if len(moves) > 1:
            yield change(f"every rebalance is {how}", moves, _COST + one_of(2 * abs(count)))


def _rolled_days(scene: Scene, calendar: Calendar) -> dict[datetime.date, datetime.date]:
    """The day that places each rebalance, its own or its review's, with that of its first trade."""
    start, changes = scene.run.track.days[0], scene.result.changes
    trades = [x.date for x in changes if isinstance(x, Reweighting) and x.date > start]
    reviews = [x.date for x in scene.result.reviews if x.date > start]
    firsts = {day: min(later) for day in reviews if (later := [x for x in trades if x >= day])}
    own = {day: day for day in firsts.values()}
    moves = {day: calendar.shift(day, 1) for day in own}
    return own if scene.rescheduled(partial(_moved, scene.setup, calendar, moves)) else firsts


def _never(day: datetime.date, traded: datetime.date, calendar: Calendar) -> datetime.date:
    """A day that no calculation reaches: a Saturday or, if trades count from it, one long past."""
    if day == traded:
        return day + datetime.timedelta(days=SATURDAY - day.weekday())
    return calendar.first + _NOTICE


def _moved(setup: Setup, calendar: Calendar, moves: Moves) -> Setup:
    fields = asdict(calendar, recurse=False)
    fields["moves"] = FrozenMap({**fields.get("moves", {}), **moves})
    others = (x for x in setup.data.calendars if x.name != calendar.name)
    return setup.with_tables(calendars=(_Rescheduled(**fields), *others))
