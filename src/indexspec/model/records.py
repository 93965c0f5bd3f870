"""Rows of input that several guidelines share. A field's name is its column's name."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import ClassVar, Literal

from attrs import field, frozen

from indexspec.model.clause import exact
from indexspec.model.converters import as_date, as_date_or_none, as_decimal, as_decimal_or_none
from indexspec.model.errors import InputError, Source
from indexspec.model.fields import Count, Id, Positive, Proportion, Text, checked
from indexspec.model.frozenmap import FrozenMap


@frozen(kw_only=True, field_transformer=checked)
class Record:
    """One row of input. `source` serves messages and explanations, and is not compared."""

    unique: ClassVar[tuple[str, ...]] = ()
    """Fields whose values no two rows of this class may share."""

    source: Source | None = field(default=None, eq=False, repr=False)


@frozen(kw_only=True, field_transformer=checked)
class Decision(Record):
    """A determination by a committee or agent. Each guideline defines its own kinds."""

    tag: ClassVar[str]
    """The value of the `type` column."""

    date: datetime.date = field(converter=as_date)
    reason: Text
    announced: datetime.date | None = field(converter=as_date_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class NotionalRate(Record):
    """An annual interest rate for a date, given in percent: 5.3% is `percent=Decimal("5.3")`."""

    unique = ("date",)

    date: datetime.date = field(converter=as_date)
    percent: Decimal = field(converter=as_decimal)

    def __attrs_post_init__(self) -> None:
        if not -100 < self.percent < 100:
            raise InputError(f"a rate of {self.percent}% is not plausible", remedy="Give percent")

    @property
    @exact
    def fraction(self) -> Decimal:
        """The rate as it enters a formula: 0.053 for 5.3%."""
        return self.percent / 100


@frozen(kw_only=True, field_transformer=checked)
class ExchangeRate(Record):
    """Units of the index currency for one unit of `currency`."""

    unique = ("date", "currency")

    date: datetime.date = field(converter=as_date)
    currency: Id
    rate: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class TargetWeight(Record):
    """A weight given in place of the guideline's own selection and weighting."""

    unique = ("date", "id")

    date: datetime.date = field(converter=as_date)
    id: Id
    weight: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Quote:
    """The best bid and ask during a trading day."""

    bid: Positive = field(converter=as_decimal)
    ask: Positive = field(converter=as_decimal)

    def __attrs_post_init__(self) -> None:
        if self.bid > self.ask:
            raise InputError(f"the bid {self.bid} is above the ask {self.ask}")


DisruptionKind = Literal[
    "trading_suspension",
    "price_limit",
    "derivatives_suspension",
    "price_unavailable",
    "exchange_closed",
    "early_close",
    "exchange_disruption",
    "nav_unavailable",
    "creations_suspended",
    "index_dislocation",
    "force_majeure",
    "banking_moratorium",
]


@frozen(kw_only=True, field_transformer=checked)
class MarketDisruption(Record):
    """Something that hindered trading. Each guideline decides whether it counts.

    Both days are included; no `end` means continuing, and no `id` the whole market. Without
    `minutes` it lasted all day. `minutes_before_close` is how long before the scheduled close it
    ended (0: it was in force at the close), `before_open` whether it existed before the opening
    quote, and `notice_minutes` how early an early close was announced.
    """

    id: Id | None = None
    start: datetime.date = field(converter=as_date)
    end: datetime.date | None = field(converter=as_date_or_none, default=None)
    kind: DisruptionKind = "trading_suspension"
    material: bool = True
    minutes: Count | None = None
    minutes_before_close: Count | None = None
    before_open: bool | None = None
    notice_minutes: Count | None = None
    limit_price: Positive | None = field(converter=as_decimal_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.end is not None and self.end < self.start:
            raise InputError(f"the disruption ends on {self.end}, before its start {self.start}")

    def covers(self, day: datetime.date) -> bool:
        """Whether it is in force on a day."""
        return self.start <= day and (self.end is None or day <= self.end)


@frozen(kw_only=True, field_transformer=checked)
class Filing(Record):
    """An annual filing and the keyword hits in it, apart for the main document and its exhibits.

    `problem` says why the filing could not be read; it then has no counts, and is never scored.
    """

    unique = ("id", "filed", "file")

    id: Id
    form: Id
    filed: datetime.date = field(converter=as_date)
    file: str = ""
    counts: Mapping[str, Count] = FrozenMap()
    tokens: Count = 0
    exhibit_counts: Mapping[str, Count] = FrozenMap()
    exhibit_tokens: Count = 0
    problem: str | None = None
