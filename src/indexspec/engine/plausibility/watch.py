"""Turning doubts into warnings, on the day that the index uses what they concern."""

import datetime
from collections import deque
from collections.abc import Iterator, Sequence

from attrs import evolve

from indexspec.engine.binding import Bound, parts_of
from indexspec.engine.normalising.amounts import currency_of
from indexspec.engine.normalising.showing import Shown
from indexspec.engine.plausibility import coverage
from indexspec.engine.plausibility.reporting import as_sentence, cautions, in_order, recalled
from indexspec.engine.plausibility.scan import Scan
from indexspec.engine.plausibility.usage import Usage
from indexspec.engine.state import content_of
from indexspec.guidelines.base import QuietDays
from indexspec.model.errors import InputError
from indexspec.model.memory import Doubt, Memory
from indexspec.model.results import Caution, Review, State

_ONE_DAY = datetime.timedelta(days=1)
# Longer than from any selection day to the purchase, so every close behind an entry is covered.
_ENTRY = datetime.timedelta(days=35)
_OF_THE_DAY = ("ex-date-moved", "fx-inverted")


class Plausibility:
    """Follows a run day by day."""

    def __init__(
        self, index: Bound, resume: State | None, end: datetime.date | None = None
    ) -> None:
        self._index, self._ids, given = parts_of(index)
        self._foreign = [] if self._index is index else list(filter(currency_of, given.actions))
        self._state = content_of(resume, index) if resume else None
        self._resumed = resume.date if resume else None
        self._first = resume.date if resume else index.first_day()
        self._day = self._first if resume else self._first - _ONE_DAY
        memory = (resume and resume.memory) or Memory()
        since = self._first - _ENTRY if resume else self._first
        passed = self._resumed or datetime.date.min
        holdings = self._index.holdings(self._state) if resume else None
        held = holdings.shares if holdings else ()
        self._scan = Scan(index.spec, self._index.data, since, memory, passed, held)
        self._inverted = set(memory.inverted)
        self._waiting = list(memory.doubts)
        if holdings and resume and resume.memory is None:
            self._scan.assume(holdings.prices)
        self._coming = deque(in_order(self._scan.doubts(end or datetime.date.max)))
        earlier = self._found_by(self._day)
        if holdings:  # a newcomer's history is new to this run
            known = {*memory.series, *(x.currency for x in memory.rates), *holdings.shares, ""}
            self._waiting += (
                x for x in earlier if x.id not in known and x.date >= index.spec.start
            )

    def of_day(
        self, day: datetime.date, state: object, reviews: Sequence[Review] = ()
    ) -> list[Caution]:
        """The warnings of the next calculation day, which ended in `state`."""
        before, since, self._state, self._day = self._state, self._day, state, day
        due = self._found_by(day) if self._coming else []
        if (day - since).days > 1 and self._index.data.actions:
            due += self._moved_ex_dates(since, day)
        due += self._inverted_rates(day) if self._scan.exchange.ever_inverted else ()
        if not (due or self._waiting):
            return []
        return self._reported(due, self._usage(since, day, before, state), reviews)

    def of_quiet_days(self, quiet: QuietDays[object]) -> list[Caution]:
        """The same for days on which the members stay, so that one state serves for all."""
        days = [level.date for level in quiet.levels]
        scan, is_due = self._scan, self._coming and self._coming[0].date <= days[-1]
        is_moved = not scan.actions.fall_on(days, after=self._day)
        if is_due or is_moved or self._waiting or scan.exchange.ever_inverted:
            return [x for day in days for x in self.of_day(day, quiet.state)]
        self._state, self._day = quiet.state, days[-1]
        return []

    def of_failure(self) -> list[Caution]:
        """The warnings of the next day, which could not be calculated, about what was held."""
        if self._state is None or not (following := self._index.days_after(self._day)):
            return []
        day = following[0]
        doubts = [*self._found_by(day), *self._inverted_rates(day)]
        usage = self._usage(self._day, day, self._state, None)
        found = (x for x in doubts if usage.concerns(x) and usage.is_news(x) and not x.impossible)
        return cautions(found, Shown(self._ids, day))

    def of_run(self, end: datetime.date | None, memory: Memory) -> list[Caution]:
        """The warnings that sum up the days calculated."""
        data, calendar, last = self._index.data, self._index.calendar, self._day
        found = [
            *coverage.closed_days(data, calendar, self._first, last),
            *(coverage.skipped_days(data, calendar, self._resumed, last) if self._resumed else ()),
            *(coverage.early_end(data, calendar, end) if end else ()),
            *coverage.unknown_ids(data, memory.series, self._resumed or datetime.date.min, last),
        ]
        return list(map(Shown(self._ids, last).caution, found))

    def memory(self) -> Memory:
        """What a resumed run needs in order to go on from the last day."""
        changes = (x for x in self._ids.changes if x.date <= self._day)
        return evolve(
            self._scan.memory(self._day),
            id_changes=tuple(evolve(change, source=None) for change in changes),
            doubts=tuple(self._waiting),
            inverted=frozenset(self._inverted),
        )

    def _found_by(self, day: datetime.date) -> list[Doubt]:
        found = []
        while self._coming and self._coming[0].date <= day:
            found.append(self._coming.popleft())
        return found

    def _reported(
        self, due: Sequence[Doubt], usage: Usage, reviews: Sequence[Review]
    ) -> list[Caution]:
        """Those that concern the index. The others wait a while, as their id may yet enter."""
        day, ids = self._day, self._ids
        judged = {(x.date, ids.lasting(verdict.id)) for x in reviews for verdict in x.calculated}
        earlier, self._waiting, report = self._waiting, [], []
        for doubt in (*earlier, *due):
            if usage.concerns(doubt) or (doubt.date, doubt.id) in judged:
                report.append(doubt if doubt.date > usage.since else recalled(doubt, day))
            elif doubt.id and doubt.code not in _OF_THE_DAY and day - doubt.date < _ENTRY:
                self._waiting.append(doubt)
        self._inverted.update(x.id for x in report if x.code == "fx-inverted")
        jumped = {x.id for x in report if x.code == "fx-jump"}
        report = [x for x in report if x.code != "fx-inverted" or x.id not in jumped]
        shown = Shown(ids, day)
        for doubt in filter(usage.is_error, report):
            self._state = None  # the next day is not the one that failed
            with shown.errors():
                raise InputError(doubt.finding, doubt.source, as_sentence(doubt.cause))
        return cautions(filter(usage.is_news, report), shown)

    def _usage(self, since: datetime.date, day: datetime.date, *states: object) -> Usage:
        before, after = ({} if x is None else self._index.holdings(x).shares for x in states)
        return Usage(
            index=self._index,
            since=since,
            day=day,
            before=before,
            after=after,
            actions=self._scan.actions.of_days(since, day),
            currencies=self._scan.currencies,
            paid_in={currency_of(x) for x in self._foreign if since < x.date <= day},
        )

    def _moved_ex_dates(self, since: datetime.date, day: datetime.date) -> Iterator[Doubt]:
        for action in self._scan.actions.of_days(since, day - _ONE_DAY):
            yield Doubt(
                code="ex-date-moved",
                date=action.date,
                id=action.id,
                finding=f"the ex-date of this {action.tag} of {action.id} is not a calculation "
                "day, so it falls due on the next one",
                cause="",
                source=action.source,
            )

    def _inverted_rates(self, day: datetime.date) -> Iterator[Doubt]:
        exchange = self._scan.exchange
        untold = (name for name in exchange.ever_inverted if name not in self._inverted)
        return filter(None, (exchange.inverted(name, day) for name in untold))


def of_review(index: Bound, review: Review) -> list[Caution]:
    """The warnings about the closes of a selection day, for a review on its own."""
    inner, ids, _ = parts_of(index)
    if inner.data.prices is None or not review.calculated:
        return []
    doubts = Scan(index.spec, inner.data, review.date, Memory()).doubts(review.date)
    judged = {"", *(ids.lasting(verdict.id) for verdict in review.calculated)}
    found = (x for x in doubts if x.date == review.date and x.id in judged)
    return cautions(found, Shown(ids, review.date))
