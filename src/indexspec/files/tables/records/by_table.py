"""Read one table of a folder, in the library's own layout or in a vendor's."""

from collections.abc import Sequence

import numpy as np

from indexspec.engine.loop import GuidelineClass
from indexspec.files.tables.cells.untyped import is_missing
from indexspec.files.tables.containers.delimited import EmptyFileError
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.euro_rates import cross_rates, holds_euro_rates
from indexspec.files.tables.layouts.fund_holdings import fund_weights, is_fund_file
from indexspec.files.tables.layouts.rates_and_levels import read_rate_rows
from indexspec.files.tables.layouts.security_columns import misplaced_actions
from indexspec.files.tables.layouts.vendor_headings import action_kind
from indexspec.files.tables.records.amount_currency import (
    warn_of_other_currencies,
    with_amount_currency,
)
from indexspec.files.tables.records.from_table import read_records
from indexspec.files.tables.records.id_spelling import with_ids_as_priced
from indexspec.files.tables.records.row_classes import RowKind, columns_of
from indexspec.model.errors import Source
from indexspec.model.prices import PricePanel
from indexspec.model.records import ExchangeRate, NotionalRate, Record, TargetWeight
from indexspec.model.spec import Spec


def read_rows(
    given: TableInput,
    kind: RowKind,
    guideline: GuidelineClass,
    spec: Spec,
    prices: PricePanel | None,
    findings: Findings,
) -> Sequence[Record]:
    """The records in a file. Ids are spelt as in `prices`."""
    wanted = columns_of(kind)
    try:
        if kind is NotionalRate:
            return read_rate_rows(given, findings, guideline.rate_columns)
        table = given.table(wanted, findings)
    except EmptyFileError:
        findings.warn("empty-file", "the file is empty", Source(file=given.name))
        return []
    priced, quoted = (prices.columns, prices.currencies) if prices else ({}, {})
    if kind is ExchangeRate and holds_euro_rates(table):
        return cross_rates(table, spec.currency, set(quoted.values()))
    if kind is TargetWeight and is_fund_file(table):
        table = fund_weights(table, priced)
    ids = [one for name, one in table.match(wanted.names).items() if name in ("id", "other")]
    table = with_ids_as_priced(table, ids, priced)
    if kind == guideline.tables.get("actions"):
        if "type" not in table.match(wanted.names) and any(map(action_kind, table.columns)):
            raise misplaced_actions(table)
        table = with_amount_currency(table, quoted, spec.currency)
    else:
        warn_of_other_currencies(table, kind, spec.currency)
    if kind is ExchangeRate and (rate := table.match(wanted.names).get("rate")):
        # Vendors list holidays with a missing rate.
        table = table.where(~np.array(rate.spread(list(map(is_missing, rate.cells))), bool))
    return read_records(table, kind)
