"""What the readers of both kinds of workbook give."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from indexspec.files.tables.cells.untyped import to_cell
from indexspec.files.tables.containers.body import is_filled
from indexspec.files.tables.containers.header import Row


class Sheets(NamedTuple):
    """The filled rows of each sheet, and whether any formula lacks a value."""

    rows: Mapping[str, Sequence[Row]]
    has_failed_formula: bool


def wanted_sheets(visible: Mapping[str, bool], chosen: str | None) -> list[str]:
    """The sheet of the chosen name, or else all that are visible."""
    named = [name for name in visible if chosen and name.casefold() == chosen.casefold()]
    return named or [name for name in visible if visible[name]]


def filled_rows(values: Iterable[Iterable[object]], first_line: int) -> list[Row]:
    """The rows that hold anything, all of one width and without the empty columns on their left."""
    numbered = enumerate((list(map(to_cell, row)) for row in values), first_line)
    rows = [(line, cells) for line, cells in numbered if is_filled(cells)]
    margin = min((len(list(takewhile(lambda x: x == "", cells))) for _, cells in rows), default=0)
    width = max((len(cells) for _, cells in rows), default=0)
    for _, cells in rows:
        cells += [""] * (width - len(cells))
        del cells[:margin]
    return list(rows)
