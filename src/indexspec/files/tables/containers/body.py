"""From the rows of a text or a sheet to a table."""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np

from indexspec.files.tables import limits
from indexspec.files.tables.cells.dates import looks_like_date
from indexspec.files.tables.cells.headings import key, spellings
from indexspec.files.tables.cells.untyped import Cell, as_text, tidy
from indexspec.files.tables.containers.column_builder import ColumnBuilder
from indexspec.files.tables.containers.header import Header, Row, Wanted
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Table
from indexspec.model.errors import InputError, Source

_CHUNK_CELLS = 2_000  # few enough rows that the garbage collector never looks at them twice
# Not #N/A, #REF! or ####, which a spreadsheet leaves where a value should be.
_COMMENT = re.compile(r"#(?:\s|\d|$)")
_NOTE = re.compile(r"#|[^\d\s]\S*\s+\S|[^\d\s]\S*:")


def no_header(wanted: Wanted) -> InputError:
    """The error for a file in which no row names the columns."""
    cause = f"none of the first {limits.HEADER_ROWS} rows is a header"
    return InputError(cause, remedy=f"Begin with a row such as {','.join(wanted.names[:6])}")


def is_filled(cells: Sequence[Cell]) -> bool:
    """Whether a row holds anything."""
    return any(cell != "" and (not isinstance(cell, str) or tidy(cell)) for cell in cells)


def build_table(
    file: str,
    rows: Iterator[Row],
    header: Header,
    options: ReadOptions,
    findings: Findings,
    *,
    may_pack: bool = False,
) -> Table:
    """The table under a header. `rows` are all filled rows, titles included.

    `may_pack` is for cells that are all text.
    """
    width = len(header.headings)
    if width > limits.COLUMNS:
        raise limits.beyond(limits.COLUMNS, "columns")
    top = list(islice(rows, header.body))
    _refuse_data_above(file, top[: header.first], header)
    body = _Body(file, width, [cells for _, cells in top[header.first :]], findings)
    builders = [ColumnBuilder(may_pack=may_pack) for _ in range(width)]
    fitted = body.fit(rows)
    while chunk := list(islice(fitted, max(100, _CHUNK_CELLS // width))):
        if len(body.lines) * width > limits.CELLS:
            raise limits.beyond(limits.CELLS, "cells")
        for builder, cells in zip(builders, zip(*chunk, strict=True), strict=True):
            builder.add(cells)
    tickers = chain(header.tickers, [""] * width)
    columns = [
        builder.column(heading, next(tickers))
        for heading, builder in zip(header.headings, builders, strict=True)
    ]
    return Table(
        file=file,
        columns=[column for column in columns if column.heading or is_filled(column.cells)],
        rows=np.array(body.lines, np.int32),
        options=options,
        findings=findings,
        titles=[cells for _, cells in top[: header.first]],
        header_row=top[header.first][0] if header.first < header.body else None,
        short_row=body.short_row,
    )


def _refuse_data_above(file: str, titles: Sequence[Row], header: Header) -> None:
    """Sorting a file can move its header down, and the rows above must not pass for titles."""
    dates = {spelling for name in ("date", "start", "filed") for spelling in spellings(name)}
    for line, cells in titles:
        under = zip(header.headings, cells, strict=False)
        dated = any(key(heading) in dates and looks_like_date(cell) for heading, cell in under)
        if dated and sum(cell != "" for cell in cells) > 1:
            cause = "this row of data stands above the header"
            raise InputError(cause, Source(file=file, row=line), "Move the header to the top")


class _Body:
    """Brings rows to the header's width, and leaves out those that are not data."""

    def __init__(
        self, file: str, width: int, header: Sequence[Sequence[Cell]], findings: Findings
    ) -> None:
        self.file, self.width, self.header, self.findings = file, width, header, findings
        self.lines = array("i")
        self.short_row: int | None = None

    def fit(self, rows: Iterator[Row]) -> Iterator[Sequence[Cell]]:
        """Each row of data. A repeated header, as in files joined end to end, is left out."""
        notes: list[Row] = []
        for line, cells in rows:
            first = cells[0]
            if isinstance(first, str) and not first[:1].isdigit():
                if [tidy(first), *cells[1:]] in self.header or cells in self.header:
                    continue
                if _COMMENT.match(first) or (_NOTE.match(first) and not is_filled(cells[1:])):
                    notes.append((line, cells))
                    continue
            if len(cells) == self.width or (cells := self._resized(line, cells)):
                self.lines.append(line)
                yield cells
        self._warn_of(notes)

    def _resized(self, line: int, cells: Sequence[Cell]) -> Sequence[Cell]:
        if len(cells) < self.width:
            self.short_row = self.short_row or line
            return [*cells, *[""] * (self.width - len(cells))]
        if not is_filled(cells[self.width :]):
            return cells[: self.width]
        cause = f"the row has {len(cells)} cells, but the header has {self.width}"
        remedy = "Put quotes around a cell that holds the delimiter, or name the further column"
        self.findings.add(InputError(cause, Source(file=self.file, row=line), remedy))
        return ()

    def _warn_of(self, skipped: Sequence[Row]) -> None:
        if skipped:
            line, cells = skipped[0]
            more = f", and so are {len(skipped) - 1} more rows" if len(skipped) > 1 else ""
            message = f"{shown(as_text(cells[0]))} is taken for a note and not read{more}"
            self.findings.warn("skipped-row", message, Source(file=self.file, row=line))
