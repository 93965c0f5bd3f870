"""Fitting tables and text to a terminal. A `width` of None is a pipe, which takes any line."""

import textwrap
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from indexspec.audit.plaintext import printable
from indexspec.files.output import cell_text
from indexspec.files.results import Table

_GAP = "  "
_NARROWEST_PROSE = 24


def table_lines(table: Table, width: int | None, ends: int = 0) -> Iterator[str]:
    """Columns, with prose wrapped as needed; a block for each row if they still do not fit.

    With `ends`, only so many of the first rows and of the last.
    """
    if ends:
        gap = ("...", *[None] * (len(table.columns) - 1))
        table = Table(table.columns, (*table.rows[:ends], gap, *table.rows[-ends:]))
    rows = [[printable(cell_text(cell)) for cell in row] for row in (table.columns, *table.rows)]
    widths = _widths(list(zip(*rows, strict=True)), width)
    if widths is None:
        yield from _blocks(rows[0], rows[1:], width or 0)
        return
    aligns = [
        str.rjust if any(type(row[n]) in (Decimal, int) for row in table.rows) else str.ljust
        for n in range(len(widths))
    ]
    for row in rows:
        for line in zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            cells = zip(aligns, line, widths, strict=True)
            yield _GAP.join(align(text, room) for align, text, room in cells).rstrip()


def fitted_lines(text: str, width: int | None) -> Iterator[str]:
    """The lines of a text; one that is too long continues, indented, on the next."""
    for line in text.split("\n"):
        indent = len(line) - len(line.lstrip()) + 2 * len(_GAP)
        yield from [line] if width is None else _wrapped(line, width, indent)


def _widths(columns: Sequence[Sequence[str]], width: int | None) -> list[int] | None:
    widths = [max(map(len, column)) for column in columns]
    if width is None:
        return widths
    # A number or an id is never broken.
    least = [max(_NARROWEST_PROSE, *map(len, " ".join(column).split())) for column in columns]
    while sum(widths) + len(_GAP) * (len(widths) - 1) > width:
        spare = [n for n, room in enumerate(widths) if room > least[n]]
        if not spare:
            return None
        widths[max(spare, key=widths.__getitem__)] -= 1
    return widths


def _blocks(names: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> Iterator[str]:
    indent = max(map(len, names)) + 2 * len(_GAP)
    for first, *others in rows:
        yield first
        for name, text in zip(names[1:], others, strict=True):
            if text:
                yield from _wrapped(f"{_GAP}{name}".ljust(indent) + text, width, indent)


def _wrapped(text: str, width: int, indent: int = 0) -> list[str]:
    if len(text) <= width:
        return [text]
    return textwrap.wrap(
        text, width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False
    )
