"""Read a data folder, from disk or from texts in memory."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from indexspec.engine.loop import GuidelineClass
from indexspec.files.documents import unreadable
from indexspec.files.tables.assembly import assemble, row_kinds
from indexspec.files.tables.containers.decoding import decode
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.listing import FOLDERS, sort_files
from indexspec.files.tables.options import (
    FORMATS_FILE,
    NO_OPTIONS,
    Formats,
    ReadOptions,
    matches,
    options_for,
    parse_formats,
)
from indexspec.files.tables.records.filings import outside
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, Source
from indexspec.model.records import Filing
from indexspec.model.spec import Spec

__all__ = ["ReadOptions", "data_from_texts", "load_data"]


def load_data(
    spec: Spec,
    folder: str | os.PathLike[str],
    *,
    options: ReadOptions = NO_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
    guideline: GuidelineClass | None = None,
) -> MarketData:
    """Read the files that an index uses, and raise the problems of all of them at once.

    `progress(done, total)` is called while filings are counted. `guideline` replaces the one that
    the spec names.
    """
    root, findings = Path(folder), Findings()
    guideline = guideline or find_guideline(spec.guideline)

    def count(filings: Sequence[Filing], keywords: Sequence[str]) -> Sequence[Filing]:
        from indexspec.files.filings import count_filings

        for filing in filings:
            with suppress(OSError, ValueError, RuntimeError):  # becomes the filing's problem
                if not (root / filing.file).resolve().is_relative_to(root.resolve()):
                    findings.add(outside(filing.file), filing.source)
        if findings.counts:
            return ()
        counted, digests = count_filings(root, filings, keywords, progress=progress)
        findings.digests.update(digests)
        for filing in counted:
            if filing.problem:
                message = f"{shown(filing.file)} is not counted: {filing.problem}"
                findings.warn("uncounted-filing", message, filing.source)
        return counted

    files = {name: root / name for name in _names(root)}
    return assemble(spec, guideline, _tables(files, guideline, options, findings), findings, count)


def data_from_texts(
    spec: Spec, files: Mapping[str, str], *, guideline: GuidelineClass | None = None
) -> MarketData:
    """As `load_data`, from the text of each file under its name, such as `prices.csv`."""
    findings = Findings()
    guideline = guideline or find_guideline(spec.guideline)
    for name, text in files.items():
        if not isinstance(name, str) or not isinstance(text, str):
            raise InputError(f"the name and content of {shown(name)} must both be text")

    def count(filings: Sequence[Filing], keywords: Sequence[str]) -> Sequence[Filing]:
        from indexspec.files.filings import count_texts

        return () if findings.counts else count_texts(files, filings, keywords)

    tables = _tables(files, guideline, NO_OPTIONS, findings)
    return assemble(spec, guideline, tables, findings, count)


def _names(root: Path) -> Iterator[str]:
    """The files in a folder and its folders of tables. A link to nowhere counts as a file."""
    try:
        for path in root.iterdir():
            if path.name.lower() in FOLDERS and path.is_dir():
                yield from (f"{path.name}/{inner.name}" for inner in path.iterdir())
            elif path.suffix or not path.is_dir():
                yield path.name
    except (FileNotFoundError, NotADirectoryError):
        remedy = "Give the folder that holds prices.csv and the other tables"
        raise InputError(f"there is no folder {str(root)!r}", remedy=remedy) from None
    except (OSError, ValueError) as error:
        refusal = unreadable(error)
        raise InputError(refusal.cause, Source(file=str(root)), refusal.remedy) from None


def _tables(
    files: Mapping[str, Path | str],
    guideline: GuidelineClass,
    options: ReadOptions,
    findings: Findings,
) -> Mapping[str, Sequence[TableInput]]:
    formats = _formats(files, findings)
    found = sort_files(files, ("prices", *row_kinds(guideline)), findings)
    return {
        table: [
            TableInput(name, files[name], options_for(name, options, formats)) for name in names
        ]
        for table, names in found.items()
    }


def _formats(files: Mapping[str, Path | str], findings: Findings) -> Formats:
    formats: Formats = {}
    file = next((name for name in files if name.lower() == FORMATS_FILE), None)
    if file is not None:
        with findings.catching(file):
            content = TableInput(file, files[file]).fetched(findings).origin
            if isinstance(content, bytes):
                content = decode(content, None, file, findings)
            formats = parse_formats(str(content).lstrip("\ufeff"))
        for pattern in formats:
            if not any(matches(name, pattern) for name in files):
                message = f"no file matches {shown(pattern)}, so its settings have no effect"
                findings.warn("unused-settings", message, Source(file=file))
    return formats
