"""A guideline that reads every kind of table, and short ways to feed it."""

import datetime
import io
from decimal import Decimal
from typing import Literal

import openpyxl
import pytest
from attrs import frozen

from indexspec.files.folder import ReadOptions, data_from_texts, load_data
from indexspec.guidelines.base import Guideline
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import InputError
from indexspec.model.fields import Count, Id, Positive, Proportion, checked
from indexspec.model.records import (
    Decision,
    ExchangeRate,
    Filing,
    MarketDisruption,
    NotionalRate,
    Record,
    TargetWeight,
)
from indexspec.model.spec import Spec

SPEC = Spec(name="test", guideline="test", start=datetime.date(2024, 1, 2))
day = datetime.date.fromisoformat


@frozen(kw_only=True, field_transformer=checked)
class Company(Record):
    unique = ("date", "id")

    date: datetime.date
    id: Id
    market_cap: Positive | None = None
    free_float: Proportion | None = None
    dividend_yield: Decimal | None = None
    years: Count | None = None
    listed: bool = True
    customers: Literal["defense", "mixed_defense"] | None = None
    sectors: tuple[str, ...] = ()


@frozen(kw_only=True, field_transformer=checked)
class Removal(Decision):
    tag = "removal"

    id: Id


class Everything(Guideline):
    tables = {  # noqa: RUF012
        "actions": CorporateAction,
        "rates": NotionalRate,
        "fx": ExchangeRate,
        "disruptions": MarketDisruption,
        "weights": TargetWeight,
        "filings": Filing,
        "decisions": Removal,
        "universe": Company,
    }
    first_step = step = holdings = None

    def keywords(self):
        return ("missile", "cyber security")


def texts(**tables):
    """Read CSV texts named by table."""
    files = {f"{name}.csv": text for name, text in tables.items()}
    return data_from_texts(SPEC, files, guideline=Everything)


def folder(path, files, guideline=Everything, **options):
    """Write files, and read their folder."""
    for name, content in files.items():
        (path / name).parent.mkdir(exist_ok=True)
        (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_data(SPEC, path, guideline=guideline, options=ReadOptions(**options))


def problems(read, *args, **kwargs):
    """The messages with which a reading is refused."""
    with pytest.raises(InputError) as caught:
        read(*args, **kwargs)
    return [str(problem) for problem in getattr(caught.value, "problems", [caught.value])]


def closes(prices):
    """A panel as text: `{(id, date): close}`."""
    first, last = prices.dates[0], prices.dates[-1]
    return {
        (id, str(date)): str(close)
        for id in prices.ids
        for date, close in prices.history(id, first, last).items()
    }


def codes(data):
    return [caution.code for caution in data.warnings]


def workbook(**sheets):
    """The bytes of an xlsx file with these rows in each sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()
