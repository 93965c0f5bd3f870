"""The evidence of a verification as plain values: the JSON report, and the source of the page."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence

from attrs import asdict

from indexspec.audit.document import Passage
from indexspec.audit.document.text import verdict
from indexspec.audit.functions import functions_of
from indexspec.audit.reports.findings import (
    distinct_fixtures,
    findings,
    guideline_clauses,
    reasons,
    tally,
)
from indexspec.audit.runner import FixtureResult
from indexspec.audit.scenarios import SCENARIOS
from indexspec.audit.verification import ClauseResult, ClauseStatus, Verification, overall
from indexspec.files.specs import load_spec
from indexspec.model.codec import Json, to_plain
from indexspec.model.version import VERSION

FORMAT = 1
NOTICE = (
    "A published fixture holds numbers printed in the guideline. A derived fixture is "
    "model-labelled: a language model worked it out from the text, and its derivation shows the "
    "arithmetic. Clauses are paraphrased, and the guideline's own text prevails. No index owner, "
    "administrator or calculation agent endorses this software or this report."
)
_WORST_FIRST: tuple[ClauseStatus, ...] = (
    *("failed", "unverified", "departs", "unsupported", "partial"),
    *("passed", "input", "informational"),
)


def evidence(verifications: Sequence[Verification]) -> Json:
    """Every clause, function, fixture and reading. It holds no time, so it can be compared."""
    return to_plain(
        {
            "format": FORMAT,
            "version": VERSION,
            "status": overall(verifications),
            "reasons": reasons(verifications),
            "notice": NOTICE,
            "counts": _counts(verifications),
            "guidelines": [_guideline(one) for one in verifications],
        }
    )


def _counts(verifications: Sequence[Verification]) -> Mapping[str, object]:
    fixtures = distinct_fixtures(verifications)
    return {
        "clauses": tally(x for one in verifications for x in guideline_clauses(one)),
        "fixtures": tally(fixtures),
        "origins": {
            origin: tally(x for x in fixtures if x.fixture.origin == origin)
            for origin in dict.fromkeys(x.fixture.origin for x in fixtures)
        },
    }


def _guideline(verification: Verification) -> Mapping[str, object]:
    register = verification.register
    return {
        "index": register.guideline,
        "title": register.title,
        "version": register.version,
        "engine": verification.runner or None,
        "status": verification.status,
        "counts": _counts([verification]),
        "findings": [finding._asdict() for finding in findings(verification)],
        "departures": [asdict(x) | {"choice": x.is_choice} for x in verification.departures],
        "document": _document(verification),
        "digests": verification.digests,
        "problems": verification.problems,
        "spec": load_spec(register.guideline),
        "clauses": [_clause(result) for result in verification.clauses],
        "readings": register.readings,
        "fixtures": [_fixture(result, not verification.runner) for result in verification.fixtures],
    }


def _document(verification: Verification) -> Mapping[str, object] | None:
    if (check := verification.document) is None:
        return None
    statuses = {result.clause.id: result.status for result in verification.clauses}
    passages = [
        asdict(passage) | {"result": _passage_result(passage, statuses)}
        for passage in (() if check.is_other_document else check.passages)
    ]
    return {
        "file": check.file,
        "passed": check.passed,
        "verdict": verdict(check),
        "ignored": check.ignored,
        "passages": passages,
    }


def _passage_result(passage: Passage, statuses: Mapping[str, ClauseStatus]) -> str:
    """A rule is as good as the worst of its clauses."""
    if passage.status != "same":
        return passage.status
    found = {statuses.get(id, "unverified") for id in passage.clauses}
    return "no rule" if passage.reason else next(x for x in _WORST_FIRST if x in found)


def _clause(result: ClauseResult) -> Mapping[str, object]:
    clause = result.clause
    # The guideline's own numbers first, then single calls, which are the quickest to check.
    fixtures = sorted(
        (one.fixture for one in result.fixtures),
        key=lambda fixture: (fixture.origin != "published", fixture.call in SCENARIOS),
    )
    return {
        "id": clause.id,
        "section": clause.section,
        "kind": clause.kind,
        "text": clause.text,
        "note": clause.note,
        "status": result.status,
        "functions": [_function(function) for function in functions_of(clause.id)],
        "fixtures": [fixture.id for fixture in fixtures],
        "counts": tally(result.fixtures),
    }


@functools.cache
def _function(function: Callable[..., object]) -> Mapping[str, object]:
    try:
        lines, first = inspect.getsourcelines(function)
    except OSError:  # installed as bytecode only
        lines, first = [], 0
    return {
        "name": function.__name__,
        "module": function.__module__,
        "line": first,
        "formula": inspect.getdoc(function) or "",
        "source": "".join(lines),
    }


def _fixture(result: FixtureResult, own: bool) -> Mapping[str, object]:
    fixture = result.fixture
    worded = own and fixture.message  # another engine words its errors as it likes
    error = {"error": fixture.error} | ({"message": fixture.message} if worded else {})
    in_part = fixture.call in SCENARIOS and not fixture.error
    return {
        "id": fixture.id,
        "origin": fixture.origin,
        "clauses": fixture.clauses,
        "readings": fixture.readings,
        "derivation": fixture.derivation,
        "call": fixture.call,
        "spec": fixture.spec,
        "input": fixture.input,
        "expected": error if fixture.error else fixture.expected,
        "actual": _asserted(fixture.expected, result.actual) if in_part else result.actual,
        "intermediates": {
            "expected": fixture.intermediates,
            "actual": result.intermediates,
        },
        "status": result.status,
        "problems": result.problems,
    }


def _asserted(expected: object, actual: object, depth: int = 2) -> object:
    """A scenario gives every figure of every day; keep the members and days that are asserted."""
    if not depth or not isinstance(expected, Mapping) or not isinstance(actual, Mapping):
        return actual
    kept = {
        key: _asserted(item, actual[key], depth - 1)
        for key, item in expected.items()
        if key in actual
    }
    by_date = all(key[:4].isdigit() and key[4:5] == "-" for key in expected)
    return kept if kept and (depth == 2 or by_date) else actual
