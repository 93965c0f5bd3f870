"""The reports of a conformance, by the suffix of their file."""

import json
from collections.abc import Callable
from pathlib import Path
from xml.etree.ElementTree import Element

from indexspec.audit.conform.results import Conformance, causes
from indexspec.audit.conform.text import fault_sentences, notes, verdict
from indexspec.audit.reports.junit import child, document
from indexspec.audit.reports.rendering import by_suffix, render
from indexspec.model.codec import FORMAT, to_plain
from indexspec.model.version import VERSION

_IN_JUNIT = {
    **dict.fromkeys(("failed", "suspect", "reading", "unanswered"), "failure"),
    **dict.fromkeys(("blocked", "untested"), "skipped"),
}


def conformance_json(found: Conformance) -> str:
    """Everything, with numbers as strings."""
    clauses = [
        {"id": x.clause.id, "section": x.clause.section, "text": x.clause.text}
        | {"status": x.status, "detail": x.detail, "cases": x.cases}
        for x in found.clauses
    ]
    report = {
        "format": FORMAT,
        "indexspec": VERSION,
        "index": found.register.guideline,
        "engine": found.engine,
        "passed": found.passed,
        "verdict": verdict(found),
        "left_out": found.left_out,
        "given": to_plain(found.given),
        "readings": to_plain(found.readings),
        "faults": to_plain(found.faults),
        "clauses": clauses,
        "cases": to_plain(found.cases),
    }
    return json.dumps(report, indent=2) + "\n"


def _page(found: Conformance) -> str:
    faults = [(causes(fault), list(fault_sentences(found, fault))) for fault in found.faults]
    return render(
        "conformance.html",
        found=found,
        verdict=verdict(found),
        faults=faults,
        tested_first=sorted(found.clauses, key=lambda x: x.status == "untested"),
        notes=list(notes(found)),
    )


def _junit(found: Conformance) -> str:
    """A test for each clause, and one for the verdict, which also answers for the mixed cases."""
    root, index = Element("testsuites", name="indexspec conform"), found.register.guideline
    suite = child(root, "testsuite", name=index)
    child(child(suite, "properties"), "property", name="engine", value=found.engine)
    for outcome in found.clauses:
        test = child(suite, "testcase", classname=index, name=outcome.clause.id)
        cases = "\n".join(str(found.case(name)) for name in outcome.cases)
        if tag := _IN_JUNIT.get(outcome.status):
            message = f"{outcome.status}: {outcome.detail or 'no case of it was run'}"
            child(test, tag, cases, message=message)
        child(test, "system-out", f"{outcome.clause.section}: {outcome.clause.text}")
    whole = child(suite, "testcase", classname=index, name=index)
    if not found.passed:
        others = "\n".join(str(case) for case in found.cases if case.status != "passed")
        child(whole, "failure", others, message=verdict(found))
    child(whole, "system-out", verdict(found))
    return document(root)


def conformance_format(path: Path) -> Callable[[Conformance], str]:
    """The function that gives the text of a report of this name."""
    return by_suffix(path, _page, conformance_json, _junit)
