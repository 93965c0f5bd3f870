"""Noticing rows that were added, changed, moved or deleted after a state had passed their day."""

import datetime
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cached_property

from attrs import evolve

from indexspec.engine import fingerprints
from indexspec.engine.binding import Bound, parts_of
from indexspec.engine.fingerprints import Print, Prints
from indexspec.engine.normalising.showing import Shown
from indexspec.engine.plausibility.wording import some
from indexspec.engine.state import content_of, digest
from indexspec.engine.tables import DAILY, Tables
from indexspec.model.clause import exact
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Caution, State

# The key under which a state that descends from format 1 notes where its fingerprints begin.
_SINCE = "since"
_SEEN_IN_FORMAT_1 = datetime.timedelta(days=100)
_ONE_DAY = datetime.timedelta(days=1)
# More changed days than this in one table are one correction.
_MOST_DAYS = 5
# A history with this part of its days is meant to be whole.
_UNBROKEN = 0.8


class PassedRows:
    """Holds a folder's rows against the fingerprints in the state that a run resumes."""

    def __init__(self, index: Bound, resume: State | None) -> None:
        self._index, self._resume, self._tables = index, resume, Tables(index)
        self._kept: dict[str, Prints] = {}
        self._since: datetime.date | None = None

    def late_input(self) -> list[Caution]:
        """A warning for each change that the resumed run will never take into account."""
        if (resume := self._resume) is None:
            return []
        if resume.passed is None:
            self._since = min(self._index.data.require_prices().dates[0], resume.date + _ONE_DAY)
            found = list(self._against_format_1(resume))
        else:
            since = resume.passed.get(_SINCE)
            self._since = datetime.date.fromisoformat(since) if since else None
            found = list(self._against(resume, resume.passed))
        shown = Shown(parts_of(self._index).ids, resume.date)
        return [shown.caution(x) for x in sorted(found, key=lambda x: (x.date, x.message))]

    def up_to(self, day: datetime.date) -> Mapping[str, str]:
        """The fingerprints for the state of a day. Call `late_input` first."""

        @exact
        def texts() -> dict[str, str]:
            prints = (
                (name, {**self._tables.prints(name, day), **self._kept.get(name, {})})
                for name in self._tables.names
            )
            since = {_SINCE: str(self._since)} if self._since else {}
            return since | {name: fingerprints.written(x) for name, x in prints if x}

        return _OnDemand(texts)

    def _against(self, resume: State, passed: Mapping[str, str]) -> Iterator[Caution]:
        priced_from = datetime.date.max
        for name in self._tables.names:  # the prices come first
            then = fingerprints.read(passed.get(name, ""))
            now = self._tables.prints(name, resume.date)
            if name in DAILY:
                lacking = _not_supplied(then, now)
            else:
                begins = min([priced_from, *now]) if name != "calendar" else priced_from
                lacking = {day for day in then if day < begins}
            if name == "prices":
                supplied = then.keys() - lacking
                priced_from = (
                    min(supplied, default=datetime.date.max) if lacking else datetime.date.min
                )
            self._kept[name] = {day: then[day] for day in lacking}
            days = [
                day
                for day in sorted({*then, *now} - lacking)
                if then.get(day) != now.get(day) and day >= (self._since or day)
            ]
            if name == "rates" and resume.date not in then:  # it is published a day later
                days = [day for day in days if day != resume.date]
            if days and name in ("prices", "volumes", "actions", "fx"):
                # The history of a newcomer, which no day has used, may come at any time.
                known = self._tables.prints(name, resume.date, self._known)
                days = [day for day in days if then.get(day) != known.get(day)]
            for day in days if len(days) <= _MOST_DAYS else days[:1]:
                later = days[1:] if len(days) > _MOST_DAYS else ()
                yield self._changed(name, day, then.get(day, Print()), now.get(day, Print()), later)

    @cached_property
    def _known(self) -> Collection[str]:
        """The securities and currencies that the days up to the state may have looked at."""
        assert self._resume is not None
        memory, inner = self._resume.memory, parts_of(self._index).inner
        return {
            *((*memory.series, *(rate.currency for rate in memory.rates)) if memory else ()),
            *inner.holdings(content_of(self._resume, inner)).shares,
            *self._tables.candidates(self._resume.date),
        }

    def _changed(
        self, name: str, day: datetime.date, then: Print, now: Print, later: Sequence[datetime.date]
    ) -> Caution:
        sources = self._tables.sources(name, day)
        id = now.culprit(then, sorted({*sources, *self._known, ""}))
        how = "changed" if now.rows == then.rows else "added" if now.rows > then.rows else "deleted"
        of = f" for {id}" if id else ""
        what = f"a row of {name}{of} was {how}"
        if id is None or abs(now.rows - then.rows) > 1:
            ids = f" for {some(sorted(sources))}" if not then.rows and id is None else of
            what = f"rows of {name}{ids} were {how}"
        if later:
            what += f", as were others on {len(later)} later days,"
        source = sources.get(id) if id is not None else None
        if source is None and (any_row := next(iter(sources.values()), None)):
            source = evolve(any_row, row=None)
        return evolve(self._caution(what, day, id or ""), source=source)

    def _against_format_1(self, resume: State) -> Iterator[Caution]:
        """Such a state knows the actions, decisions and disruptions of its last 100 days."""
        if resume.seen is None:
            return
        data, since = self._index.data, resume.date - _SEEN_IN_FORMAT_1
        actions = (x for x in data.actions if x.date > since)
        dated = [
            *((max(x.date, x.announced or x.date), x) for x in actions),
            *((x.date, x) for x in data.decisions),
            *((x.start, evolve(x, end=None)) for x in data.disruptions),
        ]
        recent = {
            digest((getattr(row, "tag", ""), row))[:16]: (day, row)
            for day, row in dated
            if since < day <= resume.date
        }
        late = [recent[mark] for mark in recent.keys() - resume.seen.keys()]
        for day, row in late:
            what = f"this {getattr(row, 'tag', 'disruption')} was added or changed"
            yield evolve(self._caution(what, day, fingerprints.subject(row)), source=row.source)
        begins = min([data.require_prices().dates[0], *(day for day, _ in dated)])
        gone = {day for mark, day in resume.seen.items() if mark not in recent and day >= begins}
        for day in gone - {day for day, _ in late}:
            yield self._caution("an action, decision or disruption was deleted", day, "")

    def _caution(self, what: str, day: datetime.date, id: str) -> Caution:
        assert self._resume is not None
        start = self._index.spec.start
        again = f"from {day}: resume from a state before it" if day > start else "from the start"
        message = (
            f"{what} after the state of {self._resume.date} had passed this day, so run again "
        )
        return Caution(code="late-input", message=message + again, date=day, id=id)


def _not_supplied(then: Prints, now: Prints) -> set[datetime.date]:
    """The days of a daily table that a folder no longer has, as against a hole in its history.

    A day with under half its rows serves a look-back at a few securities.
    """
    days = sorted(then)
    has = [2 * now.get(day, Print()).rows >= then[day].rows for day in days]
    first = has.index(True) if any(has) else len(has)
    if sum(has) >= _UNBROKEN * (len(has) - first):
        return set(days[:first])
    around = zip(days, [False, *has], has, [*has[1:], True], strict=False)
    return {day for day, before, own, after in around if not (own or (before and after))}


class _OnDemand(Mapping[str, str]):
    """Fingerprints that are only taken if the state is saved or resumed, as most never are."""

    read_only = True

    def __init__(self, take: Callable[[], dict[str, str]]) -> None:
        self._source: Callable[[], dict[str, str]] | dict[str, str] = take

    @property
    def _texts(self) -> dict[str, str]:
        source = self._source
        self._source = texts = source() if callable(source) else source  # lets go of the data
        return texts

    def __getitem__(self, name: str) -> str:
        return self._texts[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenMap, (self._texts,)
