"""Verifying a guideline clause by clause: register, functions and fixtures against each other."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

from attrs import frozen

from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.functions import clause_functions, functions_of
from indexspec.audit.runner import FixtureResult, run_fixture
from indexspec.files.specs import load_register
from indexspec.model.clause import cited_clauses
from indexspec.model.register import Clause, Register

ClauseStatus = Literal["passed", "failed", "unverified", "unsupported", "input", "informational"]


@frozen(kw_only=True)
class ClauseResult:
    """One clause with its evidence. `input` marks a decision with nothing to calculate."""

    clause: Clause
    status: ClauseStatus
    functions: tuple[str, ...]
    fixtures: tuple[FixtureResult, ...]


@frozen(kw_only=True)
class Verification:
    """All clauses of one guideline. `problems` lists where register, code and fixtures disagree."""

    register: Register
    clauses: tuple[ClauseResult, ...]
    fixtures: tuple[FixtureResult, ...]
    problems: tuple[str, ...]
    runner: str = ""
    """The other engine whose results these are; empty for this library."""

    @property
    def passed(self) -> bool:
        """Whether no fixture failed and every clause is accounted for."""
        bad = any(result.status in ("failed", "unverified") for result in self.clauses)
        any_ran = any(result.status == "passed" for result in self.fixtures)
        return any_ran and not bad and not self.problems


def verify(index: str, *, runner: Callable[[Fixture], FixtureResult] = run_fixture) -> Verification:
    """Run every fixture of an index, against this library unless another `runner` is given."""
    register = load_register(index)
    fixtures = load_fixtures(register.guideline)
    results = tuple(map(runner, fixtures))
    return Verification(
        register=register,
        clauses=tuple(_clause_result(clause, results) for clause in register.clauses),
        fixtures=results,
        problems=tuple(_disagreements(register, fixtures)),
        runner="" if runner is run_fixture else getattr(runner, "__qualname__", str(runner)),
    )


def _clause_result(clause: Clause, results: Sequence[FixtureResult]) -> ClauseResult:
    functions = tuple(function.__name__ for function in functions_of(clause.id))
    own = tuple(result for result in results if clause.id in result.fixture.clauses)
    passed = [result for result in own if result.status == "passed"]
    status: ClauseStatus
    if any(result.status == "failed" for result in own):
        status = "failed"
    elif not functions and clause.kind != "calculated":
        status = "input" if clause.kind == "determined" else "informational"
    elif own and not passed:
        status = "unsupported"
    elif functions and all(any(name in one.functions for one in passed) for name in functions):
        status = "passed"
    else:
        status = "unverified"
    return ClauseResult(clause=clause, status=status, functions=functions, fixtures=own)


def _disagreements(register: Register, fixtures: Sequence[Fixture]) -> Iterator[str]:
    kinds = {clause.id: clause.kind for clause in register.clauses}
    readings = [reading.id for reading in register.readings]
    clauses = [clause.id for clause in register.clauses]
    for ids in (clauses, readings, [fixture.id for fixture in fixtures]):
        yield from (f"the id {id} is used twice" for id, uses in Counter(ids).items() if uses > 1)
    for name, function in clause_functions(register.guideline).items():
        for id in cited_clauses(function):
            if id.startswith(f"{register.guideline}/") and kinds.get(id) in (None, "informational"):
                yield f"{name} cites {id}, which the register does not list as a rule"
    for fixture in fixtures:
        unknown = {*fixture.clauses} - {*clauses} | {*fixture.readings} - {*readings}
        yield from (f"{fixture.id} names the unknown {id}" for id in sorted(unknown))
    shown = {id for fixture in fixtures for id in fixture.readings}
    for reading in register.readings:
        if reading.clause not in kinds:
            yield f"the reading {reading.id} names the unknown {reading.clause}"
        if reading.id not in shown:
            yield f"no fixture shows the reading {reading.id}"
