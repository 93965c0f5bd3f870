"""A verification as the command prints it: a table, notes on what is amiss, and the verdict."""

from collections.abc import Iterator, Sequence

from indexspec.audit.plaintext import printable
from indexspec.audit.reports.findings import (
    distinct_fixtures,
    findings,
    fixtures_passed,
    guideline_clauses,
    reasons,
    tally,
)
from indexspec.audit.reports.rendering import visible
from indexspec.audit.verification import ClauseResult, Verification, overall
from indexspec.files.results import Table
from indexspec.model.display import counted, some

_ANSWERS = ("passed", "failed", "unsupported")
_MOST_NOTES = 8
_LONGEST_NOTE = 240


def clause_table(outcomes: Sequence[Verification]) -> Table:
    """A row for each clause. Other findings follow, if there are any, and add a column `detail`."""
    foreign = any(outcome.runner for outcome in outcomes)
    evidence = _ANSWERS if foreign else ("function", "fixtures")
    columns = ("clause", "kind", *evidence, "result")
    rows = [_row(result, foreign) for outcome in outcomes for result in outcome.clauses]
    blank = (0, 0, 0) if foreign else ("", 0)
    others = [
        (one.id, one.kind, *blank, one.result, one.detail)
        for outcome in outcomes
        for one in findings(outcome)
    ]
    if not others:
        return Table(columns, rows)
    return Table((*columns, "detail"), [*((*row, "") for row in rows), *others])


def _row(result: ClauseResult, foreign: bool) -> tuple[object, ...]:
    counts = dict(tally(result.fixtures))
    counts["unsupported"] = counts.get("unsupported", 0) + counts.get("partial", 0)
    own = (" ".join(result.functions), len(result.fixtures))
    evidence = tuple(counts.get(answer, 0) for answer in _ANSWERS) if foreign else own
    return (result.clause.id, result.clause.kind, *evidence, result.status)


def totals_table(outcomes: Sequence[Verification]) -> Table:
    """A row for each guideline, with the number of its clauses of each result."""
    counts = [tally(guideline_clauses(outcome)) for outcome in outcomes]
    statuses = sorted({x for one in counts for x in one}, key=lambda x: (x != "passed", x))
    rows = [
        (
            one.register.guideline,
            sum(found.values()),
            *(found.get(x, 0) for x in statuses),
            one.status,
        )
        for one, found in zip(outcomes, counts, strict=True)
    ]
    return Table(("guideline", "clauses", *statuses, "result"), rows)


def notes(outcomes: Sequence[Verification], *, is_brief: bool) -> Iterator[str]:
    """What is amiss in each guideline, and its totals."""
    for outcome in outcomes:
        yield from _kept(list(_amiss(outcome, is_brief)), is_brief)
        for finding in findings(outcome):
            if finding.kind in ("parameter", "document"):
                yield printable(f"{finding.result.upper()} {finding.id}: {finding.detail}")
        if departing := [x.clause.id for x in outcome.clauses if x.status == "departs"]:
            yield f"The parameters change {some(departing, 5 if is_brief else len(departing))}"
        yield _totals(outcome)
    if len(outcomes) > 1:
        yield f"In all, shared ones counted once: {fixtures_passed(distinct_fixtures(outcomes))}"
    if is_brief:
        yield "--all lists every clause; --report FILE.html shows the evidence."


def verdict(outcomes: Sequence[Verification]) -> str:
    """The result, and why it is no pass."""
    why = "; ".join(reasons(outcomes))
    return f"Result: {overall(outcomes)}" + (f" ({why})" if why else "")


def _amiss(outcome: Verification, is_brief: bool) -> Iterator[str]:
    # An engine that cannot start up fails every fixture alike; say so once.
    alike: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for result in sorted(outcome.fixtures, key=lambda result: result.status):
        alike.setdefault((result.status, result.problems), []).append(result.fixture.id)
    for (status, problems), (first, *others) in alike.items():
        where = f"{first} and {len(others)} more" if others else first
        shown = [f"{problems[0]}, among others"] if is_brief and problems[1:] else problems
        yield from (f"{status.upper()} {where}: {problem}" for problem in shown)
    yield from (f"UNVERIFIED {x.clause.id}" for x in outcome.clauses if x.status == "unverified")
    yield from (f"INCONSISTENT {problem}" for problem in outcome.problems)
    yield from (f"{x.result.upper()} {x.detail}" for x in findings(outcome) if x.kind == "passage")


def _kept(lines: Sequence[str], is_brief: bool) -> Iterator[str]:
    for line in lines[: _MOST_NOTES if is_brief else None]:
        cut = f"{line[:_LONGEST_NOTE]}..." if is_brief and len(line) > _LONGEST_NOTE else line
        yield visible(cut).replace("\n", "\n  ")  # indented, it cannot pass for a line of ours
    if is_brief and len(lines) > _MOST_NOTES:
        yield f"... and {len(lines) - _MOST_NOTES} more, which --all lists"


def _totals(outcome: Verification) -> str:
    clauses = len(guideline_clauses(outcome))
    ours = len(outcome.clauses) - clauses
    own = [result for result in outcome.fixtures if result.fixture.origin == "own"]
    golden = [result for result in outcome.fixtures if result.fixture.origin != "own"]
    return (
        f"{outcome.register.guideline}: {counted(clauses, 'clause')}"
        + (f" and {counted(ours, 'rule')} of our own" if ours else "")
        + f", {fixtures_passed(golden)}"
        + (f"; {fixtures_passed(own, 'own case')}" if own else "")
    )
