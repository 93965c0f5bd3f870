"""The fast path: split and parse a clean price file with numpy, a piece at a time.

Below any titles and the header, clean means ASCII, the same number of cells in every line, quotes
only around whole cells, and numbers of digits and a decimal mark.
Anything else is left to the general path.
"""

import codecs
import io
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from indexspec.files.tables.cells.numbers import decimal_mark
from indexspec.files.tables.containers.column_builder import Coder
from indexspec.files.tables.containers.cut_short import TAIL, warn_if_cut_short
from indexspec.files.tables.containers.delimited import read_delimited
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.byte_scan import MARGIN, NotCleanError, decimals, split, texts
from indexspec.files.tables.layouts.price_columns import PRICES, Layout, id_column
from indexspec.files.tables.limits import CELLS, HEADER_ROWS
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError

# The first lines go through the general path: as many as a header may need, or fewer if long.
_FEWEST_LINES, _HEAD_BYTES = 12, 2**15
_PIECE_BYTES = 2**19  # small enough for the work on it to stay in the processor's cache


def read_clean(
    given: TableInput, layout_of: Callable[[Table], Layout], findings: Findings
) -> Table | None:
    """The table that the general path would give, in the columns that the layout uses."""
    content = given.origin
    if not isinstance(content, bytes):
        return None
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        head, body = _head(given, content)
        table = _scan(content, body, head, layout_of(head))
        layout = layout_of(table)
        if any(column.numbers is None for column in layout.figures):
            return None  # the first lines misled about the layout
        if not content.endswith(b"\n"):
            tail = content[-TAIL:].decode(errors="replace")
            warn_if_cut_short(tail, head.delimiter, table.source(-1), findings)
        return evolve(table, findings=findings)
    except (InputError, NotCleanError, UnicodeDecodeError):
        return None


def _head(given: TableInput, content: bytes) -> tuple[Table, int]:
    """The first lines as a table, and where its first row of data begins."""
    lines = list(islice(io.BytesIO(content), HEADER_ROWS + 1))
    top = b"".join(lines[: max(_FEWEST_LINES, _HEAD_BYTES * len(lines) // sum(map(len, lines), 1))])
    top = top[: top.rfind(b"\n") + 1]
    if b"\0" in content or b"\r" in top.replace(b"\r\n", b""):  # it ends a line by itself
        raise NotCleanError
    options = evolve(given.options, decimal_mark=None)
    head = read_delimited(given.name, top.decode(), PRICES, options, Findings())
    if not len(head.rows) or head.findings.warnings or head.findings.counts or head.short_row:
        raise NotCleanError
    first = int(head.rows[0]) - 1
    body = sum(map(len, lines[:first]))
    if lines[first].count(head.delimiter.encode()) + 1 != len(head.columns):
        raise NotCleanError
    if b'"' in content:  # the general path may then find 1.234 ambiguous
        head = evolve(head, decimal_point=False)
    return head, body


def _settled_mark(head: Table, figures: Sequence[Column]) -> str:
    """The decimal mark, if the first lines leave no doubt of it."""
    mark = decimal_mark(head, figures)
    seen = any(mark in str(cell) for column in figures for cell in column.cells)
    if head.findings.counts or not (head.decimal_point or seen):
        raise NotCleanError
    return mark


def _scan(content: bytes, body: int, head: Table, layout: Layout) -> Table:
    # By their cells, since a layout may have given columns other headings.
    position = {id(column.cells): n for n, column in enumerate(head.columns)}
    figures = [position[id(column.cells)] for column in layout.figures]
    named = (
        layout.date,
        id_column(head),
        layout.currency,
        layout.permno,
        *layout.actions,
        *layout.notes,
    )
    labels = sorted({position[id(column.cells)] for column in named if column} - set(figures))
    mark = _settled_mark(head, layout.figures)
    end = len(content)
    while content[end - 1] in b"\r\n":
        end -= 1
    count = content.count(b"\n", body, end) + 1
    if count * len(position) > CELLS:
        raise NotCleanError
    coders = {n: Coder[bytes]() for n in labels}
    codes = {n: np.empty(count, np.int32) for n in labels}
    numbers = np.empty((len(figures), count))
    done = 0
    for piece in _pieces(content, body, end):
        starts, ends = split(piece, len(position), head.delimiter)
        span = slice(done, done := done + len(starts))
        for n in labels:
            distinct, inverse = texts(piece, starts[:, n], ends[:, n])
            codes[n][span] = coders[n].codes(distinct)[inverse]
        parsed = decimals(piece, starts.T[figures].ravel(), ends.T[figures].ravel(), mark)
        numbers[:, span] = parsed.reshape(len(figures), -1)
    columns = list(head.columns)
    for n in labels:
        columns[n] = evolve(
            columns[n], cells=[x.decode().strip() for x in coders[n]], codes=codes[n]
        )
    for n, row in zip(figures, numbers, strict=True):
        columns[n] = evolve(columns[n], numbers=row)
    return evolve(head, columns=columns, rows=np.arange(count, dtype=np.int32) + head.rows[0])


def _pieces(content: bytes, start: int, end: int) -> Iterator[NDArray[np.uint8]]:
    """Whole lines, between margins that let a window reach past the first and last cell."""
    margin = b"0" * MARGIN
    while start < end:
        stop = content.find(b"\n", start + _PIECE_BYTES, end)
        stop = end if stop < 0 else stop
        piece = b"".join((margin, content[start:stop], b"\n", margin))
        if not piece.isascii() or b"#" in piece:
            raise NotCleanError
        if b"\r" in piece and b"\r" in (piece := piece.replace(b"\r\n", b"\n")):
            raise NotCleanError
        yield np.frombuffer(piece, np.uint8)
        start = stop + 1
