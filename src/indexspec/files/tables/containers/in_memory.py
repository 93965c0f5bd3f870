"""From a pandas or polars frame, or plain Python values, to a table. Neither is imported."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from indexspec.files.tables.cells.dates import looks_like_date
from indexspec.files.tables.cells.headings import key, spellings
from indexspec.files.tables.cells.untyped import Cell, as_text, to_cell
from indexspec.files.tables.containers.column_builder import Coder
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError

_LABELS = frozenset((*spellings("date"), *spellings("id"), *spellings("currency")))


def library_of(value: object) -> str | None:
    """`pandas` or `polars` for a value of theirs, or of a subclass."""
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in packages if name in ("pandas", "polars")), None)


def table_from(
    name: str, value: Any, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """Rows are numbered from 1."""
    if isinstance(value, Mapping) and set(map(library_of, value.values())) == {"pandas"}:
        value = _aligned(value)
    library, bulk = library_of(value), wanted.floats
    if library == "pandas" and hasattr(value, "reset_index"):
        columns = _from_pandas(value, bulk)
    elif library == "polars" and hasattr(value, "lazy"):
        columns = [_from_polars(series, bulk) for series in value.lazy().collect().get_columns()]
    else:
        columns = [_column(heading, cells) for heading, cells in _plain(name, value).items()]
    lengths = {len(one.codes if one.numbers is None else one.numbers) for one in columns}
    if len(lengths) > 1:
        raise InputError("the columns differ in length", remedy="Give None for a missing value")
    rows = np.arange(1, max(lengths, default=0) + 1, dtype=np.int32)
    return Table(
        file=name,
        columns=columns,
        rows=rows,
        options=options,
        findings=findings,
        decimal_point=True,
    )


def _aligned(series: Mapping[object, object]) -> object:
    """Series belong together by their index, not by position."""
    try:
        return sys.modules["pandas"].concat(series, axis=1, sort=False)
    except (TypeError, ValueError, sys.modules["pandas"].errors.InvalidIndexError) as error:
        raise InputError(f"the series cannot be aligned: {error}") from None


def _heading(label: object) -> str:
    return as_text(to_cell(label))


def _column(label: object, values: Iterable[object]) -> Column:
    coder = Coder[Cell]()
    codes = coder.codes(list(map(to_cell, values)))
    return Column(heading=_heading(label), cells=list(coder), codes=codes)


def _in_bulk(label: object, bulk: bool) -> bool:
    return bulk and key(_heading(label)) not in _LABELS


def _plain(name: str, value: object) -> Mapping[Any, Iterable[object]]:
    """Columns, from a dict of lists, a list of dicts, or a dict of series by date."""
    if isinstance(value, Mapping):
        parts = list(value.values())
        if all(isinstance(part, Mapping) for part in parts):
            dates = list(dict.fromkeys(day for part in parts for day in part))
            by_id = {id: [part.get(day) for day in dates] for id, part in value.items()}
            return by_id if "date" in by_id else {"date": dates, **by_id}
        if all(isinstance(part, Iterable) and not isinstance(part, str | bytes) for part in parts):
            return {x: _values(y) if library_of(y) else y for x, y in value.items()}
        if name == "rates":
            return {"date": value, "rate": parts}
    elif isinstance(value, Sequence) and all(isinstance(row, Mapping) for row in value):
        headings = dict.fromkeys(heading for row in value for heading in row)
        return {heading: [row.get(heading) for row in value] for heading in headings}
    raise InputError(
        f"a value of type {type(value).__name__} in this form is not a table",
        remedy="Give a pandas or polars frame, a list of dicts, a dict of lists, or its records",
    )


def _values(series: Any) -> Iterable[object]:
    """The values of a series or an index. As Python floats, float32 would gain false digits."""
    kind = getattr(getattr(series.dtype, "categories", None), "dtype", series.dtype)
    if str(kind).lower().startswith(("float32", "sparse[float32", "float[pyarrow]")):
        floats = series.to_numpy() if library_of(series) == "polars" else series.astype("float32")
        return np.asarray(floats)
    return list(series.to_list())


def _from_pandas(frame: Any, bulk: bool) -> list[Column]:
    if frame.ndim == 1:
        frame = frame.to_frame("close" if bulk and frame.name is None else frame.name or "value")
    columns = []
    for level, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if label is None and values.dtype.kind in "iu":
            continue  # row numbers
        if label is None:
            label = "date" if len(values) and looks_like_date(to_cell(values[0])) else "id"
        if label not in list(frame.columns):
            columns.append(_from_series(label, "", values, bulk=False))
    for label, series in frame.items():
        field, ticker = label, ""
        if frame.columns.nlevels == 2:
            field, ticker = field_and_ticker(label, frame.columns.levels[1])
        columns.append(_from_series(field, ticker, series, bulk=_in_bulk(field, bulk)))
    return columns


def field_and_ticker(label: Sequence[object], second_level: Iterable[object]) -> tuple[object, str]:
    """Two levels of headings are a field and a ticker, in either order."""
    if label[1] == "":
        return label[0], ""
    swapped = any(key(str(one)) in ("close", "adjclose") for one in second_level)
    field, ticker = reversed(label) if swapped else label
    return field, _heading(ticker)


def _from_series(label: object, ticker: str, series: Any, *, bulk: bool) -> Column:
    heading = _heading(label)
    if bulk and str(series.dtype) in ("float64", "int64"):
        return Column(heading=heading, ticker=ticker, numbers=series.to_numpy(dtype=float))
    try:
        codes, distinct = series.factorize()
    except TypeError:  # lists cannot be hashed
        return _column(label, series)
    cells = [*map(to_cell, _values(distinct)), *([""] if (codes < 0).any() else [])]
    codes = np.where(codes < 0, len(cells) - 1, codes).astype(np.int32)
    return Column(heading=heading, ticker=ticker, cells=cells, codes=codes)


def _from_polars(series: Any, bulk: bool) -> Column:
    kind = str(series.dtype)
    if _in_bulk(series.name, bulk) and kind in ("Float64", "Int64"):
        return Column(heading=_heading(series.name), numbers=series.to_numpy().astype(float))
    if kind not in ("String", "Date") and not kind.startswith("Datetime"):
        return _column(series.name, _values(series))
    distinct = series.drop_nulls().unique().sort().to_list()
    cells = [*map(to_cell, distinct), *([""] if series.null_count() else [])]
    codes = (series.rank("dense") - 1).fill_null(len(distinct)).to_numpy().astype(np.int32)
    return Column(heading=_heading(series.name), cells=cells, codes=codes)
