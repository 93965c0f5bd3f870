"""Warnings about a price file as a whole."""

import datetime
from collections import Counter
from collections.abc import Sequence

import numpy as np

from indexspec.files.tables.cells.numbers import currency_signs
from indexspec.files.tables.findings import listed, shown
from indexspec.files.tables.layouts.price_columns import Layout
from indexspec.files.tables.table import Column, Indices, Table
from indexspec.model.errors import Source

_FRIDAY, _SUNDAY = 4, 6


def warn_of_doubts(
    table: Table, dates: Sequence[datetime.date], layout: Layout, currencies: set[str | None]
) -> None:
    """Warn of short rows, shifted dates, and signs of other currencies than those assumed."""
    file = Source(file=table.file)
    if table.short_row is not None:
        message = "the row is shorter than the header, and its last cells count as missing"
        table.findings.warn("short-row", message, Source(file=table.file, row=table.short_row))
    weekdays = Counter(map(datetime.date.weekday, dates))
    if weekdays[_SUNDAY] > 1 and not weekdays[_FRIDAY]:
        message = "there are prices on Sundays and none on Fridays: check the dates' time zone"
        table.findings.warn("shifted-dates", message, file)
    for sign, meant in currency_signs(series.close for series in layout.series).items():
        if None not in currencies and currencies.isdisjoint(meant):
            assumed = ", ".join(sorted(map(str, currencies)))
            message = f"prices marked {sign} are taken to be in {assumed}. Add a currency column"
            table.findings.warn("currency-sign", message, file)


def warn_of_reused_ids(table: Table, permno: Column, ids: Sequence[str], at_id: Indices) -> None:
    """Warn where CRSP's permanent numbers show that one ticker stands for several securities."""
    some = np.zeros(len(ids) + 1, np.int32)
    some[at_id] = permno.codes
    reused = np.unique(at_id[(some[at_id] != permno.codes) & (at_id >= 0)])
    if len(reused):
        names = listed([shown(ids[n]) for n in reused.tolist()])
        message = f"the prices of {names} belong to several PERMNOs. Give --id-column PERMNO"
        table.findings.warn("reused-id", message, table.header)
