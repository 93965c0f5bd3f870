"""A spec with its tables, as values in memory or as the files of a data folder."""

import datetime
import functools
import json
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np
from attrs import frozen

from indexspec.audit.generated.story import USD, Row
from indexspec.files.output import csv_table
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.codec import FORMAT, to_plain
from indexspec.model.data import MarketData
from indexspec.model.prices import PricePanel
from indexspec.model.records import Filing, NotionalRate, Record
from indexspec.model.spec import Spec

_OWN_FIELD = ("actions", "rates", "fx", "disruptions", "weights", "decisions")


@frozen
class Folder:
    """The rows of each table, under the table's name."""

    spec: Spec
    tables: Mapping[str, Sequence[Row]]

    @functools.cached_property
    def data(self) -> MarketData:
        """What reading the files would give, without the time that takes."""
        fields: dict[str, Any] = {"prices": _panel(self.tables["prices"]), "records": []}
        for name, rows in self.tables.items():
            if name == "keyword_counts":
                fields["filings"] = [self._filing(row) for row in rows]
            elif name != "prices":
                records = fields.setdefault(name if name in _OWN_FIELD else "records", [])
                records += (_record(self.spec.guideline, name, row) for row in rows)
        return MarketData(**fields)

    def files(self) -> dict[str, str]:
        """The text of `spec.toml`, and of each table that has rows."""
        tables = {f"{name}.csv": _csv(rows) for name, rows in self.tables.items() if rows}
        return {"spec.toml": spec_text(self.spec), **tables}

    def _filing(self, row: Any) -> Filing:
        keywords: Sequence[str] = getattr(self.spec, "keywords", ())
        counts = dict.fromkeys(keywords, 0) | {row["keyword"]: row["count"]}
        return Filing(id=row["id"], form=row["form"], filed=row["filed"], counts=counts)


def _panel(rows: Sequence[Any]) -> PricePanel:
    dates, ids = (sorted({row[column] for row in rows}) for column in ("date", "id"))
    down, across = ({key: n for n, key in enumerate(keys)} for keys in (dates, ids))
    closes, volumes = np.full((2, len(dates), len(ids)), np.nan)
    cells = [down[row["date"]] for row in rows], [across[row["id"]] for row in rows]
    closes[cells] = [row.get("close", np.nan) for row in rows]
    volumes[cells] = [row.get("volume", np.nan) for row in rows]
    return PricePanel(
        dates=tuple(dates),
        ids=tuple(ids),
        closes=closes,
        volumes=None if np.isnan(volumes).all() else volumes,
        currencies={row["id"]: row["currency"] for row in rows if row.get("currency", USD) != USD},
    )


def _record(guideline: str, table: str, row: Any) -> Record:
    if table == "rates":
        return NotionalRate(date=row["date"], percent=row["rate"])
    cells = dict(row)
    record: Record = _classes(guideline, table)[cells.pop("type", None)](**cells)
    return record


@functools.cache
def _classes(guideline: str, table: str) -> Mapping[str | None, Any]:
    kind = find_guideline(guideline).tables[table]
    return {getattr(one, "tag", None): one for one in get_args(kind) or (kind,)}


def _csv(rows: Sequence[Row]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    return csv_table(columns, ([row.get(column) for column in columns] for row in rows))


def spec_text(spec: Spec) -> str:
    """A spec as TOML."""
    plain: Any = to_plain(spec)
    tables = {name: part for name, part in plain.items() if isinstance(part, dict)}
    lines = _pairs({"format": FORMAT} | {k: v for k, v in plain.items() if k not in tables})
    for name, part in tables.items():
        lines += ["", f"[{name}]", *_pairs(part)]
    return "\n".join(lines) + "\n"


def _pairs(part: Mapping[str, object]) -> list[str]:
    return [f"{key} = {_value(item)}" for key, item in part.items() if item is not None]


def _value(item: object) -> str:
    if isinstance(item, dict):
        return "{ " + ", ".join(_pairs(item)) + " }"
    if isinstance(item, list):
        return "[" + ", ".join(map(_value, item)) + "]"
    return json.dumps(item)


def day_of(row: Row) -> datetime.date:
    """The day that a row of any table is about."""
    return dated(row, next(name for name in ("missed_on", "filed", "start", "date") if name in row))


def dated(row: Row, column: str = "date") -> datetime.date:
    """A cell that holds a date."""
    day = row[column]
    assert isinstance(day, datetime.date)
    return day
