"""From parsed cells to records: a column at a time, or row by row where one has a problem."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs

from indexspec.files.tables.cells.by_annotation import Shape
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.table import FILL_IN
from indexspec.model.construction import build_all, converted, is_simple
from indexspec.model.errors import InputError, Source
from indexspec.model.records import Record


class Field(NamedTuple):
    """A field of a row class that a column fills."""

    name: str
    shape: Shape
    required: bool


class Parsed(NamedTuple):
    """A field's value or error by the code of a cell, and the code of each row."""

    field: Field
    value_of: Callable[[int], object]
    codes: Sequence[int]


def _argument(field: Field, value: object) -> object:
    """What the constructor gets for a cell: a value, an error, or NOTHING (the default)."""
    if value is not None:
        return value
    if not field.required:
        return attrs.NOTHING
    if field.shape.optional:
        return None
    return () if field.shape.many else InputError(f"{field.name} is empty", remedy=FILL_IN)


def at_once(
    kind: type[Record], sources: Sequence[Source], given: Sequence[Parsed]
) -> Sequence[Record] | None:
    """All rows, checking each distinct cell once. None if any row has a problem."""
    if not is_simple(kind):
        return None
    columns: dict[str, Iterable[object]] = {"source": sources}
    try:
        for field, value_of, codes in given:
            attribute, stored = attrs.fields_dict(kind)[field.name], {}
            for code in set(codes):
                value = _argument(field, value_of(code))
                if isinstance(value, InputError):
                    return None
                value = attribute.default if value is attrs.NOTHING else value
                stored[code] = converted(attribute, value)
            columns[field.name] = map(stored.__getitem__, codes)
        rows = build_all(kind, len(sources), **columns)
        if check := getattr(kind, "__attrs_post_init__", None):
            for row in rows:
                check(row)
        return rows
    except InputError:
        return None


def one_by_one(
    kind: type[Record] | None,
    sources: Sequence[Source],
    given: Sequence[Parsed],
    findings: Findings,
) -> Iterator[Record | None]:
    """Without a `kind`, as when a column is absent, the cells are still checked."""
    for n, source in enumerate(sources):
        cells = {
            field.name: _argument(field, value_of(codes[n])) for field, value_of, codes in given
        }
        errors = [value for value in cells.values() if isinstance(value, InputError)]
        record = None
        if kind is not None and not errors:
            arguments: Any = {name: x for name, x in cells.items() if x is not attrs.NOTHING}
            try:
                record = kind(source=source, **arguments)
            except InputError as error:
                errors.append(error)
        for problem in errors:
            findings.add(problem, source)
        yield record
