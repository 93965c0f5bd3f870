"""Vendors' separate files of dividends or splits, such as Yahoo's `Date,Dividends`."""

import datetime
from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from indexspec.files.tables.cells.by_annotation import parse_id
from indexspec.files.tables.cells.dates import column_dates
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.price_columns import date_column, id_column
from indexspec.files.tables.layouts.vendor_actions import VendorAction, actions_in
from indexspec.files.tables.layouts.vendor_headings import YAHOO_ACTIONS, action_kind
from indexspec.files.tables.listing import ACTIONS_SUFFIX, stem_of
from indexspec.files.tables.records.id_spelling import with_ids_as_priced
from indexspec.files.tables.table import Column, Table, required
from indexspec.model.errors import InputError

_WANTED = Wanted(("date", "id", "dividends", "stock splits"), series=True)


def read_action_files(
    files: Sequence[TableInput], priced: Collection[str], findings: Findings
) -> list[VendorAction]:
    """The actions of all files. A problem in one that is not to be applied is only a warning."""
    actions = []
    for given in files:
        applied = given.options.actions_from_prices
        own = findings if applied else Findings()
        with own.catching(given.name):
            actions += _actions(given.table(_WANTED, own), priced)
        if not applied:
            findings.digests |= own.digests
            for problem in own.problems[:1]:
                findings.warn("unread-file", f"not read: {problem.cause}", problem.source)
    return actions


def _actions(table: Table, priced: Collection[str]) -> list[VendorAction]:
    columns = [column for column in table.columns if action_kind(column)]
    if not columns and "dividend" in table.file.lower() and (amount := table.find(["amount"])):
        columns = [amount]
    if not columns:
        raise table.lacks("Dividends", "A vendor's actions are headed Dividends or Stock Splits")
    date, id = date_column(table), id_column(table) or _one_id(table, priced)
    (id,) = with_ids_as_priced(table.only([id]), [id], priced).columns
    days = date.spread(column_dates(table, date))
    ids = id.spread(table.parse(id, "id", required(parse_id)))

    def place(row: int) -> tuple[str, datetime.date] | None:
        id, day = ids[row], days[row]
        return (id, day) if id and day else None

    restated = any(column.key in YAHOO_ACTIONS for column in columns)
    actions = [one._replace(restated=restated) for one in actions_in(table, columns, place)]
    first: dict[object, VendorAction] = {}
    for one in actions:
        earlier = first.setdefault((one.id, one.date, one.kind, one.size), one)
        if earlier is not one:
            cause = f"a second row for this {one.kind} (see {earlier.source})"
            table.findings.add(InputError(cause, one.source, "Keep one of them"))
    return list(first.values())


def _one_id(table: Table, priced: Collection[str]) -> Column:
    """A column with the id in the file's name, or else with the only id that has prices."""
    id = ACTIONS_SUFFIX.sub("", stem_of(PurePosixPath(table.file).name)).strip()
    if "/" not in table.file:
        if len(priced) != 1:
            raise table.lacks("id", f"Add it, or save the file as {id.lower()}/ID.csv")
        (id,) = priced
    return Column(heading="id", cells=[id], codes=table.rows * 0)
