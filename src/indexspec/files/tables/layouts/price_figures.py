"""The closes and volumes of a price file, as floats."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexspec.files.tables.cells.numbers import Unit, parse_number, plain_floats
from indexspec.files.tables.layouts.security_columns import Series
from indexspec.files.tables.layouts.vendor_headings import CRSP_CLOSES, Adjustment
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError
from indexspec.model.prices import Floats


class Figures(NamedTuple):
    """A close and a volume as traded for each row, and the vendor's split-adjusted close."""

    closes: Floats
    volumes: Floats | None
    restated: Floats | None


def read_figures(table: Table, series: Series, mark: str, *, needs_volumes: bool) -> Figures:
    """The figures in one series' columns. Volumes that nothing needs may be faulty."""
    of = f" of {series.id}" if series.id else ""
    closes = _floats(table, series.close, f"close{of}", mark)
    if series.close.key in CRSP_CLOSES:
        closes = _without_crsp_codes(table, closes)
    _refuse(table, closes, closes <= 0, f"close{of}", "above zero")
    volumes = restated = None
    if column := series.volume:
        read = partial(_volumes, series=series, column=column, name=f"volume{of}", mark=mark)
        is_needed = needs_volumes and not any("%" in str(cell) for cell in column.cells[:9])
        volumes = read(table) if is_needed else table.if_readable(column, read)
    if column := series.restated:
        restated = table.if_readable(
            column, partial(_floats, column=column, name="close", mark=mark)
        )
    if restated is not None:
        closes = np.where(closes > 0, closes, np.nan)
        restated = np.where((restated > 0) & np.isfinite(restated), restated, closes)
        volumes = None if volumes is None else np.round(volumes * restated / closes)
    elif volumes is not None and series.adjustment is Adjustment.UNKNOWN:
        _warn_of_fractions(table, volumes)
    return Figures(closes, volumes, restated)


def _floats(table: Table, column: Column, name: str, mark: str, unit: Unit = "plain") -> Floats:
    if column.numbers is not None:
        return column.numbers
    values: Sequence[float | Decimal | None] | None = plain_floats(column.cells, mark)
    if values is None:
        values = table.parse(column, name, lambda cell: parse_number(cell, mark, unit))
    return np.array(values, np.float64)[column.codes]


def _volumes(table: Table, series: Series, column: Column, name: str, mark: str) -> Floats:
    volumes = _floats(table, column, name, mark, "volume")
    if series.close.key in CRSP_CLOSES:
        volumes = np.where(volumes == -99, np.nan, volumes)  # its code for a missing one
    _refuse(table, volumes, volumes < 0, name, "zero or more")
    return volumes


def _refuse(table: Table, numbers: Floats, low: NDArray[np.bool_], name: str, wanted: str) -> None:
    table.refuse(
        low | np.isinf(numbers),
        lambda n: InputError(
            f"{name} must be finite and {wanted}, not {numbers[n]:g}",
            remedy="Leave a missing value empty",
        ),
    )


def _without_crsp_codes(table: Table, prices: Floats) -> Floats:
    """CRSP writes 0 for no price, and a minus sign before the midpoint of bid and ask."""
    if len(midpoints := np.flatnonzero(prices < 0)):
        message = (
            "a negative price is CRSP's mark for the midpoint of bid and ask on a day without a "
            f"trade, and is read as the close ({len(midpoints):,} in this file)"
        )
        table.findings.warn("midpoint-price", message, table.source(midpoints[0]))
    return np.where(prices == 0, np.nan, abs(prices))


def _warn_of_fractions(table: Table, volumes: Floats) -> None:
    if (volumes > np.floor(volumes)).any():
        message = (
            "volumes have fractions of a share, as they do where a vendor such as Stooq has "
            "adjusted the closes. Actions on file would then count twice"
        )
        table.findings.warn("adjusted-close", message, table.header)
