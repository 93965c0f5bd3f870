"""What every report of a verification says alike: its findings, its totals and its verdict."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from indexspec.audit.departures import Departure
from indexspec.audit.document import DocumentCheck
from indexspec.audit.document.text import verdict as document_verdict
from indexspec.audit.fixtures import Fixture
from indexspec.audit.functions import clause_functions
from indexspec.audit.plaintext import short_id
from indexspec.audit.reports.values import inline
from indexspec.audit.runner import FixtureResult
from indexspec.audit.verification import ClauseResult, Verification, overall
from indexspec.model.codec import to_plain
from indexspec.model.display import counted

FAULTS = ("failed", "unverified", "departs", "changed", "new", "gone", "moved", "repeated")
_WORST_LAST = ("passed", "partial", "unsupported", "failed")


class Finding(NamedTuple):
    """A result that is not a clause's. `kind` is `parameter`, `document`, `passage` or `own`."""

    id: str
    kind: str
    result: str
    detail: str


def findings(verification: Verification) -> Iterator[Finding]:
    """Each parameter that differs, each passage to review, and each of a team's own cases."""
    index = verification.register.guideline
    for one in verification.departures:
        result = "chosen" if one.is_choice else "departs"
        yield Finding(f"{index}/spec/{one.parameter}", "parameter", result, _departure(one))
    if verification.document:
        yield from _of_document(verification.document)
    for case in (one for one in verification.fixtures if one.fixture.origin == "own"):
        yield Finding(case.fixture.id, "own", case.status, "; ".join(case.problems))


def _departure(one: Departure) -> str:
    given, ours = ("nothing" if x is None else inline(x) for x in (one.given, one.guideline))
    other = "the default is" if one.is_choice else "the guideline has"
    return f"The spec has {given} where {other} {ours}."


def _of_document(check: DocumentCheck) -> Iterator[Finding]:
    id = f"{check.index}/document"
    yield Finding(id, "document", "passed" if check.passed else "failed", document_verdict(check))
    for number, passage in enumerate(() if check.is_other_document else check.passages, 1):
        if passage.status != "same":
            place = f"Line {passage.line}" if passage.page is None else f"Page {passage.page}"
            words = passage.text or "The copy lacks a passage here."
            clauses = ", ".join(short_id(clause) for clause in passage.clauses)
            detail = f"{place}: {words}" + (f" (review {clauses})" if clauses else "")
            yield Finding(f"{id}/{number}", "passage", passage.status, detail)


def guideline_clauses(verification: Verification) -> list[ClauseResult]:
    """Without the rules of kind `reading`, which are this library's and fill gaps in the text."""
    return [result for result in verification.clauses if result.clause.kind != "reading"]


def distinct_fixtures(verifications: Sequence[Verification]) -> list[FixtureResult]:
    """A case that two indices put to one function counts once, with the worse of its results."""
    kept: dict[object, FixtureResult] = {}
    for result in (result for one in verifications for result in one.fixtures):
        case = _case(result.fixture) if len(verifications) > 1 else len(kept)
        kept[case] = max(kept.get(case, result), result, key=lambda x: _WORST_LAST.index(x.status))
    return list(kept.values())


def _case(fixture: Fixture) -> object:
    function = clause_functions(fixture.index).get(fixture.call)
    if function is None or fixture.origin == "own":
        return fixture.id
    given = (fixture.spec, fixture.input, fixture.expected, fixture.error)
    return function, json.dumps(to_plain(given), sort_keys=True)


def tally(results: Iterable[ClauseResult | FixtureResult]) -> Mapping[str, int]:
    """How many there are of each status."""
    return dict(sorted(Counter(result.status for result in results).items()))


def fixtures_passed(results: Sequence[FixtureResult], noun: str = "fixture") -> str:
    """`2 of 3 fixtures passed, 1 unsupported`."""
    counts = tally(results)
    rest = "".join(f", {count} {status}" for status, count in counts.items() if status != "passed")
    return f"{counts.get('passed', 0):,} of {counted(len(results), noun)} passed{rest}"


def reasons(verifications: Sequence[Verification]) -> list[str]:
    """Why the verification did not pass; nothing if it did."""
    results = distinct_fixtures(verifications)
    fixtures, clauses = tally(results), tally(x for one in verifications for x in one.clauses)
    departures = sum(not x.is_choice for one in verifications for x in one.departures)
    inconsistencies = sum(len(one.problems) for one in verifications)
    status, found = overall(verifications), []
    if departures:
        verb = "departs" if departures == 1 else "depart"
        found.append(f"{counted(departures, 'parameter')} {verb} from the guideline")
    if any(one.document and not one.document.passed for one in verifications):
        found.append("the copy of the guideline is not fully accounted for")
    if "failed" in fixtures:
        found.append(f"{counted(fixtures['failed'], 'fixture')} failed")
    if "unverified" in clauses:
        found.append(f"{counted(clauses['unverified'], 'clause')} unverified")
    if inconsistencies:
        found.append("register, code and fixtures disagree")
    if status == "unsupported":
        found.append("the engine supports no fixture, so nothing was verified")
    if status == "partial":
        whole, in_part = fixtures.get("passed", 0), fixtures.get("partial", 0)
        found.append(
            f"no answer is wrong, but of {counted(len(results), 'fixture')} the engine "
            f"answered {whole} in full and {in_part} in part"
        )
    return found
