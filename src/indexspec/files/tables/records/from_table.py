"""From a table to records. The columns are the fields of the row class."""

import datetime
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import repeat
from types import UnionType
from typing import Any, TypeVar, cast, get_args, get_origin

import attrs
import numpy as np

from indexspec.files.tables.cells.by_annotation import Notation, cell_parser, chooser, shape_of
from indexspec.files.tables.cells.dates import date_parser
from indexspec.files.tables.cells.headings import key
from indexspec.files.tables.cells.numbers import decimal_mark
from indexspec.files.tables.cells.untyped import Cell, is_missing
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.findings import shown
from indexspec.files.tables.records.construction import (
    Field,
    Parsed,
    at_once,
    build_all,
    one_by_one,
)
from indexspec.files.tables.table import Column, Indices, Table, parse_each, required
from indexspec.model.errors import InputError, Source
from indexspec.model.records import Record

RowKind = type[Record] | UnionType
K = TypeVar("K")
V = TypeVar("V")


def _cached(function: Callable[[K], V]) -> Callable[[K], V]:
    """`functools.cache`, typed so that a class is accepted as its key."""
    return cast(Callable[[K], V], functools.cache(function))


@_cached
def _fields(kind: type[Record]) -> Mapping[str, Field]:
    return {
        field.name: Field(field.name, shape_of(field.type), field.default is attrs.NOTHING)
        for field in attrs.fields(kind)
        if field.init and field.name != "source" and get_origin(field.type) is not Mapping
    }


def _classes(kind: RowKind) -> tuple[type[Record], ...]:
    return (kind,) if isinstance(kind, type) else get_args(kind)


@_cached
def columns_of(kind: RowKind) -> Wanted:
    """The columns of a table of such rows, those that every row needs first."""
    classes = _classes(kind)
    fields = [field for one in classes for field in _fields(one).values()]
    common = [f.name for f in fields if f.required and all(f.name in _fields(c) for c in classes)]
    tag = ["type"] if hasattr(classes[0], "tag") else []
    return Wanted(tuple(dict.fromkeys([*common, *tag, *(field.name for field in fields)])))


def number_columns(table: Table, kind: RowKind) -> list[Column]:
    """The columns that hold the Decimal fields of such rows."""
    fields = (field for one in _classes(kind) for field in _fields(one).values())
    names = {field.name for field in fields if field.shape.kind is Decimal}
    return [one for name, one in table.match(columns_of(kind).names).items() if name in names]


def read_records(table: Table, kind: RowKind) -> list[Record]:
    """The valid rows in the file's order. The problems of the others go to the findings."""
    names = columns_of(kind).names
    columns = dict(table.match(names))
    if len(_classes(kind)) > 1 and "type" not in columns:
        raise table.lacks("type")
    known = list(columns.values())
    groups = _rows_by_class(table, _classes(kind), columns)
    needed = {f.name for one in groups for f in _fields(one).values() if f.required}
    shapes = {(f.name, f.shape) for one in groups for f in _fields(one).values()}

    def holding(*kinds: type) -> list[Column]:
        held = {name for name, shape in shapes if shape.kind in kinds and not shape.many}
        return [column for name, column in columns.items() if name in held]

    notation = Notation(
        date_parser(table, holding(datetime.date)), decimal_mark(table, holding(Decimal, int))
    )
    values = {
        (name, shape): parse_each(column, name, cell_parser(name, shape, column, notation))
        for name, shape in shapes
        if (column := columns.get(name))
    }
    for name in [name for name in columns if name not in needed]:
        parsed = (value for (field, _), cells in values.items() if field == name for value in cells)
        if _is_something_else(name, columns[name], parsed):
            known.remove(columns.pop(name))
    lacking = [name for name in names if name in needed and name not in columns]
    for name in lacking:
        table.findings.add(table.lacks(name))
    if not lacking:
        unused = (column for column in table.columns if column not in known)
        table.report_unused(unused, [name for name in names if name not in (*columns, "type")])
    records = np.full(len(table.rows), None)
    for one, positions in groups.items():
        absent = any(name in _fields(one) and _fields(one)[name].required for name in lacking)
        _refuse_strays(table, one, positions, columns)
        given = [
            Parsed(field, values[name, field.shape], columns[name].codes[positions])
            for name, field in _fields(one).items()
            if name in columns
        ]
        lines = {"file": repeat(table.file), "row": table.rows[positions].data}
        sources = build_all(Source, len(positions), lines)
        built = None if absent else at_once(one, sources, given)
        rows = built or one_by_one(None if absent else one, sources, given, table.findings)
        records[positions] = np.fromiter(rows, object, len(positions))
    return list(filter(None, records))


def _is_something_else(name: str, column: Column, parsed: Iterable[object]) -> bool:
    """Whether a column has only a field's other name, and nothing that the field could hold."""
    is_candidate = column.key != key(name) and not all(map(is_missing, column.cells))
    return is_candidate and all(x is None or isinstance(x, InputError) for x in parsed)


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
        if name not in _fields(kind) and name != "currency":
            cells = column.spread([None if is_missing(cell) else cell for cell in column.cells])
            for position in positions.tolist():
                if cells[position] is not None:
                    tag, cell = getattr(kind, "tag", ""), shown(cells[position])
                    cause = f"a row of type {tag} takes no {name}, but has {cell}"
                    remedy = f"Empty the cell. This type takes: {', '.join(_fields(kind))}"
                    table.findings.add(InputError(cause, table.source(position), remedy))
