"""Find the header below any titles."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from indexspec.files.tables.cells.dates import looks_like_date
from indexspec.files.tables.cells.headings import key, spellings
from indexspec.files.tables.cells.untyped import Cell, as_text, tidy

Row: TypeAlias = tuple[int, Sequence[Cell]]
"""The line on which a row begins, and its cells."""


class Wanted(NamedTuple):
    """The columns that a reader looks for. A `series` has dates, and other columns of any name.

    With `floats`, numbers that are stored as such need not become cells.
    """

    names: tuple[str, ...]
    series: bool = False
    floats: bool = False


class Header(NamedTuple):
    """`first` and `body` are the positions of its first row and of the row after its last."""

    headings: Sequence[str]
    first: int
    body: int
    known: int = 0
    tickers: Sequence[str] = ()


def find_header(head: Sequence[Row], wanted: Wanted) -> Header | None:
    """The row that names most of the wanted columns."""
    keys = {spelling for name in wanted.names for spelling in spellings(name)}
    best = None
    for position, (_, cells) in enumerate(head):
        if looks_like_date(cells[0]):
            continue
        if wanted.series and (double := _double_header(head, position)):
            return double
        texts = _texts(cells)
        known = keys.intersection(map(key, texts))
        if not known or len(texts) < 2 or any(map(looks_like_date, texts[:5])):
            continue
        header = Header(texts, position, position + 1, len(known))
        if wanted.series:
            if not known.isdisjoint(spellings("date")):
                return _with_symbols(head, header)
        elif len(known) >= min(3, len(wanted.names)):
            return header
        elif best is None or header.known > best.known:
            best = header
    return _above_dates(head) if wanted.series else best


def _texts(cells: Sequence[Cell]) -> list[str]:
    texts = [tidy(as_text(cell)) for cell in cells]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _double_header(head: Sequence[Row], position: int) -> Header | None:
    """yfinance writes a row of fields, a row of tickers, and often a row that says Date."""
    labels = [key(as_text(cells[0])) for _, cells in head[position : position + 3]]
    if sorted(labels[:2]) != ["price", "ticker"]:
        return None
    rows = {labels[n]: _texts(head[position + n][1]) for n in (0, 1)}
    body = position + (3 if labels[2:] and labels[2] in spellings("date") else 2)
    return Header(["date", *rows["price"][1:]], position, body, 2, ["", *rows["ticker"][1:]])


def _with_symbols(head: Sequence[Row], header: Header) -> Header:
    """STOXX describes each column in several rows, of which only the last tells them apart."""
    body = header.body
    while body < len(head) and _continues_header(_texts(head[body][1])):
        body += 1
    symbols = _texts(head[body - 1][1])[1:]
    is_settled = len(set(header.headings)) == len(header.headings) > len(symbols)
    if body == header.body or is_settled or len(set(symbols)) < len(symbols):
        return header
    return header._replace(headings=[header.headings[0], *symbols], body=body)


def _continues_header(texts: Sequence[str]) -> bool:
    return texts[:1] == [""] and all(any(map(str.isalpha, text)) for text in texts if text)


def _above_dates(head: Sequence[Row]) -> Header | None:
    """A first column of dates needs no name, and two columns need no header at all."""
    for position, (_, cells) in enumerate(head):
        if looks_like_date(cells[0]) and len(cells) > 1:
            above = _texts(head[position - 1][1]) if position else []
            if len(above) > 1 and not any(map(looks_like_date, above[:5])):
                return Header(["date", *above[1:]], position - 1, position)
            return Header(["date", ""], position, position) if len(_texts(cells)) == 2 else None
    return None
