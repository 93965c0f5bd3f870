"""The rows of `universe.csv`, `composition.csv` and `fundamentals.csv`."""

import datetime
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from attrs import field, frozen

from indexspec.model.converters import (
    as_date,
    as_date_or_none,
    as_decimal,
    as_decimal_or_none,
    as_numbers_or_none,
)
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, Limit, NonNegative, Positive, Proportion, checked
from indexspec.model.records import Record

ReitType = Literal["equity", "mortgage", "hybrid", "none"]
SecurityType = Literal["common", "similar", "preferred", "other"]
_Country = Annotated[
    str, Limit(lambda code: len(code) == 2 and code.isalpha(), "a two-letter code such as US")
]


@frozen(kw_only=True, field_transformer=checked)
class _Security(Record):
    unique: ClassVar[tuple[str, ...]] = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    country: _Country | None = None
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class Member(_Security):
    """A component given in place of the selection, with its shares outstanding on `date`."""

    shares: Positive = field(converter=as_decimal)
    free_float: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Candidate(_Security):
    """One listing of one share class. A figure left empty is calculated from the other tables.

    `_1q` marks a figure of one quarter earlier, and `_1y` of one year earlier. `listed` is the
    day of an IPO, a spin-off or a SPAC's merger. `blocks` are the stakes of close holders.
    """

    reit_type: ReitType
    exchange: Id
    security_type: SecurityType = "common"
    open_market: bool = True
    company: Id | None = None
    share_class: Id | None = None
    member: bool | None = None
    listed: datetime.date | None = field(converter=as_date_or_none, default=None)
    shares: Positive | None = field(converter=as_decimal_or_none, default=None)
    price: Positive | None = field(converter=as_decimal_or_none, default=None)
    market_cap: Positive | None = field(converter=as_decimal_or_none, default=None)
    free_float: Proportion | None = field(converter=as_decimal_or_none, default=None)
    blocks: tuple[Proportion, ...] | None = field(converter=as_numbers_or_none, default=None)
    ownership_limit: Proportion | None = field(converter=as_decimal_or_none, default=None)
    adtv: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    adtv_1q: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    adtv_2q: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    monthly_shares: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    monthly_shares_1q: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    monthly_shares_2q: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    net_debt: Decimal | None = field(converter=as_decimal_or_none, default=None)
    ebitda: Decimal | None = field(converter=as_decimal_or_none, default=None)
    ffo_per_share: Decimal | None = field(converter=as_decimal_or_none, default=None)
    dps: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dps_1y: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dps_2y: NonNegative | None = field(converter=as_decimal_or_none, default=None)
    dps_3y: NonNegative | None = field(converter=as_decimal_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.free_float is not None and self.blocks:
            raise InputError(f"{self.id} has both free_float and blocks", remedy="Keep one")

    @property
    def has_free_float(self) -> bool:
        """Whether the row gives anything that a free float follows from."""
        return (self.free_float, self.blocks, self.ownership_limit) != (None, None, None)


@frozen(kw_only=True, field_transformer=checked)
class Fundamentals(Record):
    """The figures of one filing: flows for its period, and net debt at its end.

    `id` is a security or its company. `ffo_per_share` is per share as of `filed`.
    """

    unique = ("id", "period", "period_end", "filed")

    id: Id
    period: Literal["quarterly", "annual"]
    period_end: datetime.date = field(converter=as_date)
    filed: datetime.date = field(converter=as_date)
    net_debt: Decimal | None = field(converter=as_decimal_or_none, default=None)
    ebitda: Decimal | None = field(converter=as_decimal_or_none, default=None)
    ffo_per_share: Decimal | None = field(converter=as_decimal_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.filed < self.period_end:
            raise InputError(f"filed on {self.filed}, before its period ends on {self.period_end}")
