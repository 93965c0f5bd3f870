"""Finding what removes a break, by running the index again with one thing changed."""

import datetime
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.alternatives import other_readings, other_variants
from indexspec.audit.reconcile.findings import Remedy, RemedyKind
from indexspec.audit.reconcile.hypotheses import Edit, edits
from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.track import Track
from indexspec.model.actions import Dividend
from indexspec.model.data import MarketData
from indexspec.model.errors import IndexSpecError
from indexspec.model.results import Holdings

# A change must hold for this many compared days, within that many calculation days...
_HORIZON, _HORIZON_DAYS = 20, 130
# ...unless the break is this many times the margin, which no change removes by chance.
_DECISIVE = 10
# Calculation days for which a small fault may hide in the rounding.
_LOOK_BACK = 20
# Effort, in days calculated: for one break, for all, and to set up one trial.
_EFFORT, _TOTAL_EFFORT, _SET_UP = 12_000, 30_000, 10
_FINALISTS = 8


class _Trial(NamedTuple):
    kind: RemedyKind
    description: str
    track: Track
    edit: Edit | None = None


class Diagnosis:
    """Keeps in `current` the run with the remedies found so far, so each break is seen alone."""

    def __init__(
        self,
        current: Track,
        judge: Judge,
        days: Sequence[datetime.date],
        holdings: Sequence[Holdings],
    ) -> None:
        self.current, self._judge, self._days, self._holdings = current, judge, days, holdings
        self._rivals = list(self._other_specs())
        self._effort_left = _TOTAL_EFFORT

    def remedies(self, n: int) -> tuple[list[Remedy], int, int]:
        """What removes the break of day `n` for longest; and how much was and was not tried."""
        judge, place = self._judge, self._place(n)
        reach = self._days[min(place + _HORIZON_DAYS, len(self._days) - 1)]
        horizon = min(n + _HORIZON, max(n + 1, bisect_left(judge.days, reach)), len(judge.days) - 1)
        first = self._place(n - 1) if n else 0
        near = self._edits(first, place + 1)
        found, tried, untried = self._best(n, horizon, self._rivals, near)
        if not found and first and not self._is_decisive(n):
            earlier = self._edits(first - _LOOK_BACK, first)
            omissions = [x for x in earlier if x.kind == "omission" and x not in near]
            found, more, left = self._best(n, horizon, (), omissions)
            tried, untried = tried + more, untried + left
        return self._adopt(n, found[:_FINALISTS]), tried, untried

    def _place(self, n: int) -> int:
        return bisect_left(self._days, self._judge.days[n])

    def _edits(self, first: int, last: int) -> list[Edit]:
        days = self._days
        begin, end = days[max(first, 0)], days[min(last, len(days) - 1)]
        known = [x.date for x in self._holdings]
        around = self._holdings[max(bisect_left(known, begin) - 1, 0) : bisect_left(known, end) + 1]
        held = {id for holdings in around for id in holdings.shares}
        return edits(self.current.data, begin, end, days, held)

    def _other_specs(self) -> Iterator[_Trial]:
        spec, data, guideline = self.current.spec, self.current.data, self.current.guideline
        start, level = self._judge.days[0], self._judge.values[0]
        if start == spec.start and level > 0 and level != spec.base_level:
            track = Track(evolve(spec, base_level=level), data, guideline)
            yield _Trial("base_level", f"the index starts at {level:f} (--base-level)", track)
        for _, value, other in other_variants(spec):
            description = f"the {value} variant is calculated (--variant {value})"
            yield _Trial("variant", description, Track(other, data, guideline))
        for switch, value, other in other_readings(spec):
            description = f"another reading is taken (--reading {switch}={value})"
            yield _Trial("reading", description, Track(other, data, guideline))

    def _best(
        self, n: int, horizon: int, rivals: Sequence[_Trial], wanted: Sequence[Edit]
    ) -> tuple[list[_Trial], int, int]:
        affordable = list(self._affordable(n, wanted))
        data = self._narrowed(affordable, horizon)
        best: list[_Trial] = []
        longest = n if self._is_decisive(n) else horizon
        for trial in chain(rivals, (self._edited(edit, data) for edit in affordable)):
            until = self._holds_until(trial, n, horizon)
            if until >= longest:
                best, longest = [*best, trial] if until == longest else [trial], until
        return best, len(rivals) + len(affordable), len(wanted) - len(affordable)

    def _affordable(self, n: int, wanted: Sequence[Edit]) -> Iterator[Edit]:
        floor = max(0, self._effort_left - _EFFORT)
        for edit in wanted:
            effort = _SET_UP + max(0, self._place(n) - bisect_left(self._days, edit.since))
            if self._effort_left - effort >= floor:
                self._effort_left -= effort
                yield edit

    def _narrowed(self, wanted: Sequence[Edit], horizon: int) -> MarketData:
        """The data without the ordinary dividends of other times, if they change nothing here.

        Checking and ordering thousands of them would take most of each trial's time.
        """
        data, judge = self.current.data, self._judge
        if not wanted:
            return data
        since, last = min(edit.since for edit in wanted), judge.days[horizon]
        first = since - datetime.timedelta(days=_LOOK_BACK)
        edited = {id(row) for edit in wanted for row in edit.old}
        kept = tuple(
            x
            for x in data.actions
            if not isinstance(x, Dividend) or first <= x.date <= last or id(x) in edited
        )
        narrowed = evolve(data, actions=kept)
        check = self.current.branch(narrowed, since)
        days = judge.days[bisect_left(judge.days, since) : horizon + 1]
        return narrowed if all(check.level(x) == self.current.level(x) for x in days) else data

    def _edited(self, edit: Edit, data: MarketData) -> _Trial:
        try:
            track = self.current.branch(edit.applied(data), edit.since)
        except IndexSpecError:  # it would duplicate another row; the unchanged run cannot win
            track = self.current
        return _Trial(edit.kind, edit.description, track, edit)

    def _is_decisive(self, n: int) -> bool:
        judge = self._judge
        size, allowance = judge.novelty(n, self.current), judge.allowance(n, self.current)
        return size is None or abs(size) >= _DECISIVE * (allowance or judge.tolerance)

    def _holds_until(self, trial: _Trial, n: int, last: int) -> int:
        """The day before the first on which a trial shows a new difference."""
        judge = self._judge
        first = bisect_left(judge.days, trial.edit.since) if trial.edit else 0
        for day in range(min(first, n), last + 1):
            if not judge.fits(day, trial.track, self.current):
                return day - 1
            if day == n and not self._removes_most(trial.track, n):
                return day - 1
        return last

    def _removes_most(self, track: Track, n: int) -> bool:
        """Nudging a break to just within the tolerance or the drift does not explain it."""
        before, after = self._judge.novelty(n, self.current), self._judge.novelty(n, track)
        if before is None or after is None:
            return after is not None
        return abs(after) <= max(self._judge.noise, abs(before) / 4)

    def _adopt(self, n: int, found: Sequence[_Trial]) -> list[Remedy]:
        """Run the finalists on the whole data as far as they hold, and go on with the best."""
        data, last = self.current.data, len(self._judge.days) - 1
        finalists = [self._edited(x.edit, data) if x.edit else x for x in found]
        reach = [self._holds_until(trial, n, last) for trial in finalists]
        longest = max([n, *reach])
        best = [trial for trial, until in zip(finalists, reach, strict=True) if until == longest]
        if best:
            self.current, edit = best[0].track, best[0].edit
            self._rivals = (
                [
                    x._replace(track=x.track.branch(self.current.data, edit.since))
                    for x in self._rivals
                ]
                if edit
                else list(self._other_specs())
            )
        return [
            Remedy(
                kind=x.kind,
                description=x.description,
                holds_until=self._judge.days[longest],
                source=x.edit.old[0].source if x.edit and len(x.edit.old) == 1 else None,
            )
            for x in best
        ]
