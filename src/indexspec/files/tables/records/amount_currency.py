"""The currency that an amount is written with, as in `CAD 5.50`."""

from collections.abc import Mapping

from indexspec.files.tables.cells.by_annotation import parse_currency
from indexspec.files.tables.cells.numbers import currency_signs, signs_in
from indexspec.files.tables.cells.untyped import Cell, as_text
from indexspec.files.tables.containers.column_builder import Coder
from indexspec.files.tables.findings import shown
from indexspec.files.tables.records.row_classes import RowKind, columns_of, number_columns
from indexspec.files.tables.table import Column, Table
from indexspec.model.errors import InputError


def warn_of_other_currencies(table: Table, kind: RowKind, currency: str) -> None:
    """Warn of figures that are marked with a currency, since only an action's is converted."""
    if "currency" not in columns_of(kind).names:
        for column in number_columns(table, kind):
            for sign, meant in currency_signs([column]).items():
                if currency not in meant:
                    message = f"figures marked {sign} in {shown(column.heading)} are not converted"
                    table.findings.warn("currency-sign", message, table.header)


def with_amount_currency(table: Table, quoted: Mapping[str, str], default: str) -> Table:
    """The table with such marks in its column of currencies. `quoted` has each id's own."""
    columns = table.match(("id", "amount", "currency"))
    id, amount, named = columns.get("id"), columns.get("amount"), columns.get("currency")
    if id is None or amount is None or not currency_signs([amount]):
        return table
    in_heading = currency_signs([Column(heading=amount.heading)])
    signs = [signs_in(as_text(cell)) or (in_heading if cell != "" else {}) for cell in amount.cells]
    stated = named.spread(list(map(parse_currency, named.cells))) if named else None
    currencies: list[Cell] = []
    for row, (own, marks) in enumerate(zip(id.spread(id.cells), amount.spread(signs), strict=True)):
        given = stated[row] if stated else None
        expected = given or quoted.get(as_text(own), default)
        for sign, meant in marks.items():
            if expected not in meant and (given or len(meant) > 1):
                cause = f"the amount is marked {sign}, but is due in {expected}"
                remedy = "Give its currency once, as a code: CAD 5.50"
                table.findings.add(InputError(cause, table.source(row), remedy))
            elif expected not in meant:
                given = meant[0]
        currencies.append(given or "")
    coder = Coder[Cell]()
    codes = coder.codes(currencies)
    column = Column(heading="currency", cells=list(coder), codes=codes)
    return table.only([*(one for one in table.columns if one is not named), column])
