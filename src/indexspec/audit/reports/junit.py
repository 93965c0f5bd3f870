"""A verification as JUnit XML: a suite for each guideline and a case for each clause."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from indexspec.audit.reports.findings import FAULTS, Finding, findings, reasons
from indexspec.audit.reports.rendering import visible
from indexspec.audit.verification import ClauseResult, Verification, overall
from indexspec.model.display import counted
from indexspec.model.version import VERSION


def junit_xml(verifications: Sequence[Verification]) -> str:
    """What has nothing to calculate, or is unsupported, is skipped."""
    root = Element("testsuites", name="indexspec verify")
    status = overall(verifications)
    for verification in verifications:
        index = verification.register.guideline
        suite = child(root, "testsuite", name=index)
        properties = child(suite, "properties")
        engine = verification.runner or f"indexspec {VERSION}"
        child(properties, "property", name="engine", value=engine)
        for result in verification.clauses:
            _fill(child(suite, "testcase", classname=index, name=result.clause.id), result)
        for finding in findings(verification):
            _fill_finding(child(suite, "testcase", classname=index, name=finding.id), finding)
        # CI shows a suite of skipped cases as green, so this needs a failure of its own.
        is_incomplete = status != "failed" and not verification.passed
        faults = [f"{status}: {why}" for why in reasons(verifications)] if is_incomplete else []
        if faults := [*faults, *verification.problems]:
            case = child(suite, "testcase", classname=index, name=index)
            child(case, "failure", "\n".join(faults), message=faults[0])
    return document(root)


def document(root: Element) -> str:
    """The text of a file, with the counts of each suite and of all."""
    for group in (*root, root):
        _count(group)
    del root.attrib["skipped"]  # Jenkins' schema allows it on a suite only
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _fill(case: Element, result: ClauseResult) -> None:
    problems = [f"{one.fixture.id}: {text}" for one in result.fixtures for text in one.problems]
    match result.status:
        case "failed":
            failed = counted(sum(one.status == "failed" for one in result.fixtures), "fixture")
            child(case, "failure", "\n".join(problems), message=f"{failed} failed")
        case "unverified":
            child(case, "failure", message="no passing fixture ran each of its functions")
        case "departs":
            child(case, "failure", message="the parameters of the spec file change its outcome")
        case "partial":
            child(case, "skipped", message="partial: the engine answered only some of its fixtures")
        case "unsupported":
            child(case, "skipped", message="unsupported by the engine")
        case "input" | "informational":
            child(case, "skipped", message=f"{result.status}: {result.clause.note}")
    lines = [f"{one.status} {one.fixture.id} ({one.fixture.origin})" for one in result.fixtures]
    ours = "Our own rule, not the guideline's. " if result.clause.kind == "reading" else ""
    heading = f"{ours}{result.clause.section}: {result.clause.text}"
    child(case, "system-out", "\n".join([heading, *lines]))


def _fill_finding(case: Element, finding: Finding) -> None:
    if finding.result in FAULTS:
        child(case, "failure", finding.detail, message=f"{finding.result}: {finding.detail}")
    elif finding.result != "passed":
        child(case, "skipped", message=f"{finding.result}: {finding.detail}")


def child(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    """Add an element, in which any text is safe."""
    added = SubElement(parent, tag, {key: visible(value) for key, value in attributes.items()})
    added.text = visible(text) or None
    return added


def _count(group: Element) -> None:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in tags.items():
        group.set(attribute, str(len(group.findall(f".//{tag}"))))
