"""The columns of a table are the fields of its row classes."""

import functools
from collections.abc import Callable, Mapping
from decimal import Decimal
from types import UnionType
from typing import TypeVar, cast, get_args, get_origin

import attrs

from indexspec.files.tables.cells.by_annotation import (
    shape_of,
)
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.records.construction import (
    Field,
)
from indexspec.files.tables.table import Column, Table
from indexspec.model.records import Record

RowKind = type[Record] | UnionType
K = TypeVar("K")
V = TypeVar("V")


def _cached(function: Callable[[K], V]) -> Callable[[K], V]:
    """`functools.cache`, typed so that a class is accepted as its key."""
    return cast(Callable[[K], V], functools.cache(function))


@_cached
def fields_of(kind: type[Record]) -> Mapping[str, Field]:
    """The fields that columns fill, by name."""
    return {
        field.name: Field(field.name, shape_of(field.type), field.default is attrs.NOTHING)
        for field in attrs.fields(kind)
        if field.init and field.name != "source" and get_origin(field.type) is not Mapping
    }


def classes_of(kind: RowKind) -> tuple[type[Record], ...]:
    """The class, or the members of the union."""
    return (kind,) if isinstance(kind, type) else get_args(kind)


@_cached
def columns_of(kind: RowKind) -> Wanted:
    """The columns of a table of such rows, those that every row needs first."""
    classes = classes_of(kind)
    fields = [field for one in classes for field in fields_of(one).values()]
    common = [f.name for f in fields if f.required and all(f.name in fields_of(c) for c in classes)]
    tag = ["type"] if hasattr(classes[0], "tag") else []
    return Wanted(tuple(dict.fromkeys([*common, *tag, *(field.name for field in fields)])))


def number_columns(table: Table, kind: RowKind) -> list[Column]:
    """The columns that hold the Decimal fields of such rows."""
    fields = (field for one in classes_of(kind) for field in fields_of(one).values())
    names = {field.name for field in fields if field.shape.kind is Decimal}
    return [one for name, one in table.match(columns_of(kind).names).items() if name in names]
