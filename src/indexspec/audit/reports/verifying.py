"""The reports of a verification, by the suffix of their file."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from indexspec.audit.reports.evidence import evidence
from indexspec.audit.reports.junit import junit_xml
from indexspec.audit.reports.rendering import render
from indexspec.audit.reports.values import compared, flattened
from indexspec.audit.verification import Verification
from indexspec.model.errors import InputError, Source


def _page(verifications: Sequence[Verification]) -> str:
    report = evidence(verifications)
    return render("verification.html", report=report, compared=compared, flattened=flattened)


def _json(verifications: Sequence[Verification]) -> str:
    return json.dumps(evidence(verifications), indent=2) + "\n"


_FORMATS = {".html": _page, ".htm": _page, ".json": _json, ".xml": junit_xml}


def report_format(path: Path) -> Callable[[Sequence[Verification]], str]:
    """The function that gives the text of a report of this name."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            "the format of a report follows its suffix",
            Source(file=str(path)),
            "End the name with .html, .json or .xml (JUnit)",
        )
    return _FORMATS[path.suffix.lower()]
