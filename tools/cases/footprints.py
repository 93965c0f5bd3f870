"""Which of the shipped cases a fault fails, and on which day."""

import datetime
import inspect
import math
import signal
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FunctionType
from typing import NamedTuple

from mutation.mutants import Mutant, mutants_of
from mutation.shortcuts import shortened

from cases.planted import planted_faults
from cases.trying import Fault, data_of, distorting
from indexspec.audit.conform import Case
from indexspec.audit.conform.levels import first_disagreement, our_levels
from indexspec.audit.functions import clause_functions
from indexspec.audit.generated.dice import Dice
from indexspec.model.clause import Call, cited_clauses, exact, tracing

_SECONDS = 2


class Outcome(NamedTuple):
    """The day on which each failed case first differs, and the cases that end in an error."""

    failed: dict[str, datetime.date]
    unanswered: list[str]


class Tracer:
    """The cases with their levels and with every call of a clause that gave them."""

    def __init__(self, index: str, cases: Sequence[Case]) -> None:
        self.index, self.cases, self.levels = index, cases, {}
        self._calls: dict[str, dict[str, list[Call]]] = defaultdict(lambda: defaultdict(list))
        for case in cases:
            with tracing() as trace:
                self.levels[case.name] = our_levels(case.spec, case.data)
            for call in (x for outer in trace for x in outer.walk() if x.clauses):
                self._calls[call.function][case.name].append(call)

    def functions(self) -> Iterator[tuple[FunctionType, list[str]]]:
        """Each clause function that a case runs, with the clauses that it cites."""
        for name, function in clause_functions(self.index).items():
            ids = [x for x in cited_clauses(function) if x.startswith(f"{self.index}/")]
            if name in self._calls:
                yield inspect.unwrap(function), ids

    def outcome(self, fault: Fault, errors: float = 3) -> Outcome:
        """A fault that ends so many more cases in an error than it fails is given up as a crash."""
        found = Outcome({}, [])
        with ExitStack() as faulty:
            if isinstance(fault, Mutant):
                faulty.enter_context(fault.in_place())
                tried = [x for x in self.cases if self._may_differ(fault.function, x)]
            else:
                tried = [other for x in self.cases if (other := fault(x)) is not x]
            # A trace makes fast paths give way to the clauses.
            faulty.enter_context(shortened("", self.index))
            faulty.enter_context(tracing())
            for case in tried:
                try:
                    with _in_time():
                        levels = our_levels(case.spec, data := data_of(case))
                        first = first_disagreement(case.spec, data, self.levels[case.name], levels)
                except Exception:
                    found.unanswered.append(case.name)
                    if len(found.unanswered) > errors + len(found.failed):
                        return Outcome({}, found.unanswered)
                else:
                    found.failed.update({case.name: first.date} if first else {})
        return found

    @exact
    def _may_differ(self, function: FunctionType, case: Case) -> bool:
        """A clause is pure, so a case is as it was if each of its calls has the same result."""
        if function.__name__ not in self._calls:
            return "filings.csv" in case.tables  # the analysis of text runs as a folder is read
        try:
            with _in_time():
                calls = self._calls[function.__name__].get(case.name, ())
                return any(function(**call.inputs) != call.result for call in calls)
        except Exception:
            return True


@contextmanager
def _in_time() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def halves(function: FunctionType) -> tuple[list[Mutant], list[Mutant]]:
    """A function's mutants in two halves: to take footprints from, and to measure on."""
    mutants = Dice("footprints", function.__name__).shuffled(mutants_of(function, {}))
    return mutants[::2], mutants[1::2]


def footprints(tracer: Tracer, most: int) -> Iterator[tuple[list[str], Outcome]]:
    """The outcomes of the planted faults, and of up to `most` mutants of each function."""
    for name, fault in planted_faults(tracer.index).items():
        yield [f"{tracer.index}/{name.partition('_')[0]}"], tracer.outcome(fault, math.inf)
    for function, ids in tracer.functions():
        # Each case that fails takes a run, so a function that fails most of them gets fewer,
        # but two at least.
        left = most * 12
        for mutant in (*distorting(function), *halves(function)[0]):
            if left > 0 and (outcome := tracer.outcome(mutant)).failed:
                left -= min(max(len(outcome.failed), 12), most * 12 - 1)
                yield ids, outcome
