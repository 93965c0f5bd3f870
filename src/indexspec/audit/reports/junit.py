"""A verification as JUnit XML: a suite for each guideline and a case for each clause."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from indexspec.audit.reports.evidence import overall
from indexspec.audit.reports.rendering import counted, visible
from indexspec.audit.verification import ClauseResult, Verification
from indexspec.model.version import VERSION


def junit_xml(verifications: Sequence[Verification]) -> str:
    """What has nothing to calculate, or is unsupported, is skipped."""
    root = Element("testsuites", name="indexspec verify")
    nothing_supported = overall(verifications) == "unsupported"
    for verification in verifications:
        index = verification.register.guideline
        suite = _child(root, "testsuite", name=index)
        properties = _child(suite, "properties")
        engine = verification.runner or f"indexspec {VERSION}"
        _child(properties, "property", name="engine", value=engine)
        for result in verification.clauses:
            _fill(_child(suite, "testcase", classname=index, name=result.clause.id), result)
        # CI shows a suite of skipped cases as green, so this needs a failure of its own.
        faults = ["the engine supports no fixture"] if nothing_supported else []
        if faults := [*faults, *verification.problems]:
            case = _child(suite, "testcase", classname=index, name=index)
            _child(case, "failure", "\n".join(faults), message=faults[0])
        _count(suite)
    _count(root)
    del root.attrib["skipped"]  # Jenkins' schema allows it on a suite only
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _fill(case: Element, result: ClauseResult) -> None:
    problems = [f"{one.fixture.id}: {text}" for one in result.fixtures for text in one.problems]
    match result.status:
        case "failed":
            failed = counted(sum(one.status == "failed" for one in result.fixtures), "fixture")
            _child(case, "failure", "\n".join(problems), message=f"{failed} failed")
        case "unverified":
            _child(case, "failure", message="no passing fixture ran each of its functions")
        case "unsupported":
            _child(case, "skipped", message="unsupported by the engine")
        case "input" | "informational":
            _child(case, "skipped", message=f"{result.status}: {result.clause.note}")
    lines = [f"{one.status} {one.fixture.id} ({one.fixture.origin})" for one in result.fixtures]
    heading = f"{result.clause.section}: {result.clause.text}"
    _child(case, "system-out", "\n".join([heading, *lines]))


def _child(parent: Element, tag: str, text: str = "", **attributes: str) -> Element:
    child = SubElement(parent, tag, {key: visible(value) for key, value in attributes.items()})
    child.text = visible(text) or None
    return child


def _count(group: Element) -> None:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in tags.items():
        group.set(attribute, str(len(group.findall(f".//{tag}"))))
