"""A folder's rows against the fingerprints in a state."""

import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from attrs import evolve

from indexspec.engine.binding import Bound
from indexspec.engine.late_input import fingerprints
from indexspec.engine.late_input.fingerprints import Print, Prints
from indexspec.engine.late_input.tables import DAILY, Tables
from indexspec.engine.late_input.wording import too_late
from indexspec.engine.state import content_of
from indexspec.model.display import some
from indexspec.model.memory import Memory
from indexspec.model.results import Caution, State

# More changed days than this in one table are one correction.
_MOST_DAYS = 5
# A history with this part of its days is meant to be whole.
_UNBROKEN = 0.8
_HALF = 0.5
# The tables in which a newcomer, which no day has used, may bring its history at any time.
_WITH_HISTORY = ("prices", "volumes", "actions", "fx")


class Comparison:
    """The tables as they are now, and as `passed` has them for the days from `since` on."""

    def __init__(
        self,
        index: Bound,
        tables: Tables,
        state: State,
        passed: Mapping[str, str],
        since: datetime.date,
    ) -> None:
        self._index, self._tables, self._state, self._since = index, tables, state, since
        self._held = index.holdings(content_of(state, index)).shares
        self._then = {name: fingerprints.read(passed.get(name, "")) for name in tables.names}
        self._now = {name: tables.prints(name, state.date) for name in tables.names}

    @cached_property
    def not_supplied(self) -> Mapping[str, Prints]:
        """The fingerprints of the days that the folder no longer has, by table."""
        then, now = self._then, self._now
        # Prices that lack a held security are only there for a look back at others.
        priced = self._state.memory.series if self._state.memory else {}
        some_ids = self._tables.lacks_closes(priced.keys() & self._held, self._state.date)
        least = dict.fromkeys(("prices", "volumes"), 1 if some_ids else _HALF)
        days = {x: _not_supplied(then[x], now[x], least.get(x, _HALF)) for x in DAILY}
        # Any other table must go back as far as the prices do, and have no holes.
        priced_from = min(then["prices"].keys() - days["prices"], default=datetime.date.max)
        for name in then.keys() - DAILY:
            begins = min([priced_from, *(() if name == "calendar" else now[name])])
            days[name] = {day for day in then[name] if day < begins and days["prices"]}
        return {name: {day: then[name][day] for day in days[name]} for name in then}

    def changes(self) -> Iterator[Caution]:
        """A warning for each changed day of each table, or one for the first of many."""
        for name in self._tables.names:
            days = self._changed_days(name)
            if len(days) > _MOST_DAYS:
                yield self._warning(name, days[0], days[1:])
            else:
                yield from (self._warning(name, day) for day in days)
        yield from self._late_currencies()

    def _late_currencies(self) -> Iterator[Caution]:
        """A spun-off company may be held before any row has said that it is quoted abroad."""
        memory, spec = self._state.memory or Memory(), self._index.spec
        for id, name in sorted(self._index.data.require_prices().currencies.items()):
            if id in self._held and name not in (spec.currency, memory.currencies.get(id)):
                day = memory.handed[id].action.date if id in memory.handed else spec.start
                yield too_late(
                    f"{id} was said to be quoted in {name}", day, id, None, self._state, spec
                )

    def _changed_days(self, name: str) -> list[datetime.date]:
        then, now, last = self._then[name], self._now[name], self._state.date
        days = {*then, *now} - self.not_supplied[name].keys()
        if name == "rates" and last not in then:  # a day's rate is published on the next
            days -= {last}
        changed = [day for day in sorted(days) if then.get(day) != now.get(day)]
        if changed and name in _WITH_HISTORY:
            known = self._tables.prints(name, last, self._known)
            changed = [day for day in changed if then.get(day) != known.get(day)]
        return [day for day in changed if day >= self._since]

    @cached_property
    def _known(self) -> Collection[str]:
        """The securities and currencies that the days up to the state may have looked at."""
        memory = self._state.memory
        return {
            *((*memory.series, *(rate.currency for rate in memory.rates)) if memory else ()),
            *self._held,
            *self._tables.candidates(self._state.date),
        }

    def _warning(
        self, name: str, day: datetime.date, later: Sequence[datetime.date] = ()
    ) -> Caution:
        then, now = (prints[name].get(day, Print()) for prints in (self._then, self._now))
        sources = self._tables.sources(name, day)
        id = now.culprit(then, sorted({*sources, *self._known, ""}))
        how = "changed" if now.rows == then.rows else "added" if now.rows > then.rows else "deleted"
        ids = [id] if id else [] if then.rows else sorted(filter(None, sources))
        rows = f"{name} for {some(ids)}" if ids else name
        is_one = id is not None and abs(now.rows - then.rows) <= 1
        what = f"a row of {rows} was {how}" if is_one else f"rows of {rows} were {how}"
        if later:
            what += f", as were others on {len(later)} later days,"
        file = next((evolve(source, row=None) for source in sources.values() if source), None)
        source = (None if id is None else sources.get(id)) or file
        return too_late(what, day, id or "", source, self._state, self._index.spec)


def _not_supplied(then: Prints, now: Prints, least: float) -> set[datetime.date]:
    """The days of a daily table that a folder no longer has, as against holes in its history.

    A day counts as supplied with the part `least` of its rows.
    """
    days = sorted(then)
    has = [now.get(day, Print()).rows >= least * then[day].rows for day in days]
    first = has.index(True) if any(has) else len(has)
    if sum(has) >= _UNBROKEN * (len(has) - first):
        return set(days[:first])
    around = zip(days, [False, *has], has, [*has[1:], True], strict=False)
    return {day for day, before, own, after in around if not (own or (before and after))}
