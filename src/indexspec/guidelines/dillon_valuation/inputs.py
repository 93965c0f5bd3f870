"""The rows of `universe.csv`."""

import datetime
from decimal import Decimal

from attrs import field, frozen

from indexspec.model.compact import compact
from indexspec.model.converters import as_date, as_decimal_or_none
from indexspec.model.fields import Id, NonNegative, Proportion, checked
from indexspec.model.records import Record


@compact("market_cap", "diluted_shares", "earnings")
@frozen(kw_only=True, field_transformer=checked)
class Candidate(Record):
    """A security that may be selected. Money is in the index currency.

    `intrinsic_value` is per share. Where it is empty, the five dividends, the terminal value (all
    per share) and the discount rate stand in for it. The three countries and
    `domicile_of_convenience` are the grounds on which a company may be deemed domestic.
    """

    unique = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    market_cap: NonNegative | None = field(converter=as_decimal_or_none)
    domicile: str | None
    structure: str | None
    diluted_shares: NonNegative | None = field(converter=as_decimal_or_none)
    intrinsic_value: Decimal | None = field(converter=as_decimal_or_none, default=None)
    dividend_1: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dividend_2: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dividend_3: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dividend_4: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dividend_5: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    terminal_value: Decimal | None = field(converter=as_decimal_or_none, default=None)
    discount_rate: Proportion | None = field(converter=as_decimal_or_none, default=None)
    earnings: Decimal | None = field(converter=as_decimal_or_none, default=None)
    ipo: bool = False
    listing: str | None = None
    headquarters: str | None = None
    incorporation: str | None = None
    domicile_of_convenience: bool = False

    @property
    def dividends(self) -> tuple[Decimal, ...] | None:
        """The dividends of the five years, if all are given."""
        years = self.dividend_1, self.dividend_2, self.dividend_3, self.dividend_4, self.dividend_5
        given = tuple(dividend for dividend in years if dividend is not None)
        return given if len(given) == len(years) else None
