"""Ids that a spreadsheet or a typist has changed, so that they would miss their prices."""

import unicodedata
from collections.abc import Collection, Mapping

from attrs import evolve

from indexspec.files.tables.cells.untyped import as_text
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import Source


def with_ids_as_priced(table: Table, columns: Collection[Column], priced: Collection[str]) -> Table:
    """Spell an id as the prices do, where it differs from just one in case or leading zeros."""
    return table.only(
        [
            _respelt(table, column, priced) if column in columns else column
            for column in table.columns
        ]
    )


def warn_of_twins(files: Mapping[str, str], findings: Findings) -> None:
    """Warn where one security seems to be priced under two spellings. `files` is by id."""
    first: dict[str, str] = {}
    for id in sorted(files):
        if (twin := first.setdefault(_loosely(id), id)) != id:
            message = f"{shown(twin)} and {shown(id)} are read as two securities"
            findings.warn("similar-ids", message, Source(file=files[id]))


def _loosely(id: str) -> str:
    id = unicodedata.normalize("NFKC", id)
    return id.lstrip("0") or "0" if id.isdigit() else id.casefold()


def _respelt(table: Table, column: Column, priced: Collection[str]) -> Column:
    cells = list(map(as_text, column.cells))
    unpriced = [code for code, id in enumerate(cells) if id and id not in priced]
    alike: dict[str, list[str]] = {}
    for id in priced if unpriced else ():
        alike.setdefault(_loosely(id), []).append(id)
    changed = [code for code in unpriced if len(alike.get(_loosely(cells[code]), ())) == 1]
    for code in changed:
        cells[code] = alike[_loosely(cells[code])][0]
    if changed:
        code = changed[0]
        more = f", and {len(changed) - 1} more ids likewise" if len(changed) > 1 else ""
        given = shown(as_text(column.cells[code]))
        message = f"{given} has no prices and is read as {shown(cells[code])}{more}"
        table.findings.warn("respelt-id", message, table.source(column.first_row(code)))
    return evolve(column, cells=cells)
