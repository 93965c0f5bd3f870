"""From a Parquet file to a table."""

import io
import re
from collections.abc import Iterator

from attrs import evolve

from indexspec.files.tables import limits
from indexspec.files.tables.cells.dates import looks_like_date
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.containers.in_memory import field_and_ticker, table_from
from indexspec.files.tables.containers.native import damaged_if_failing
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.options import ReadOptions
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError, missing_extra

# How pandas stores two levels of headings, and an index without a name.
_PAIR = re.compile(r"\('(.*)', '(.*)'\)")
_INDEX = re.compile(r"__index_level_\d+__")


def read_parquet(
    file: str, content: bytes, wanted: Wanted, options: ReadOptions, findings: Findings
) -> Table:
    """The table in the file. Rows are numbered from 1."""
    try:
        import polars
    except ImportError:
        raise missing_extra("polars", "parquet") from None
    damaged = InputError("this is not a readable Parquet file", remedy="Write or fetch it again")
    with damaged_if_failing(damaged):
        scan = polars.scan_parquet(io.BytesIO(content))
        width, height = len(scan.collect_schema()), scan.select(polars.len()).collect().item()
        if width * height > limits.CELLS:
            raise limits.beyond(limits.CELLS, "cells")
        table = table_from(file, scan, wanted, options, findings)
    return table.only(list(_as_in_pandas(table)))


def _as_in_pandas(table: Table) -> Iterator[Column]:
    pairs = [match.groups() for one in table.columns if (match := _PAIR.fullmatch(one.heading))]
    for column in table.columns:
        if pair := _PAIR.fullmatch(column.heading):
            field, ticker = field_and_ticker(pair.groups(), (second for _, second in pairs))
            yield evolve(column, heading=str(field), ticker=ticker)
        elif not _INDEX.fullmatch(column.heading):
            yield column
        elif any(map(looks_like_date, column.cells[:1])):
            yield evolve(column, heading="date")
