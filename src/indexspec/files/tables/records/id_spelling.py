"""Ids that a spreadsheet or a typist has changed, so that they would miss their prices."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping

from attrs import evolve

from indexspec.files.tables.cells.untyped import as_text
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import Source

# Bloomberg's codes for American exchanges, and the marks before a class of shares.
_TICKER_DRESS = re.compile(r" U[SNWQARP](?: Equity)?$|[-./ ]")


def with_ids_as_priced(
    table: Table, columns: Collection[Column], priced: Collection[str], *, as_ticker: bool = False
) -> Table:
    """Spell an id as the prices do, where it differs from just one in case or leading zeros.

    `as_ticker` also lets BRKB and `BRK/B UN` be BRK.B, as funds spell them.
    """

    def loosely(id: str) -> str:
        return _loosely(_TICKER_DRESS.sub("", id) if as_ticker else id)

    return table.only(
        [_respelt(table, x, priced, loosely) if x in columns else x for x in table.columns]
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


def _respelt(
    table: Table, column: Column, priced: Collection[str], loosely: Callable[[str], str]
) -> Column:
    cells = list(map(as_text, column.cells))
    unpriced = [code for code, id in enumerate(cells) if id and id not in priced]
    alike: dict[str, list[str]] = {}
    for id in priced if unpriced else ():
        alike.setdefault(loosely(id), []).append(id)
    changed = [code for code in unpriced if len(alike.get(loosely(cells[code]), ())) == 1]
    for code in changed:
        cells[code] = alike[loosely(cells[code])][0]
    if changed:
        code = changed[0]
        more = f", and {len(changed) - 1} more ids likewise" if len(changed) > 1 else ""
        given = shown(as_text(column.cells[code]))
        message = f"{given} has no prices and is read as {shown(cells[code])}{more}"
        table.findings.warn("respelt-id", message, table.source(column.first_row(code)))
    return evolve(column, cells=cells)
