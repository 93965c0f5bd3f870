"""The rows of `assets.csv`."""

import datetime

from attrs import frozen

from indexspec.model.fields import Id, NonNegative, checked
from indexspec.model.records import Record


@frozen(kw_only=True, field_transformer=checked)
class FundAssets(Record):
    """A fund's assets under management as published on `date`, by default in the index currency."""

    unique = ("date", "id")

    date: datetime.date
    id: Id
    amount: NonNegative
    currency: Id | None = None
