"""The reports of a verification, by the suffix of their file."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path

from indexspec.audit.reports.copies import blocks, cells
from indexspec.audit.reports.evidence import evidence
from indexspec.audit.reports.findings import FAULTS
from indexspec.audit.reports.formulas import formula_markup
from indexspec.audit.reports.junit import junit_xml
from indexspec.audit.reports.mathematics import typeset
from indexspec.audit.reports.rendering import by_suffix, render
from indexspec.audit.reports.values import compared, digits_that_matter, flattened
from indexspec.audit.verification import Verification


def _page(verifications: Sequence[Verification]) -> str:
    helpers = (blocks, cells, compared, digits_that_matter, flattened, formula_markup, typeset)
    return render(
        "verification.html",
        search="ranking.js",
        own=("evidence.js", "evidence.css"),
        report=evidence(verifications),
        faults=FAULTS,
        **{helper.__name__: helper for helper in helpers},
    )


def _json(verifications: Sequence[Verification]) -> str:
    return json.dumps(evidence(verifications), indent=2) + "\n"


def report_format(path: Path) -> Callable[[Sequence[Verification]], str]:
    """The function that gives the text of a report of this name."""
    return by_suffix(path, _page, _json, junit_xml)
