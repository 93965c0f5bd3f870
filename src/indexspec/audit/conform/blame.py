"""From the cases that fail to the clauses at fault.

A case runs many clauses, so its failure alone says little. But a fault fails a telling set of
cases on telling days, and such footprints are known from planted faults. The clauses whose
footprints make the failures likeliest are named, and what they leave is explained in the same way.
"""

import datetime
import functools
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import fmean

from attrs import evolve, frozen

from indexspec.audit.conform.cases import Case, Footprint
from indexspec.audit.conform.results import Fault
from indexspec.engine.loop import bind, calculate, steps
from indexspec.model.clause import exact, tracing
from indexspec.model.results import Event

# The chance that a fault fails a case: if a like fault did; if another in its clause did, or the
# case was made for that; if the case only runs the clause; and for some other reason.
_ALIKE, _RELATED, _RUN, _OTHERWISE = 0.9, 0.3, 0.04, 0.01
# How much less a failure says if the clause was never seen to fail the case on that day.
_OTHER_DAY = 0.2
# Odds, as logarithms: for a clause whose own case fails, and those that a further fault needs.
_OWN, _FURTHER = 1.5, 5.3
# Cases overlap, so odds overstate. A clause is named with the best if it comes this near to it.
_SHARE, _MARGIN = 0.8, 1.4


@frozen
class Failure:
    """A case, and the day of its first disagreement."""

    case: Case
    day: datetime.date

    @functools.cached_property
    @exact
    def ran(self) -> frozenset[str]:
        """The clauses that are calculated up to that day."""
        with tracing() as trace:
            list(steps(bind(self.case.spec, self.case.data), self.day))
        return frozenset(id for outer in trace for call in outer.walk() for id in call.clauses)

    def suspects(self) -> tuple[str, ...]:
        """The clauses that the case was made for, or else those of the latest events."""
        result = calculate(bind(self.case.spec, self.case.data), self.day)
        # A change at one close shows in the next level.
        since = max((x.date for x in result.levels if x.date < self.day), default=self.day)
        recent = [change for change in result.changes if change.date >= since]
        events = [x for x in recent if x.date == self.day and isinstance(x, Event)] or recent
        return self.case.clauses or tuple(dict.fromkeys(event.clause for event in events))


class _Suspect:
    """Clauses that one function calculates, with all that faults in it were seen to do."""

    def __init__(self, footprints: Sequence[Footprint], cases: Iterable[Case]) -> None:
        self.clauses = footprints[0].clauses
        self._footprints = [x.days.keys() for x in footprints]
        self._days = {item for x in footprints for item in x.days.items()}
        self._seen = {name for name, _ in self._days}
        self._own = {x.name for x in cases if _is_for(x, self.clauses)}
        self.reach = self._seen | self._own

    def chance(self, name: str, failure: Failure, like: Collection[str] = ()) -> float:
        """That a fault here, with a footprint `like` this, fails a case on that day."""
        if name not in self.reach:
            return _RUN if failure.ran.intersection(self.clauses) else _OTHERWISE
        is_odd = name in self._seen and (name, failure.day) not in self._days
        return (_ALIKE if name in like else _RELATED) * (_OTHER_DAY if is_odd else 1)

    def odds(
        self, left: Mapping[str, Failure], otherwise: Mapping[str, float], passed: Collection[str]
    ) -> float:
        """How much likelier than `otherwise` a fault here makes the results, as a logarithm."""

        def under(like: Collection[str]) -> float:
            failing = (max(self.chance(x, left[x], like) / otherwise[x], 1) for x in left)
            passing = (1 - (_ALIKE if x in like else _RELATED) for x in self.reach if x in passed)
            return math.fsum(map(math.log, (*failing, *passing)))

        each = [under(like) for like in (*self._footprints, ())]
        if own := self._own & left.keys():
            # A threshold that is slightly off fails no cases but those made for its clause.
            gain = math.fsum(math.log(max(_RELATED / otherwise[x], 1)) for x in own)
            each.append(gain + len(self._own.intersection(passed)) * math.log(1 - _RELATED))
        mean = max(each) + math.log(fmean(math.exp(x - max(each)) for x in each))
        return mean + _OWN * bool(own)


def faults_behind(
    failures: Mapping[str, Failure], passed: Mapping[str, Case], known: Iterable[Footprint]
) -> list[Fault]:
    """The faults that account for the failures, the best supported first. Cases go by name."""
    cases, alike = [*passed.values(), *(x.case for x in failures.values())], defaultdict(list)
    for footprint in known:
        alike[footprint.clauses].append(footprint)
    suspects = [_Suspect(footprints, cases) for footprints in alike.values()]
    left = {name: x for name, x in failures.items() if any(name in one.reach for one in suspects)}
    otherwise, faults = dict.fromkeys(left, _OTHERWISE), list[Fault]()
    while left:
        odds = {x: x.odds(left, otherwise, passed) for x in suspects if x.reach & left.keys()}
        best = max(odds, key=odds.__getitem__)
        if faults and odds[best] < _FURTHER:
            break
        close = [x for x in odds if odds[x] >= min(odds[best], _SHARE * odds[best]) - _MARGIN]
        close.sort(key=odds.__getitem__, reverse=True)
        faults.append(_fault(close, {x: left.pop(x) for x in sorted(best.reach & left.keys())}))
        otherwise = {x: max(otherwise[x], best.chance(x, left[x])) for x in left}
    for name, failure in failures.items():
        if not any(name in fault.cases for fault in faults):
            faults = _with(faults, failure)
    return faults


def _fault(suspects: Sequence[_Suspect], failures: Mapping[str, Failure]) -> Fault:
    """Of the suspects' clauses, those whose own cases fail come into question first."""
    cited = dict.fromkeys(id for suspect in suspects for id in suspect.clauses)
    clauses = [id for id in cited if any(_is_for(x.case, [id]) for x in failures.values())]

    def plainness(name: str) -> tuple[bool, int]:
        case = failures[name].case
        return not _is_for(case, clauses), sum(map(len, case.tables.values()))

    return Fault(clauses=tuple(clauses or cited), cases=tuple(sorted(failures, key=plainness)))


def _with(faults: list[Fault], failure: Failure) -> list[Fault]:
    """A case that is left over joins a fault in a clause that it ran, or has its own."""
    name = failure.case.name
    found = next((x for x in faults if failure.ran.intersection(x.clauses)), None)
    if found is None:
        return [*faults, Fault(clauses=failure.suspects(), cases=(name,))]
    return [evolve(x, cases=(*x.cases, name)) if x is found else x for x in faults]


def _is_for(case: Case, clauses: Collection[str]) -> bool:
    return any(id in clauses for id in case.clauses[:1])
