"""Frames and plain values in, frames out. Neither pandas nor polars is required."""

import datetime
import functools
import importlib
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, NoReturn, overload

import attrs

from indexspec.engine.loop import GuidelineClass
from indexspec.files.tables.assembly import assemble, row_kinds
from indexspec.files.tables.containers.in_memory import library_of, table_from
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, Source, suggestion
from indexspec.model.prices import PricePanel
from indexspec.model.results import Holdings, Level
from indexspec.model.spec import Spec

if TYPE_CHECKING:
    import pandas
    import polars

_LIBRARIES = ("pandas", "polars")


def data_from_tables(
    spec: Spec,
    *,
    guideline: GuidelineClass | None = None,
    options: ReadOptions = NO_OPTIONS,
    **tables: object,
) -> MarketData:
    """As `load_data`, with each table under its name: `prices=frame, actions=[...]`.

    A table is a pandas or polars frame, a list of dicts, a dict of lists, or the library's own
    values: a `PricePanel`, records, or for `calendar` whole calendars. Rows count from 1.
    """
    findings = Findings()
    guideline = guideline or find_guideline(spec.guideline)
    known = ("prices", *row_kinds(guideline))
    own: Mapping[str, Any] = {**guideline.tables, "calendar": Calendar}
    given, built = {}, dict[str, object]()
    for name, table in tables.items():
        if isinstance(table, Iterable) and not isinstance(table, Mapping | str | bytes):
            table = table if library_of(table) else list(table)
        if name not in known:
            cause = f"{spec.name} reads no table {shown(name)}"
            findings.add(InputError(cause, remedy=suggestion(name, known)))
        elif table is None or (isinstance(table, Sized) and not len(table)):
            continue
        elif (name == "prices" and isinstance(table, PricePanel)) or (
            isinstance(table, list) and all(isinstance(row, own.get(name, ())) for row in table)
        ):
            built[name] = table
        else:
            given[name] = [TableInput(name, functools.partial(table_from, name, table), options)]
    return assemble(spec, guideline, given, findings, _no_documents, built)


def _no_documents(*_: object) -> NoReturn:
    remedy = "Give counted Filing values or keyword_counts, or read a folder with load_data"
    raise InputError("documents cannot be read from a table", Source(file="filings"), remedy)


@overload
def to_frame(rows: Iterable[object], library: Literal["pandas"]) -> "pandas.DataFrame": ...
@overload
def to_frame(rows: Iterable[object], library: Literal["polars"]) -> "polars.DataFrame": ...
def to_frame(rows: Iterable[object], library: Literal["pandas", "polars"]) -> object:
    """A frame of levels, holdings, events, verdicts, warnings or records, with a column a field.

    Layers and figures get a column each, and holdings a row for each position. Numbers become
    floats; the values themselves keep their exact Decimals.
    """
    if library not in _LIBRARIES:
        cause = f"there are no frames of {shown(library)}"
        raise InputError(cause, remedy=suggestion(str(library), _LIBRARIES))
    try:
        module = importlib.import_module(library)
    except ImportError:
        raise InputError(f"{library} is not installed", remedy="Install it with pip") from None
    if not isinstance(rows, Iterable):
        cause = f"a {type(rows).__name__} is not a list of rows"
        raise InputError(cause, remedy="Give one of its parts, such as result.levels")
    flat = [cells for row in rows for cells in _flattened(row)]
    headings = dict.fromkeys(heading for cells in flat for heading in cells)
    columns = {heading: [_plain(cells.get(heading)) for cells in flat] for heading in headings}
    if library == "pandas":
        columns |= {x: module.to_datetime(y) for x, y in columns.items() if _holds_dates(y)}
    return module.DataFrame(columns)


def _flattened(row: object) -> Iterator[Mapping[str, object]]:
    if isinstance(row, Holdings):
        for x in row.components:
            yield {
                "date": row.date,
                "id": x.id,
                "shares": x.shares,
                "price": x.price,
                "weight": x.weight,
            }
        return
    if not attrs.has(kind := type(row)):
        raise InputError(f"a {kind.__name__} is not one of the library's values")
    cells = {"type": row.tag} if hasattr(row, "tag") else {}
    parts = {}
    for field in sorted(attrs.fields(kind), key=lambda field: field.name == "source"):
        value = getattr(row, field.name)
        if isinstance(value, Mapping):
            parts[field.name] = value
        else:
            cells["level" if kind is Level and field.name == "value" else field.name] = value
    for name, part in parts.items():
        cells |= {f"{name}.{x}" if x in cells else x: value for x, value in part.items()}
    yield cells


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, tuple):
        return "|".join(map(str, value))
    return str(value) if isinstance(value, Source) else value


def _holds_dates(values: Sequence[object]) -> bool:
    return any(isinstance(value, datetime.date) for value in values)
