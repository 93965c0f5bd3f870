"""The rows of `universe.csv`."""

import datetime
from decimal import Decimal

from attrs import frozen

from indexspec.model.compact import compact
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

    date: datetime.date
    id: Id
    market_cap: NonNegative | None
    domicile: str | None
    structure: str | None
    diluted_shares: NonNegative | None
    intrinsic_value: Decimal | None = None
    dividend_1: NonNegative | None = None
    dividend_2: NonNegative | None = None
    dividend_3: NonNegative | None = None
    dividend_4: NonNegative | None = None
    dividend_5: NonNegative | None = None
    terminal_value: Decimal | None = None
    discount_rate: Proportion | None = None
    earnings: Decimal | None = None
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
