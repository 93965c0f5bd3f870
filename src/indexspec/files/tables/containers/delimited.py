"""From delimited text to a table."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from attrs import evolve

from indexspec.files.tables.containers.body import build_table, is_filled, no_header
from indexspec.files.tables.containers.cut_short import TAIL, warn_if_cut_short
from indexspec.files.tables.containers.header import Header, Row, Wanted, find_header
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.limits import HEADER_ROWS
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Table
from indexspec.model.errors import InputError, Source

_DELIMITERS = ",;\t|"
_FROM_R = '"Index" "'  # write.zoo divides cells by spaces
_HEAD_CHARACTERS = 2**21
_PIECE_CHARACTERS = 2**16
_QUOTED_THOUSANDS = re.compile(r'\.\d{3} *"')


class EmptyFileError(InputError):
    """A file has no content, which only some tables can do without."""


def read_delimited(
    file: str, text: str, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """The table in a text, split by the delimiter under which its header is best recognised."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        remedy = f"Remove it, or begin it with a row such as {','.join(wanted.names[:6])}"
        raise EmptyFileError("the file is empty", remedy=remedy)
    head = text[:_HEAD_CHARACTERS]
    best: tuple[Header, str] | None = None
    for delimiter in " " if head.startswith(_FROM_R) else filter(head.__contains__, _DELIMITERS):
        rows: list[Row] = []
        with suppress(InputError):  # a wrong delimiter, or a fault that the full reading reports
            rows.extend(islice(_rows(file, head, delimiter), HEADER_ROWS))
        header = find_header(rows, wanted)
        if header and (best is None or header.known > best[0].known):
            best = header, delimiter
    if best is None:
        raise no_header(wanted)
    header, delimiter = best
    # Where commas divide cells, a writer of decimal commas has to put numbers in quotes.
    point = delimiter in ", " and not ('"' in text and _QUOTED_THOUSANDS.search(text))
    lines = _rows(file, text, delimiter)
    table = build_table(file, lines, header, options, findings, may_pack=not wanted.series)
    is_unended = len(table.rows) and table.rows[-1] > text.count("\n")
    if is_unended and not (wanted.floats and table.short_row):  # prices warn of that themselves
        warn_if_cut_short(text[-TAIL:], delimiter, table.source(-1), findings)
    return evolve(table, delimiter=delimiter, decimal_point=point)


def _lines(text: str) -> Iterator[str]:
    """The lines with their ends, without a second copy of the whole text."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + _PIECE_CHARACTERS) + 1 or len(text)
        yield from io.StringIO(text[start:stop].encode(errors="replace").decode(), newline="")
        start = stop


def _rows(file: str, text: str, delimiter: str) -> Iterator[Row]:
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text)
    # Without `strict`, a quote that is never closed would swallow the rest of the file.
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if cells and (cells[0][:1].isalnum() or is_filled(cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be split into cells ({error})"
        remedy = 'Close every quote, and write a quote inside quotes as ""'
        raise InputError(cause, Source(file=file, row=line), remedy) from None
