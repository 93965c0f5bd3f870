"""What a check of an engine comes to."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal, TypeAlias

from attrs import field, frozen

from indexspec.audit.conform.levels import Disagreement
from indexspec.audit.plaintext import short_id
from indexspec.model.display import counted
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.register import Clause, Register

_MOST_NAMED = 3

CaseStatus: TypeAlias = Literal["passed", "reading", "failed", "unanswered", "skipped"]
ClauseStatus: TypeAlias = Literal[
    "passed", "reading", "failed", "suspect", "blocked", "unanswered", "untested"
]


@frozen(kw_only=True)
class CaseResult:
    """How a case fared.

    With the status `reading` it passes under the readings that were found. It is `skipped` if the
    library itself gives no levels, and `problem` then says why, as it does for an `unanswered` one.
    `saved` is the folder that shows its disagreement.
    """

    name: str
    clauses: tuple[str, ...] = ()
    status: CaseStatus
    disagreement: Disagreement | None = None
    problem: str = ""
    saved: str = ""

    def __str__(self) -> str:
        return f"{self.name}: {self.disagreement or self.problem or self.status}"


@frozen(kw_only=True)
class Fault:
    """Failed cases with one likely cause, the plainest first.

    It is taken to lie in one of the `clauses`, of which the likeliest comes first.
    """

    clauses: tuple[str, ...]
    cases: tuple[str, ...]


@frozen(kw_only=True)
class ClauseOutcome:
    """A `suspect` shares the blame for a fault; a `blocked` clause fails for another's fault."""

    clause: Clause
    status: ClauseStatus
    cases: tuple[str, ...]
    detail: str = ""


@frozen(kw_only=True)
class Conformance:
    """An engine's levels against ours. `str()` is the report for reading.

    `given` are the readings that were set, and `readings` the others that the engine was found to
    take. `left_out` counts the shipped cases that were not asked for.
    """

    register: Register = field(repr=False)
    engine: str
    cases: tuple[CaseResult, ...] = field(repr=False)
    faults: tuple[Fault, ...] = ()
    given: Mapping[str, str] = FrozenMap()
    readings: Mapping[str, str] = FrozenMap()
    left_out: int = 0

    @property
    def counts(self) -> Counter[str]:
        """The number of cases of each status."""
        return Counter(case.status for case in self.cases)

    @property
    def passed(self) -> bool:
        """Whether the engine gave our levels in every case that was run."""
        return self.counts.keys() - {"skipped"} == {"passed"}

    @property
    def is_partial(self) -> bool:
        """Whether some cases were not asked for, or were skipped."""
        return bool(self.left_out or self.counts["skipped"])

    @property
    def clauses(self) -> tuple[ClauseOutcome, ...]:
        """The outcome of each clause that is more than information."""
        rules = (clause for clause in self.register.clauses if clause.kind != "informational")
        return tuple(map(self._outcome, rules))

    def case(self, name: str) -> CaseResult:
        """The result of the case of that name."""
        return {case.name: case for case in self.cases}[name]

    def __str__(self) -> str:
        from indexspec.audit.conform.text import conformance_text  # which imports this module

        return conformance_text(self)

    def _outcome(self, clause: Clause) -> ClauseOutcome:
        own = [case for case in self.cases if case.clauses[:1] == (clause.id,)]
        status, detail = self._judged(clause.id, own)
        names = tuple(case.name for case in own)
        return ClauseOutcome(clause=clause, status=status, cases=names, detail=detail)

    def _judged(self, id: str, own: list[CaseResult]) -> tuple[ClauseStatus, str]:
        for fault in self.faults:
            if id in fault.clauses:
                return "suspect" if fault.clauses[1:] else "failed", str(self.case(fault.cases[0]))
        switches = {reading.switch for reading in self.register.readings if reading.clause == id}
        if taken := {key: value for key, value in self.readings.items() if key in switches}:
            return "reading", f"passes under {settings(taken)}"
        for case in own:
            if case.status == "unanswered":
                return "unanswered", str(case)
        for fault in self.faults:
            if any(case.name in fault.cases for case in own):
                return "blocked", f"its case fails for a fault in {causes(fault)}"
        return "passed" if any(case.status != "skipped" for case in own) else "untested", ""


def settings(readings: Mapping[str, str], prefix: str = "") -> str:
    """Readings as `--reading` takes them."""
    return " ".join(f"{prefix}{key}={value}" for key, value in readings.items())


def causes(fault: Fault) -> str:
    """A fault's likeliest clauses, without their index."""
    named, rest = [*map(short_id, fault.clauses[:_MOST_NAMED])], fault.clauses[_MOST_NAMED:]
    named += [counted(len(rest), "other clause")] if rest else []
    return " or ".join(named) or "no clause in particular"
