"""From a table to records."""

import datetime
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import repeat
from typing import Any

import numpy as np

from indexspec.files.tables.cells.by_annotation import (
    Notation,
    Parser,
    cell_parser,
    chooser,
)
from indexspec.files.tables.cells.dates import date_parser
from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.cells.numbers import decimal_mark
from indexspec.files.tables.cells.untyped import Cell, is_missing
from indexspec.files.tables.containers.column_builder import MOST_DISTINCT
from indexspec.files.tables.findings import shown
from indexspec.files.tables.records.construction import (
    Parsed,
    at_once,
    one_by_one,
)
from indexspec.files.tables.records.row_classes import RowKind, classes_of, columns_of, fields_of
from indexspec.files.tables.table import Column, Indices, Table, parse_cell, required
from indexspec.model.construction import build_all
from indexspec.model.errors import InputError, Source
from indexspec.model.records import Record

_ROWS_AT_ONCE = 10_000


def read_records(table: Table, kind: RowKind) -> list[Record]:
    """The valid rows in the file's order. The problems of the others go to the findings."""
    names = columns_of(kind).names
    columns = dict(table.match(names))
    if len(classes_of(kind)) > 1 and "type" not in columns:
        raise table.lacks("type")
    known = list(columns.values())
    groups = _rows_by_class(table, classes_of(kind), columns)
    needed = {f.name for one in groups for f in fields_of(one).values() if f.required}
    shapes = {(f.name, f.shape) for one in groups for f in fields_of(one).values()}

    def holding(*kinds: type) -> list[Column]:
        held = {name for name, shape in shapes if shape.kind in kinds and not shape.many}
        return [column for name, column in columns.items() if name in held]

    notation = Notation(
        date_parser(table, holding(datetime.date)), decimal_mark(table, holding(Decimal, int))
    )
    values = {
        (name, shape): _by_code(column, name, cell_parser(name, shape, column, notation))
        for name, shape in shapes
        if (column := columns.get(name))
    }
    for name in [name for name in columns if name not in needed]:
        parsers = [value_of for (field, _), value_of in values.items() if field == name]
        if _is_something_else(name, columns[name], parsers):
            known.remove(columns.pop(name))
    lacking = [name for name in names if name in needed and name not in columns]
    for name in lacking:
        table.findings.add(table.lacks(name))
    if not lacking:
        unused = (column for column in table.columns if column not in known)
        table.report_unused(unused, [name for name in names if name not in (*columns, "type")])
    records = np.full(len(table.rows), None)
    for one, positions in groups.items():
        absent = any(name in fields_of(one) and fields_of(one)[name].required for name in lacking)
        _refuse_strays(table, one, positions, columns)
        fields = [field for name, field in fields_of(one).items() if name in columns]
        for part in np.split(positions, range(_ROWS_AT_ONCE, len(positions), _ROWS_AT_ONCE)):
            given = [
                Parsed(x, values[x.name, x.shape], columns[x.name].codes[part].tolist())
                for x in fields
            ]
            rows = _built(None if absent else one, table, part, given)
            records[part] = np.fromiter(rows, object, len(part))
    return list(filter(None, records))


def _by_code(column: Column, name: str, parse: Parser) -> Callable[[int], object]:
    """A cell's value or error by its code. Equal cells share one, unless the column has many."""

    def value_of(code: int) -> object:
        return parse_cell(column.cells[code], name, parse)

    return functools.cache(value_of) if len(column.cells) <= MOST_DISTINCT else value_of


def _built(
    kind: type[Record] | None, table: Table, positions: Indices, given: Sequence[Parsed]
) -> Iterable[Record | None]:
    lines = {"file": repeat(table.file), "row": table.rows[positions].tolist()}
    sources = build_all(Source, len(positions), **lines)
    rows = at_once(kind, sources, given) if kind else None
    return rows or one_by_one(kind, sources, given, table.findings)


def _is_something_else(
    name: str, column: Column, parsers: Sequence[Callable[[int], object]]
) -> bool:
    """Whether a column has only a field's other name, and nothing that the field could hold."""
    if column.key == key(name) or all(map(is_missing, column.cells)):
        return False
    values = (value_of(code) for value_of in parsers for code in range(len(column.cells)))
    return all(value is None or isinstance(value, InputError) for value in values)


def _rows_by_class(
    table: Table, classes: Sequence[type[Record]], columns: dict[str, Column]
) -> Mapping[type[Record], Indices]:
    if "type" not in columns or not hasattr(classes[0], "tag"):
        return {classes[0]: np.arange(len(table.rows), dtype=np.int32)}
    tags = {getattr(one, "tag"): one for one in classes}  # noqa: B009 - Record has no tag
    class_of: Callable[[Cell], Any] = required(chooser(tags))
    column = columns.pop("type")
    groups: dict[type[Record], list[int]] = {}
    for position, one in enumerate(column.spread(table.parse(column, "type", class_of))):
        if one is not None:
            groups.setdefault(one, []).append(position)
    return {one: np.array(positions, np.int32) for one, positions in groups.items()}


def _refuse_strays(
    table: Table, kind: type[Record], positions: Indices, columns: Mapping[str, Column]
) -> None:
    """A value that the row's type has no use for would be lost without a word."""
    for name, column in columns.items():
        if name not in fields_of(kind) and name != "currency":
            cells = column.spread([None if is_missing(cell) else cell for cell in column.cells])
            for position in positions.tolist():
                if cells[position] is not None:
                    tag, cell = getattr(kind, "tag", ""), shown(cells[position])
                    cause = f"a row of type {tag} takes no {name}, but has {cell}"
                    remedy = f"Empty the cell. This type takes: {', '.join(fields_of(kind))}"
                    table.findings.add(InputError(cause, table.source(position), remedy))
