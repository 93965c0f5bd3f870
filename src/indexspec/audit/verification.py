"""Verifying a guideline clause by clause: register, functions and fixtures against each other."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

from attrs import evolve, frozen

from indexspec.audit.departures import CHOICES, Departure, departures
from indexspec.audit.document import DocumentCheck, check_document
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.functions import clause_functions, functions_of
from indexspec.audit.own_fixtures import own_fixtures
from indexspec.audit.runner import FixtureResult, run_fixture
from indexspec.audit.scenarios import SCENARIOS
from indexspec.files.specs import changed_spec, index_names, load_register, load_spec
from indexspec.model.clause import cited_clauses
from indexspec.model.errors import InputError
from indexspec.model.fields import checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.register import Clause, Register
from indexspec.model.spec import Spec

Status = Literal["passed", "failed", "partial", "unsupported"]
ClauseStatus = Literal[
    "passed", "failed", "unverified", "departs", "partial", "unsupported", "input", "informational"
]


@frozen(kw_only=True)
class ClauseResult:
    """One clause with its evidence. `input` marks a decision with nothing to calculate."""

    clause: Clause
    status: ClauseStatus
    functions: tuple[str, ...]
    fixtures: tuple[FixtureResult, ...]


@frozen(kw_only=True, field_transformer=checked)
class Verification:
    """All clauses of one guideline. `problems` lists where register, code and fixtures disagree."""

    register: Register
    clauses: tuple[ClauseResult, ...]
    fixtures: tuple[FixtureResult, ...]
    problems: tuple[str, ...]
    runner: str = ""
    """The other engine whose results these are; empty for this library."""
    departures: tuple[Departure, ...] = ()
    """Where a spec file differs from the built-in spec."""
    document: DocumentCheck | None = None
    digests: Mapping[str, str] = FrozenMap()
    """The SHA-256 of the spec file and of the document, by the name of the file."""

    @property
    def status(self) -> Status:
        """`partial` if another engine left something unanswered and nothing is wrong."""
        answers = {result.status for result in self.fixtures}
        if (
            not answers
            or "failed" in answers
            or self.problems
            or any(result.status == "unverified" for result in self.clauses)
            or not all(departure.is_choice for departure in self.departures)
            or (self.document and not self.document.passed)
        ):
            return "failed"
        if answers == {"unsupported"}:
            return "unsupported"
        return "partial" if self.runner and answers != {"passed"} else "passed"

    @property
    def passed(self) -> bool:
        """Whether no fixture failed, and every clause, parameter and passage is accounted for."""
        return self.status == "passed"


def verify(
    index: str | PathLike[str],
    *,
    runner: Callable[[Fixture], FixtureResult] = run_fixture,
    fixtures: str | PathLike[str] | None = None,
    document: str | PathLike[str] | None = None,
) -> Verification:
    """Run every fixture of an index, against this library unless another `runner` is given.

    `fixtures` is a folder of your own cases, and `document` your copy of the guideline.
    """
    register = load_register(index)
    is_built_in = isinstance(index, str) and index in index_names()
    built_in = load_spec(register.guideline)
    spec = built_in if is_built_in else load_spec(index)
    copy = None if document is None else check_document(register.guideline, document)
    files = [Path(x) for x in (None if is_built_in else index, document) if x is not None]
    golden = load_fixtures(register.guideline)
    cases = (*golden, *(() if fixtures is None else own_fixtures(Path(fixtures), spec)))
    results = tuple(map(runner, cases))
    engine = "" if runner is run_fixture else getattr(runner, "__qualname__", str(runner))
    clauses = [_clause_result(clause, results, bool(engine)) for clause in register.clauses]
    changed = departures(built_in, spec)
    if not all(departure.is_choice for departure in changed):
        moved = set(_moved_clauses(golden, built_in, spec))
        clauses = [_departing(x) if x.clause.id in moved else x for x in clauses]
    return Verification(
        register=register,
        clauses=tuple(clauses),
        fixtures=results,
        problems=tuple(_disagreements(register, cases)),
        runner=engine,
        departures=changed,
        document=copy and evolve(copy, file=Path(copy.file).name),  # a report holds no path
        digests={x.name: hashlib.sha256(x.read_bytes()).hexdigest() for x in files if x.is_file()},
    )


def overall(verifications: Sequence[Verification]) -> Status:
    """The outcome of a whole run. A guideline that an engine declines makes it partial."""
    found = {one.status for one in verifications}
    if "failed" in found or not found:
        return "failed"
    return found.pop() if len(found) == 1 else "partial"


def _clause_result(clause: Clause, results: Sequence[FixtureResult], foreign: bool) -> ClauseResult:
    functions = tuple(function.__name__ for function in functions_of(clause.id))
    own = tuple(result for result in results if clause.id in result.fixture.clauses)
    passed = [result for result in own if result.status == "passed"]
    status: ClauseStatus
    if any(result.status == "failed" for result in own):
        status = "failed"
    elif not functions and clause.kind != "calculated":
        status = "input" if clause.kind == "determined" else "informational"
    elif own and all(result.status == "unsupported" for result in own):
        status = "unsupported"
    elif foreign and len(passed) < len(own):
        status = "partial"
    elif functions and all(any(name in one.functions for one in passed) for name in functions):
        status = "passed"
    else:
        status = "unverified"
    return ClauseResult(clause=clause, status=status, functions=functions, fixtures=own)


def _moved_clauses(fixtures: Sequence[Fixture], built_in: Spec, spec: Spec) -> Iterator[str]:
    """The clauses whose own functions give something else under a spec's parameters."""
    choices = {name: getattr(built_in, name) for name in CHOICES if hasattr(built_in, name)}
    spec = evolve(spec, **choices)
    for fixture in (one for one in fixtures if one.call not in SCENARIOS):
        try:
            varied = changed_spec(spec, fixture.spec)
        except InputError:  # the fixture's changes do not fit this spec
            continue
        if run_fixture(fixture, varied).status == "failed":
            yield from fixture.clauses


def _departing(result: ClauseResult) -> ClauseResult:
    is_faulty = result.status in ("failed", "unverified")
    return result if is_faulty else evolve(result, status="departs")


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
