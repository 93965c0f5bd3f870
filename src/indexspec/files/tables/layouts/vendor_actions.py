"""The dividends and splits that vendors give beside their closes, or in files of their own."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from indexspec.files.tables.cells.numbers import decimal_mark, parse_number
from indexspec.files.tables.cells.untyped import Cell
from indexspec.files.tables.findings import shown
from indexspec.files.tables.layouts.vendor_headings import Kind, action_kind
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError, Source
from indexspec.model.prices import Floats

_RATIO = re.compile(r"([\d.,]+) ?(?:[:/]|-?for-?) ?([\d.,]+)")
_PRINTED_RATIO = 0.00005  # 1-for-3 comes as 0.3333
_PRINTED_CLOSE = 0.001
_LARGEST_EXPONENT = 20
_SMALLEST_SPLIT = 0.004

Place = Callable[[int], tuple[str, datetime.date] | None]
"""The id and date of the row at a position, unless they are faulty."""


class VendorAction(NamedTuple):
    """`size` is the amount per share, or the new shares for one.

    `restated` says whether an amount is adjusted for later splits; None means that it is if the
    closes are. `applied` is whether the user asked for it.
    """

    id: str
    date: datetime.date
    kind: Kind
    size: Fraction
    source: Source
    applied: bool
    restated: bool | None = None


def actions_in(
    table: Table, columns: Sequence[Column], place: Place, scale: Floats | None = None
) -> list[VendorAction]:
    """The actions in one security's columns. `scale` turns each row's amounts into those paid."""
    applied = table.options.actions_from_prices
    sizes: dict[Kind, dict[int, Fraction]] = {}
    for column in columns:
        read = partial(_sizes, column=column.coded())
        found = read(table) if applied else table.if_readable(column, read)
        sizes.setdefault(action_kind(column) or "dividend", found or {})
    if any(column.key == "facpr" for column in columns):
        # CRSP also gives a factor for a spin-off or rights, whose value is in the same row.
        paid = sizes.get("dividend", {})
        sizes["split"] = {row: x for row, x in sizes["split"].items() if row not in paid}
    actions = []
    for kind, by_row in sizes.items():
        for row, size in by_row.items():
            if scale is not None and kind != "split" and np.isfinite(scale[row]):
                size = round(size * Fraction(scale[row]), 5)
            if at := place(row):
                actions.append(VendorAction(*at, kind, size, table.source(row), applied))
    return actions


def implied_splits(
    table: Table, closes: Floats, restated: Floats, order: NDArray[np.intp], place: Place
) -> Iterator[VendorAction]:
    """The splits that show where a close as traded and a split-adjusted one part.

    `order` has the positions of the rows by id and date.
    """
    rows = order[np.isfinite(closes[order])]
    factors = closes[rows] / restated[rows]
    noise = _PRINTED_CLOSE / closes[rows] + _PRINTED_CLOSE / restated[rows]
    steps, margins = factors[:-1] / factors[1:], noise[:-1] + noise[1:]
    for n in np.flatnonzero(abs(np.log(steps)) > _SMALLEST_SPLIT + 5 * margins).tolist():
        before, at = place(rows[n]), place(rows[n + 1])
        if before and at and before[0] == at[0]:
            ratio = _simplest(Fraction(f"{steps[n]:.6g}"), steps[n] * margins[n])
            source = table.source(rows[n + 1])
            yield VendorAction(*at, "split", ratio, source, table.options.actions_from_prices)


def _sizes(table: Table, column: Column) -> dict[int, Fraction]:
    """The size of the action in each row that has one."""
    mark = decimal_mark(table, [column])
    parse = _ratio if action_kind(column) == "split" else _amount
    if column.key == "facpr":
        parse = _additional_shares
    sizes = table.parse(column, column.heading, lambda cell: parse(cell, mark))
    rows = np.flatnonzero(np.array(list(map(bool, sizes)), bool)[column.codes])
    return {row: size for row in rows.tolist() if (size := sizes[column.codes[row]])}


def _amount(cell: Cell, mark: str) -> Fraction:
    amount = parse_number(cell, mark) or Decimal(0)
    if amount < 0 or (amount and abs(amount.adjusted()) > _LARGEST_EXPONENT):
        raise InputError(f"must be zero or more and of ordinary size, not {shown(cell)}")
    return Fraction(amount)


def _ratio(cell: Cell, mark: str) -> Fraction | None:
    """New shares for one, from `4`, `4:1` or `4/1`. Vendors write 0 or 1 for no split."""
    if parts := _RATIO.fullmatch(str(cell)):
        new, held = _amount(parts[1], mark), _amount(parts[2], mark)
        if not new or not held:
            raise InputError(f"must be a ratio such as 2:1, not {shown(cell)}")
        ratio = new / held
    else:
        ratio = _simplest(_amount(cell, mark), _PRINTED_RATIO)
    return None if ratio == 1 else ratio


def _additional_shares(cell: Cell, mark: str) -> Fraction | None:
    """CRSP writes 1 for a 2-for-1 split, and -1 where a security ends."""
    added = parse_number(cell, mark) or 0
    if not added or added <= -1:
        return None
    return _simplest(1 + (Fraction(added) if added < 0 else _amount(cell, mark)), _PRINTED_RATIO)


def _simplest(ratio: Fraction, margin: float) -> Fraction:
    """The ratio of small whole numbers that a rounded one stands for, if there is one."""
    candidates = [ratio.limit_denominator(held) for held in (1, 10, 25)]
    if 0 < ratio < 1:
        candidates.append(Fraction(1, round(1 / ratio)))
    return next((one for one in candidates if one and abs(one - ratio) <= margin), ratio)
