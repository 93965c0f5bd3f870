"""Writing a run's output folder, and the reports of a verification."""

import json
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from indexspec.audit.reports.running import run_page
from indexspec.audit.reports.verifying import report_format
from indexspec.audit.verification import Verification
from indexspec.files.output import csv_table, write_file, write_folder
from indexspec.files.results import event_table, holdings_table, level_table, manifest
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.results import Result, State
from indexspec.model.spec import Spec

RESULT_FILES = ("levels.csv", "holdings.csv", "events.csv", "report.html", "manifest.json")


def write_result(
    spec: Spec,
    data: MarketData,
    result: Result,
    folder: str | PathLike[str],
    *,
    resume: State | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> None:
    """Write `levels.csv`, `holdings.csv`, `events.csv`, `report.html` and `manifest.json`.

    The manifest records `resume` and `options`: give those that the run and its data had.
    """
    record = manifest(spec, data, result, resume, options)
    texts = (
        csv_table(*level_table(result.levels, layers=True)),
        csv_table(*holdings_table(result.holdings)),
        csv_table(*event_table(result.events)),
        run_page(spec, data, result, record),
        json.dumps(record, indent=2) + "\n",
    )
    write_folder(Path(folder), dict(zip(RESULT_FILES, texts, strict=True)), seal="manifest.json")


def write_verification(
    verifications: Verification | Iterable[Verification], path: str | PathLike[str]
) -> None:
    """Write a report in the format of its suffix: `.html`, `.json`, or `.xml` for JUnit."""
    found = (verifications,) if isinstance(verifications, Verification) else tuple(verifications)
    if not found:
        raise InputError("a report needs at least one verification")
    write_file(Path(path), report_format(Path(path))(found))
