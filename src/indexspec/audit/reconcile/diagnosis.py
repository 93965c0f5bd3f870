"""Finding what removes a break, by running the index again with one thing changed."""

import datetime
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from attrs import evolve

from indexspec.audit.alternatives import other_readings, other_variants
from indexspec.audit.reconcile.findings import Break, Remedy, RemedyKind
from indexspec.audit.reconcile.hypotheses import Edit, edits
from indexspec.audit.reconcile.judging import Judge
from indexspec.audit.reconcile.narrowing import narrowed
from indexspec.audit.reconcile.track import Track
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
# Once so many changes fit equally, trying more will not tell them apart.
_FINALISTS = 5
_SMALL = "The break is small beside the rounding, so another change of like size may be the cause."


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

    def diagnosed(self, n: int, found: Break) -> Break:
        """The break of day `n`, with what removes it for longest."""
        judge, place, decisive = self._judge, self._place(n), self._is_decisive(n)
        reach = self._days[min(place + _HORIZON_DAYS, len(self._days) - 1)]
        horizon = min(n + _HORIZON, max(n + 1, bisect_left(judge.days, reach)), len(judge.days) - 1)
        first = self._place(n - 1) if n else 0
        wanted = self._edits(first, place + 1)
        if not decisive:
            earlier = self._edits(first - _LOOK_BACK, first - 1) if first else ()
            wanted += (x for x in earlier if x.kind == "omission" and x not in wanted)
        if judge.is_faint(n, self.current):
            # Moving any dividend of a large basket would tip one day's rounding.
            wanted = [x for x in wanted if x.kind != "shift" or not x.is_routine]
        wanted.sort(key=lambda edit: edit.rank(found.date))
        best: list[_Trial] = []
        longest, tried, possible = n if decisive else horizon, 0, len(self._rivals) + len(wanted)
        for trial in chain(self._rivals, self._trials(n, horizon, wanted)):
            until, tried = self._holds_until(trial, n, horizon), tried + 1
            # The first level as the base level fits that one day by construction.
            if until >= longest and (trial.kind != "base_level" or until >= min(3, horizon)):
                best, longest = [*best, trial] if until == longest else [trial], until
            if longest == horizon and len(best) == _FINALISTS:
                break
        remedies = self._adopt(n, best[:_FINALISTS])
        # Chance does not make another reading match to the end, but may any one of many events.
        whole = [
            x.kind in ("reading", "variant") and x.holds_until == judge.days[-1] for x in remedies
        ]
        doubtful = not decisive and not all(whole)
        return evolve(
            found,
            remedies=tuple(remedies),
            tried=tried,
            untried=possible - tried,
            note=_SMALL if doubtful else "",
        )

    def _place(self, n: int) -> int:
        return bisect_left(self._days, self._judge.days[n])

    def _edits(self, first: int, last: int) -> list[Edit]:
        days = self._days
        begin, end = days[max(first, 0)], days[min(last, len(days) - 1)]
        known = [x.date for x in self._holdings]
        around = self._holdings[max(bisect_left(known, begin) - 1, 0) : bisect_left(known, end) + 1]
        held = {id for holdings in around for id in holdings.shares}
        # An ordinary dividend that the index passes by cannot be missed or misdated.
        acted_on = self.current.acted_on(begin, end)
        return [
            edit
            for edit in edits(self.current.data, begin, end, days, held)
            if edit.kind == "reclassification"
            or not edit.is_routine
            or any(getattr(x, "id", None) in acted_on for x in edit.old)
        ]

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

    def _trials(self, n: int, horizon: int, wanted: Sequence[Edit]) -> Iterator[_Trial]:
        """A trial of each edit, while the effort lasts."""
        if not wanted or self._effort_left < _SET_UP:
            return
        compared = self._judge.days[: horizon + 1]
        data, valid = narrowed(self.current, wanted, compared, n)
        floor = max(0, self._effort_left - _EFFORT)
        for edit in wanted:
            effort = _SET_UP + max(0, self._place(n) - bisect_left(self._days, edit.since))
            if self._effort_left - effort >= floor:
                self._effort_left -= effort
                trial = self._edited(edit, data)
                unsettled = valid < horizon and self._holds_until(trial, n, valid) == valid
                yield self._edited(edit, self.current.data) if unsettled else trial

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
        if abs(after) > self._judge.noise:
            return abs(after) <= abs(before) / 4
        matches = self._judge.matches(n, track.level(self._judge.days[n]))
        return matches or abs(after) <= abs(before) / 2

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
