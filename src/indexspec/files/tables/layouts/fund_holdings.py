"""The holdings that a fund publishes, as iShares, SPDR, Tidal and ARK do."""

import re
from collections.abc import Collection, Sequence
from decimal import Decimal

import numpy as np
from attrs import evolve

from indexspec.files.tables.cells.dates import looks_like_date
from indexspec.files.tables.cells.headings import spellings
from indexspec.files.tables.cells.numbers import decimal_mark, parse_number
from indexspec.files.tables.cells.untyped import NO_TEXT, Cell, as_text
from indexspec.files.tables.findings import listed, shown
from indexspec.files.tables.layouts.price_columns import id_column
from indexspec.files.tables.records.id_spelling import with_ids_as_priced
from indexspec.files.tables.table import Column, Table
from indexspec.model.clause import exact

_AS_OF = re.compile(r"\b(?:as of|as at|per|stand|date)\b:?\s*(.+)", re.IGNORECASE)
_OTHER_DATE = re.compile(r"inception|launch|auflegung", re.IGNORECASE)
# Narrow on purpose: CASH is a bank's ticker, and Dollar General and FirstCash are companies.
_NO_SHARES = {
    "asset_class": r"cash|money market|geldmarkt|futures|forward|^fx$|swap|derivat|currency",
    "id": r"^cash[&_ ]|^[a-z]{3}xx$",
    "security_name": r"^cash(?: ?(?:&|and) ?\w+| collateral.*)?$|^[a-z]{3} cash$|money market"
    r"|(?:govt|government|trsy|treasury) oblig|^u\.?s\.? dollars?$|\be-?mini\b|^contra\b",
}
_OF_FUNDS = ("cusip", "fund", "fundticker", "account", "netassets", *spellings("asset_class"))
_COMPLETE = Decimal("0.02")  # thousands of weights printed to 0.01% lose about half of this
_PRINTING_LOSS = Decimal("0.0001")
_SAME_WEIGHT = Decimal("0.0005")

_Numbers = Sequence[Decimal | None]


def is_fund_file(table: Table) -> bool:
    """Whether a table is dated by its title, or has shares, values and a column of a fund's."""
    id = _tickers(table)
    if id is None or table.find(spellings("date")) is None:
        return id is not None and (_title_date(table) is not None or _has_values(table))
    return id.key != "id" and _has_values(table) and any(x.key in _OF_FUNDS for x in table.columns)


def fund_shares(table: Table, priced: Collection[str]) -> Table:
    """The fund's securities as a table of `date,id,shares`."""
    shares = table.find(spellings("shares"))
    if shares is None:
        raise table.lacks("shares")
    kept = _securities(table, _numbers(table, "market_value"))
    return _basket(table, evolve(shares, heading="shares"), kept, priced)


@exact
def fund_weights(table: Table, priced: Collection[str]) -> Table:
    """The fund's securities as a table of `date,id,weight`, scaled to sum to 1 on each date."""
    values, printed = _numbers(table, "market_value"), _numbers(table, "weight")
    sizes = printed or values
    if sizes is None:
        raise table.lacks("weight")
    kept = _securities(table, values)
    weights: list[Cell] = [""] * len(kept)
    dates = _dates(table)
    for code in range(len(dates.cells)):
        rows = np.flatnonzero(dates.codes == code).tolist()
        if printed:
            _warn_if_incomplete(table, rows, printed)
        held = [row for row in rows if kept[row]]
        shares = _scaled(sizes, held)
        if values and (held != rows or not _is_whole(sizes, rows)):
            # Market values have the digits that printed weights lack, if they agree with them.
            exacter = _scaled(values, held)
            if exacter.keys() == shares.keys() and all(
                abs(exacter[row] - shares[row]) < _SAME_WEIGHT + shares[row] / 100 for row in shares
            ):
                shares = exacter
        for row, share in shares.items():
            weights[row] = share
    column = Column(heading="weight", cells=weights, codes=np.arange(len(kept), dtype=np.int32))
    return _basket(table, column, kept, priced)


def _tickers(table: Table) -> Column | None:
    chosen = table.named(table.options.id_column)
    return chosen or table.find(spellings("fund_ticker")) or id_column(table)


def _has_values(table: Table) -> bool:
    keys = {column.key for column in table.columns}
    return all(keys.intersection(spellings(name)) for name in ("shares", "market_value"))


def _title_date(table: Table) -> str | None:
    for cells in table.titles:
        title = " ".join(filter(None, map(as_text, cells)))
        for part in () if _OTHER_DATE.search(title) else re.split(r"(?i)(?=\bas of\b)", title):
            if (found := _AS_OF.search(part)) and looks_like_date(found[1].strip("() ")):
                return found[1].strip("() ")
    return None


def _dates(table: Table) -> Column:
    column, date = table.find(spellings("date")), _title_date(table)
    if column and (date is None or column.key == "date"):  # an Effective Date is a bond's own
        return evolve(column, heading="date")
    if date is None:
        raise table.lacks("date", "Add it, or a title such as: Holdings as of 2024-01-31")
    return Column(heading="date", cells=[date], codes=table.rows * 0)


def _numbers(table: Table, name: str) -> _Numbers | None:
    """The numbers in a column, if there is one. Only weights must be readable."""
    column = table.find(spellings(name))
    if column is None:
        return None

    def read(table: Table) -> _Numbers:
        mark = decimal_mark(table, [column])
        return column.spread(table.parse(column, name, lambda x: parse_number(x, mark, "percent")))

    return read(table) if name == "weight" else table.if_readable(column, read)


def _securities(table: Table, values: _Numbers | None) -> list[bool]:
    """Which rows hold shares. The others are cash, derivatives, or without a ticker or a value."""
    texts = {}
    for name in _NO_SHARES:
        column = _tickers(table) if name == "id" else table.find(spellings(name))
        texts[name] = column.spread(list(map(as_text, column.cells))) if column else None
    ids = texts["id"] or []
    kept = [id not in NO_TEXT and not (values and values[row] == 0) for row, id in enumerate(ids)]
    for name, pattern in _NO_SHARES.items():
        for row, text in enumerate(texts[name] or ()):
            kept[row] &= re.search(pattern, text, re.IGNORECASE) is None
    if left := [row for row, is_kept in enumerate(kept) if not is_kept]:
        names = texts["security_name"] or ids
        message = "left out as cash, derivatives, or without a ticker or value: " + listed(
            list(dict.fromkeys(shown(names[row] or ids[row]) for row in left))
        )
        table.findings.warn("left-out-holdings", message, table.source(left[0]))
    return kept


def _scaled(sizes: _Numbers, rows: Sequence[int]) -> dict[int, Decimal]:
    given = {row: size for row in rows if (size := sizes[row]) is not None}
    total = sum(given.values())
    return {row: size / total if total else size for row, size in given.items()}


def _total(printed: _Numbers, rows: Sequence[int]) -> Decimal:
    """The sum of weights as a fraction. Funds print percent, often without saying so."""
    total = sum(filter(None, (printed[row] for row in rows)), Decimal(0))
    return total / 100 if total > 2 else total


def _is_whole(printed: _Numbers, rows: Sequence[int]) -> bool:
    """Whether printed weights can stand as they are."""
    return all(printed[row] for row in rows) and abs(_total(printed, rows) - 1) <= _PRINTING_LOSS


def _warn_if_incomplete(table: Table, rows: Sequence[int], printed: _Numbers) -> None:
    if abs((total := _total(printed, rows)) - 1) > _COMPLETE:
        message = f"the weights sum to {total:.1%} and are scaled to 100%: are rows missing?"
        table.findings.warn("incomplete-holdings", message, table.source(rows[0]))


def _basket(table: Table, figures: Column, kept: Sequence[bool], priced: Collection[str]) -> Table:
    options = evolve(table.options, id_column=None)
    if options.date_order is None and table.find(["cusip"]):
        options = evolve(options, date_order="mdy")  # only American funds list CUSIPs
    id = _tickers(table)
    columns = [_dates(table), *([evolve(id, heading="id")] if id else []), figures]
    basket = evolve(table, columns=columns, options=options).where(np.array(kept, bool))
    return with_ids_as_priced(basket, basket.columns[1:2], priced, as_ticker=True)
