"""Read a data folder."""

import csv
import datetime
import hashlib
import io
import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs
from attrs import frozen

from indexspec.guidelines.base import Guideline
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, Source, suggestion
from indexspec.model.fields import checked
from indexspec.model.prices import PricePanel
from indexspec.model.spec import Spec

_SHARED = ("actions", "rates", "fx", "disruptions", "weights", "filings", "decisions")


@frozen(kw_only=True, field_transformer=checked)
class ReadOptions:
    """What settles a file that is ambiguous by itself."""

    date_order: Literal["dmy", "mdy"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    encoding: str | None = None
    timezone: str | None = None
    price_column: str | None = None
    rate_column: str | None = None
    sheet: str | None = None


def load_data(
    spec: Spec,
    folder: str | os.PathLike[str],
    *,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    progress: Callable[[int, int], None] | None = None,
    guideline: type[Guideline[Any, Any]] | None = None,
) -> MarketData:
    """Read the files of a folder that an index uses."""
    contents = {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
    texts = {name: content.decode("utf-8-sig") for name, content in contents.items()}
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    return attrs.evolve(data_from_texts(spec, texts, guideline=guideline), digests=digests)


def data_from_texts(
    spec: Spec, files: Mapping[str, str], *, guideline: type[Guideline[Any, Any]] | None = None
) -> MarketData:
    """Read CSV text, keyed by file name."""
    fields: dict[str, Any] = {"records": []}
    for name, kind in (guideline or find_guideline(spec.guideline)).tables.items():
        rows = csv.DictReader(io.StringIO(files.get(f"{name}.csv", "")))
        records = [_record(kind, r, Source(file=f"{name}.csv", row=rows.line_num)) for r in rows]
        fields.setdefault(name if name in _SHARED else "records", []).extend(records)
    return MarketData(prices=_prices(files.get("prices.csv", "")), **fields)


def _prices(text: str) -> PricePanel | None:
    closes: dict[str, Any] = {}
    volumes: dict[str, Any] = {}
    currencies = {}
    for row in csv.DictReader(io.StringIO(text)):
        day = datetime.date.fromisoformat(row.pop("date"))
        for id, close in ({row["id"]: row["close"]} if "id" in row else row).items():
            closes.setdefault(id, {})[day] = close or None
        if row.get("volume"):
            volumes.setdefault(row["id"], {})[day] = row["volume"]
        if row.get("currency"):
            currencies[row["id"]] = row["currency"]
    if not closes:
        return None
    return PricePanel.from_series(closes, volumes=volumes or None, currencies=currencies)


def _record(kind: Any, row: dict[str, str], source: Source) -> Any:
    if hasattr((get_args(kind) or (kind,))[0], "tag"):
        tags = {member.tag: member for member in get_args(kind) or (kind,)}
        if row["type"] not in tags:
            raise InputError(f"unknown type {row['type']}", source, suggestion(row["type"], tags))
        kind = tags[row["type"]]
    values = {}
    for field in attrs.fields(kind):
        text = row.get("rate" if field.name == "percent" else field.name) or ""
        if text or field.default is attrs.NOTHING:
            values[field.name] = _cell(field.type, text) if text else None
    return kind(source=source, **values)


def _cell(kind: Any, text: str) -> Any:
    if get_origin(kind) in (Annotated, Union, UnionType):
        return _cell(next(one for one in get_args(kind) if one is not NoneType), text)
    if get_origin(kind) is tuple:
        return tuple(_cell(get_args(kind)[0], part) for part in text.split("|"))
    if kind is bool:
        return text.lower() == "true"
    if kind is datetime.date:
        return datetime.date.fromisoformat(text)
    return kind(text) if kind in (int, Decimal) else text
