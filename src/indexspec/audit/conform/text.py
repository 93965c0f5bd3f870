"""A conformance in words."""

from collections import Counter
from collections.abc import Iterator

from indexspec.audit.conform.results import Conformance, Fault, causes, settings
from indexspec.audit.plaintext import columns, paragraph, short_id
from indexspec.model.display import counted, some

_MOST_PROBLEMS = 5
_WORDS = {
    "passed": "passed",
    "reading": "under other readings",
    "failed": "failed",
    "unanswered": "unanswered",
    "skipped": "skipped",
}


def conformance_text(found: Conformance) -> str:
    """The clauses, then what is wrong, and last the verdict."""
    tested = [one for one in found.clauses if one.status != "untested"]
    rows = [(short_id(x.clause.id), len(x.cases), x.status) for x in tested]
    parts = [
        columns("clause|>cases|result", rows),
        *(list(_fault_lines(found, fault)) for fault in found.faults),
        *(paragraph(text, hang=2) for text in notes(found)),
        [verdict(found)],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _fault_lines(found: Conformance, fault: Fault) -> Iterator[str]:
    yield from paragraph(f"FAULT in {causes(fault)}", hang=2)
    for text in fault_sentences(found, fault):
        yield from paragraph(text, indent=2, hang=2)


def fault_sentences(found: Conformance, fault: Fault) -> Iterator[str]:
    """The plainest case that shows it, what its clauses say, and what to do next."""
    first, *others = map(found.case, fault.cases)
    yield f"Case {first}"
    if others:
        yield f"It accounts for {counted(len(others), 'more case')}: {some(fault.cases[1:])}"
    for clause in map(found.register.clause, fault.clauses):
        yield f"{short_id(clause.id)} (section {clause.section}): {clause.text}"
    if saved := [case.saved for case in (first, *others) if case.saved]:
        yield f"Saved in {some(saved)}"
    if fault.clauses[1:]:
        given = "the saved folder and its theirs.csv" if saved else "the case that --out saves"
        yield f"To narrow it down, give {given} to `indexspec reconcile`."


def notes(found: Conformance) -> Iterator[str]:
    """The readings found, and why cases have no levels. Each reason is given once."""
    if found.readings:
        yield (
            f"READING: the engine passes {counted(found.counts['reading'], 'case')} only under "
            f"{settings(found.readings)}. If that is meant, add "
            f"{settings(found.readings, '--reading ')}"
        )
    reasons = Counter((case.status, case.problem) for case in found.cases if case.problem)
    for (status, problem), _ in reasons.most_common(_MOST_PROBLEMS):
        names = [case.name for case in found.cases if case.problem == problem]
        yield f"{status.upper()} {some(names, 3)}: {problem}"
    if (more := len(reasons) - _MOST_PROBLEMS) > 0:
        yield f"The other formats of the report have {counted(more, 'more such reason')}."


def verdict(found: Conformance) -> str:
    """One line, which says so if only some of the cases were run."""
    counts = ", ".join(
        f"{found.counts[x]} {words}" for x, words in _WORDS.items() if found.counts[x]
    )
    word = "FAILED" if not found.passed else "PASSED IN PART" if found.is_partial else "PASSED"
    given = f" with {settings(found.given)}" if found.given else ""
    rest = f"; {found.left_out} not run" if found.left_out else ""
    total = counted(len(found.cases), "case")
    return f"{word}: {found.register.guideline}{given}, {total}: {counts}{rest}"
