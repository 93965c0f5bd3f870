"""The fast path: split and parse a clean price file with numpy, a piece at a time.

Clean means ASCII, the header in the first line, the same number of cells in every line, quotes
only around whole cells, and numbers of digits and a decimal mark.
Anything else is left to the general path.
"""

import codecs
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from indexspec.files.tables.cells.headings import spellings
from indexspec.files.tables.cells.numbers import decimal_mark
from indexspec.files.tables.containers.delimited import read_delimited
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.byte_scan import MARGIN, NotCleanError, decimals, split, texts
from indexspec.files.tables.layouts.price_columns import PRICES, Layout
from indexspec.files.tables.limits import CELLS
from indexspec.files.tables.table import Coder, Column, Table
from indexspec.model.errors import InputError

_HEAD_SIZE = 20  # in lengths of the header: the first lines, which go through the general path
_PIECE_BYTES = 2**19  # small enough for the work on it to stay in the processor's cache


def read_clean(
    given: TableInput, layout_of: Callable[[Table], Layout], findings: Findings
) -> Table | None:
    """The table that the general path would give, in the columns that the layout uses."""
    content = given.origin
    if not isinstance(content, bytes):
        return None
    content = content.removeprefix(codecs.BOM_UTF8)
    body = content.find(b"\n") + 1
    top = content[: content.rfind(b"\n", body, body * _HEAD_SIZE) + 1]
    if not top or not content.isascii() or any(byte in content for byte in b"#\0"):
        return None
    if b"\r" in content[: body - 2]:
        return None  # it ends a line by itself
    options = evolve(given.options, decimal_mark=None)
    try:
        head = read_delimited(given.name, top.decode(), PRICES, options, Findings())
        if b'"' in content:  # the general path may then find 1.234 ambiguous
            head = evolve(head, decimal_point=False)
        width = content.count(head.delimiter.encode(), 0, body) + 1
        if head.header_row != 1 or head.rows[:1].tolist() != [2] or len(head.columns) != width:
            return None
        table = _scan(content, body, head, layout_of(head))
        if any(column.numbers is None for column in layout_of(table).figures):
            return None  # the first lines misled about the layout
        return evolve(table, findings=findings)
    except (InputError, NotCleanError):
        return None


def _settled_mark(head: Table, figures: Sequence[Column]) -> str:
    """The decimal mark, if the first lines leave no doubt of it."""
    mark = decimal_mark(head, figures)
    seen = any(mark in str(cell) for column in figures for cell in column.cells)
    if head.findings.counts or not (head.decimal_point or seen):
        raise NotCleanError
    return mark


def _scan(content: bytes, body: int, head: Table, layout: Layout) -> Table:
    position = {column: n for n, column in enumerate(head.columns)}
    figures = [position[column] for column in layout.figures]
    named = (layout.date, head.find(spellings("id")), layout.currency)
    labels = [position[column] for column in named if column and column not in layout.figures]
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
    return evolve(head, columns=columns, rows=np.arange(2, count + 2, dtype=np.int32))


def _pieces(content: bytes, start: int, end: int) -> Iterator[NDArray[np.uint8]]:
    """Whole lines, between margins that let a window reach past the first and last cell."""
    margin = b"0" * MARGIN
    while start < end:
        stop = content.find(b"\n", start + _PIECE_BYTES, end)
        stop = end if stop < 0 else stop
        piece = b"".join((margin, content[start:stop], b"\n", margin))
        if b"\r" in piece and b"\r" in (piece := piece.replace(b"\r\n", b"\n")):
            raise NotCleanError
        yield np.frombuffer(piece, np.uint8)
        start = stop + 1
