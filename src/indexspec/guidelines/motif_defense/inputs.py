"""The rows of `universe.csv` and `revenue.csv`."""

import datetime
from typing import Literal

from attrs import field, frozen

from indexspec.model.converters import as_date, as_decimal, as_decimal_or_none
from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.records import Record


@frozen(kw_only=True, field_transformer=checked)
class Candidate(Record):
    """A company with US-listed common equity, its `shares` being those outstanding on `date`.

    A figure may be empty if an earlier screen drops the company, and `keyword_match` also if its
    annual filing is on file.
    """

    unique = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    sub_industry: str | None
    shares: Positive | None = field(converter=as_decimal_or_none)
    total_revenue: NonNegative | None = field(converter=as_decimal_or_none)
    keyword_match: bool | None = None


@frozen(kw_only=True, field_transformer=checked)
class Revenue(Record):
    """One revenue amount of an annual filing, and whom it was earned from.

    `defense` is solely defense organizations or sales, `mixed_defense` those together with others,
    `government` solely governments, and `other` anything else.
    """

    date: datetime.date = field(converter=as_date)
    id: Id
    amount: NonNegative = field(converter=as_decimal)
    customers: Literal["defense", "mixed_defense", "government", "other"]
