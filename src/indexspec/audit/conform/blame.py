"""From the cases that fail to the clauses at fault.

A case runs many clauses, so its failure alone says little. But a fault in one clause fails a
telling set of cases, and such footprints are known from mutants. The footprint that fits best names
a clause, which accounts for every case that it can reach; the rest are explained in the same way.
"""

import datetime
import functools
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from attrs import evolve, frozen

from indexspec.audit.conform.cases import Case, Footprint as Footprints
from indexspec.audit.conform.results import Fault
from indexspec.audit.functions import functions_of
from indexspec.engine.loop import bind, calculate
from indexspec.model.clause import tracing
from indexspec.model.results import Event

# A fault that fails so many cases lies in what most cases run, and its footprint is only a sample.
_BROAD = 5


@frozen
class Failure:
    """A case, and the day of its first disagreement."""

    case: Case
    day: datetime.date

    @functools.cached_property
    def ran(self) -> frozenset[str]:
        """The clauses that are calculated up to that day."""
        with tracing() as trace:
            calculate(bind(self.case.spec, self.case.data), self.day)
        return frozenset(id for outer in trace for call in outer.walk() for id in call.clauses)

    def suspects(self) -> tuple[str, ...]:
        """The clauses that the case was made for, or else those of the latest events."""
        result = calculate(bind(self.case.spec, self.case.data), self.day)
        # A change at one close shows in the next level.
        since = max((x.date for x in result.levels if x.date < self.day), default=self.day)
        recent = [change for change in result.changes if change.date >= since]
        events = [x for x in recent if x.date == self.day and isinstance(x, Event)] or recent
        return self.case.clauses or tuple(dict.fromkeys(event.clause for event in events))


class _Suspicion(NamedTuple):
    """How well a clause explains some `cases`: the higher its `fit`, the better."""

    fit: tuple[float, float]
    clause: str
    cases: frozenset[str]


def faults_behind(
    failures: Mapping[str, Failure], passed: Collection[str], known: Footprints
) -> list[Fault]:
    """The faults that account for the failures, the best supported first. Cases go by name."""
    reach = {clause: frozenset[str]().union(*footprints) for clause, footprints in known.items()}
    left = set(failures) & frozenset[str]().union(*reach.values())
    faults = []
    while suspicions := list(_suspicions(failures, left, set(passed), known, reach)):
        best = max(suspicions, key=lambda one: one.fit)
        clauses = {x.clause for x in suspicions if (x.fit, x.cases) == (best.fit, best.cases)}
        explained = best.cases | (left & reach[best.clause])
        if len(best.cases) >= _BROAD:
            clauses |= {x for x in known if {*functions_of(best.clause)} <= {*functions_of(x)}}
            explained |= {name for name in left - explained if clauses & failures[name].ran}
        faults.append(_fault(tuple(x for x in known if x in clauses), explained, failures))
        left -= explained
    for name, failure in failures.items():
        if not any(name in fault.cases for fault in faults):
            faults = _with(faults, failure)
    return faults


def _suspicions(
    failures: Mapping[str, Failure],
    left: set[str],
    passed: set[str],
    known: Footprints,
    reach: Mapping[str, frozenset[str]],
) -> Iterator[_Suspicion]:
    def fit(cases: frozenset[str]) -> float:
        # Squared, the share that fails keeps one broad clause from standing for several small ones.
        failing = len(cases & failures.keys())
        return failing and len(cases & left) * (failing / (failing + len(cases & passed))) ** 2

    at_start = all(failures[name].day == failures[name].case.spec.start for name in left)
    for clause, footprints in known.items():
        own = [frozenset([x]) for x in sorted(left) if failures[x].case.clauses[:1] == (clause,)]
        for cases in (*(x for x in footprints if (AT_START in x) == at_start), *own):
            if fit(cases) >= 1:
                yield _Suspicion((fit(cases), fit(reach[clause])), clause, cases & left)


def _fault(
    clauses: tuple[str, ...], names: Collection[str], failures: Mapping[str, Failure]
) -> Fault:
    def plainness(name: str) -> tuple[bool, int, str]:
        case = failures[name].case
        is_own = any(id in clauses for id in case.clauses[:1])
        return not is_own, sum(map(len, case.tables.values())), name

    return Fault(clauses=clauses, cases=tuple(sorted(names, key=plainness)))


def _with(faults: list[Fault], failure: Failure) -> list[Fault]:
    """A case outside all footprints joins a fault in a clause that it ran, or has its own."""
    name = failure.case.name
    found = next((x for x in faults if failure.ran.intersection(x.clauses)), None)
    if found is None:
        return [*faults, Fault(clauses=failure.suspects(), cases=(name,))]
    return [evolve(x, cases=(*x.cases, name)) if x is found else x for x in faults]
