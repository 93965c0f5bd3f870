"""The rows of `assets.csv`."""

import datetime

from attrs import field, frozen

from indexspec.model.converters import as_date, as_decimal
from indexspec.model.fields import Id, NonNegative, checked
from indexspec.model.records import Record


@frozen(kw_only=True, field_transformer=checked)
class FundAssets(Record):
    """A fund's assets under management as published on `date`, by default in the index currency."""

    unique = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    amount: NonNegative = field(converter=as_decimal)
    currency: Id | None = None
