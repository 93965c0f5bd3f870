"""Price history: a numpy panel whose cells come back as exact Decimals."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any, Self, TypeAlias

import numpy as np
from attrs import cmp_using, field, frozen
from numpy.typing import ArrayLike, NDArray

from indexspec.model.converters import Day, as_dates, as_texts, day_argument
from indexspec.model.display import counted
from indexspec.model.errors import InputError, Source
from indexspec.model.fields import Id, checked, to_decimal
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.memo import Memo

Floats: TypeAlias = NDArray[np.float64]
_Cell: TypeAlias = Decimal | float | int | str | None
Series: TypeAlias = Mapping[Any, _Cell]  # by date or ISO text; a union would spoil inference

# Closes recur within a run, and the searches of `reconcile` repeat a run many times.
_DECIMALS: Memo[float, Decimal] = Memo(lambda close: Decimal(repr(close)), 2**16)


def _as_printed(cells: Any) -> Any:
    """Cells with NaN for masked ones, and float32 with the digits that it prints as."""
    if isinstance(cells, list | tuple):
        return [cell if type(cell) is float else _as_printed(cell) for cell in cells]
    if hasattr(cells, "columns"):  # a frame, whose columns may differ in type
        return np.transpose([_as_printed(cells[name].to_numpy()) for name in cells.columns])
    if not isinstance(cells, np.ndarray | np.floating):
        return cells
    if cells.dtype == object:
        return _as_printed(cells.tolist())
    is_narrow = cells.dtype in (np.float32, np.float16)
    numbers = np.asarray(cells).astype(str) if is_narrow else np.asarray(cells)
    floats = numbers.astype(np.float64, copy=False)
    return np.where(cells.mask, np.nan, floats) if hasattr(cells, "mask") else floats


def _read_only(cells: ArrayLike) -> Floats:
    try:
        array = np.array(_as_printed(cells), dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError("prices and volumes must be a rectangle of numbers") from None
    array.flags.writeable = False
    return array


def _float(value: object) -> float:
    if isinstance(value, np.ndarray | np.floating):
        return float(_as_printed(value))
    return float(to_decimal(value))


def _optional(cells: ArrayLike | None) -> Floats | None:
    return None if cells is None else _read_only(cells)


def _row_numbers(cells: ArrayLike | None) -> Floats | None:
    """In a wide file all cells of a date have one row, which is then stored once."""
    if isinstance(cells, np.ndarray) and cells.ndim == 2 and cells.strides[1] == 0:
        return np.broadcast_to(_read_only(cells[:, :1]), cells.shape)
    return _optional(cells)


def _same_cells(one: Floats | None, other: Floats | None) -> bool:
    if one is None or other is None:
        return one is other
    return np.array_equal(one, other, equal_nan=True)


_BY_CELL = cmp_using(eq=_same_cells, require_same_type=False)


@frozen(kw_only=True, field_transformer=checked, unsafe_hash=True)
class PricePanel:
    """Closes as traded: a row for each date, a column for each id, NaN where there is none.

    An id that `currencies` omits is quoted in the index currency. `files` names the file of each
    id and `file_rows` the row of each cell, where they were read from files.
    """

    dates: tuple[datetime.date, ...] = field(converter=as_dates, repr=False)
    ids: tuple[Id, ...] = field(converter=as_texts, repr=False)
    closes: Floats = field(converter=_read_only, eq=_BY_CELL, hash=False, repr=False)
    volumes: Floats | None = field(
        default=None, converter=_optional, eq=_BY_CELL, hash=False, repr=False
    )
    currencies: Mapping[str, str] = FrozenMap()
    files: Mapping[str, str] = field(default=FrozenMap(), eq=False, repr=False)
    file_rows: Floats | None = field(default=None, converter=_row_numbers, eq=False, repr=False)
    columns: Mapping[str, int] = field(init=False, default=FrozenMap(), eq=False, repr=False)
    rows: Mapping[datetime.date, int] = field(init=False, default=FrozenMap(), eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "columns", FrozenMap({id: n for n, id in enumerate(self.ids)}))
        object.__setattr__(self, "rows", FrozenMap({day: n for n, day in enumerate(self.dates)}))
        if not self.dates or not self.ids:
            raise InputError("there are no prices")
        if len(self.columns) < len(self.ids) or any(a >= b for a, b in pairwise(self.dates)):
            raise InputError("prices need distinct ids, and distinct dates in ascending order")
        for cells in (self.closes, self.volumes, self.file_rows):
            if cells is not None and cells.shape != (len(self.dates), len(self.ids)):
                raise InputError("prices need a row for each date and a column for each id")
        self._refuse((self.closes <= 0) | np.isinf(self.closes), "close", "above zero")
        if self.volumes is not None:
            self._refuse((self.volumes < 0) | np.isinf(self.volumes), "volume", "zero or more")

    def __reduce__(self) -> tuple[object, ...]:
        # Unpickled arrays are writable, so go through the constructor.
        names = ("dates", "ids", "closes", "volumes", "currencies", "files", "file_rows")
        return _rebuilt, ({name: getattr(self, name) for name in names},)

    def _refuse(self, invalid: NDArray[np.bool_], what: str, wanted: str) -> None:
        if invalid.any():
            row, column = np.argwhere(invalid)[0]
            id, day = self.ids[column], self.dates[row]
            cause = f"the {what} of {id} on {day} must be finite and {wanted}"
            raise InputError(cause, self.source(id, day), "Leave a missing value empty")

    @classmethod
    def from_series(
        cls,
        closes: Mapping[str, Series],
        *,
        volumes: Mapping[str, Series] | None = None,
        currencies: Mapping[str, str] = FrozenMap(),
    ) -> Self:
        """Build a panel from plain values: `{"A": {"2020-01-02": "10.25"}}`."""
        ids = sorted(closes)
        dates = sorted({day_argument(day) for series in closes.values() for day in series})

        def cells(table: Mapping[str, Series]) -> list[list[float]]:
            columns = [{day_argument(k): x for k, x in table.get(id, {}).items()} for id in ids]
            given = ([column.get(day) for column in columns] for day in dates)
            return [[np.nan if x is None else _float(x) for x in row] for row in given]

        return cls(
            dates=tuple(dates),
            ids=tuple(ids),
            closes=cells(closes),
            volumes=None if volumes is None else cells(volumes),
            currencies=currencies,
        )

    @property
    def summary(self) -> str:
        """How much there is, in a few words."""
        sizes = f"{counted(len(self.ids), 'id')} on {counted(len(self.dates), 'day')}"
        return f"closes of {sizes} from {self.dates[0]} to {self.dates[-1]}"

    def __repr__(self) -> str:
        return f"<PricePanel with {self.summary}>"

    def close(self, id: str, day: Day) -> Decimal | None:
        """The close of that day, if there is one."""
        day = day if type(day) is datetime.date else day_argument(day)
        try:
            close = self.closes.item(self.rows[day], self.columns[id])
        except KeyError:
            return None
        return _DECIMALS[close] if close > 0 else None  # a missing one is NaN

    def closes_on(self, day: Day, ids: Iterable[str]) -> dict[str, Decimal]:
        """That day's closes of those ids that have one."""
        if (day := day_argument(day)) not in self.rows:
            return {}
        cells, columns = self.closes[self.rows[day]].data, self.columns
        return {
            id: _DECIMALS[close]
            for id in ids
            if id in columns and (close := cells[columns[id]]) > 0
        }

    def require_closes(self, day: Day, ids: Iterable[str]) -> Mapping[str, Decimal]:
        """That day's closes of these ids; a missing one is an error."""
        closes, day = {}, day_argument(day)
        for id in ids:
            if (close := self.close(id, day)) is None:
                raise InputError(f"{id} has no close on {day}", self.source(id, day))
            closes[id] = close
        return closes

    def volume(self, id: str, day: Day) -> Decimal | None:
        """The number of shares traded that day, if it is given."""
        return self._cell(self.volumes, id, day_argument(day))

    def last_close(self, id: str, day: Day) -> tuple[datetime.date, Decimal] | None:
        """The latest close on or before a day, with its date. It is not adjusted for actions."""
        day = day_argument(day)
        if (close := self.close(id, day)) is not None:
            return day, close
        if id not in self.columns:
            return None
        earlier = self.closes[: bisect_right(self.dates, day), self.columns[id]]
        (present,) = np.nonzero(~np.isnan(earlier))
        if not present.size:
            return None
        return self.dates[present[-1]], _DECIMALS[earlier.item(present[-1])]

    def history(
        self, id: str, first: datetime.date, last: datetime.date
    ) -> Mapping[datetime.date, Decimal]:
        """The closes from `first` to `last`, both included, for the days that have one."""
        if id not in self.columns:
            return {}
        span = slice(bisect_left(self.dates, first), bisect_right(self.dates, last))
        cells = zip(self.dates[span], self.closes[span, self.columns[id]].tolist(), strict=True)
        return {day: _DECIMALS[close] for day, close in cells if close > 0}

    def source(self, id: str, day: datetime.date) -> Source | None:
        """The file and row of a close, where it was read from a file."""
        if id not in self.files:
            return None
        row = self._cell(self.file_rows, id, day)
        return Source(file=self.files[id], row=int(row) if row else None)

    def _cell(self, cells: Floats | None, id: str, day: datetime.date) -> Decimal | None:
        row, column = self.rows.get(day), self.columns.get(id)
        if cells is None or row is None or column is None:
            return None
        number = cells.item(row, column)
        return Decimal(repr(number)) if number == number else None


def _rebuilt(fields: Mapping[str, object]) -> PricePanel:
    return PricePanel(**fields)  # type: ignore[arg-type]
