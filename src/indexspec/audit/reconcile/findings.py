"""The values that a reconciliation is made of."""

import datetime
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from indexspec.model.errors import Source
from indexspec.model.fields import checked
from indexspec.model.results import Event

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "yearly"]
RemedyKind = Literal[
    "base_level",
    "variant",
    "reading",
    "omission",
    "shift",
    "reclassification",
    "repetition",
    "amount",
    "ratio",
    "withholding",
    "close",
    "exchange_rate",
    "rate",
    "fee",
    "weight",
    "holiday",
    "schedule",
    "parameter",
]
Shape = Literal[
    "factor", "drift", "step", "steps", "passing", "prices", "last_digit", "dates", "no_level"
]


@frozen(kw_only=True, field_transformer=checked)
class Difference:
    """A day on which the levels differ. `calculated` is None if the guideline gives no level."""

    date: datetime.date
    published: Decimal
    calculated: Decimal | None


@frozen(kw_only=True, field_transformer=checked)
class Remedy:
    """A change that was run, and removed a break. `description` finishes "It matches if ...".

    With it, and the first remedy of each earlier break, nothing new differs up to `holds_until`.
    Where a number was solved for, `parameter` has the `value` there and `was` here.
    """

    kind: RemedyKind
    description: str
    holds_until: datetime.date
    source: Source | None = None
    parameter: str = ""
    value: Decimal | None = None
    was: Decimal | None = None


@frozen(kw_only=True, field_transformer=checked)
class Break:
    """A day on which a new difference arises, after the compared day `since`.

    `new_bp` is the part that earlier breaks do not account for, published less calculated.
    `healed_on` is the day by which a passing difference has gone. `events` are the calculation's
    own in that time. `tried` changes were run, and `untried` more were left out to save time.
    `shape` is the kind of difference. Without a remedy, `note` says what data would settle it.
    """

    date: datetime.date
    since: datetime.date | None
    published: Decimal
    calculated: Decimal | None
    new_bp: Decimal | None
    healed_on: datetime.date | None = None
    events: tuple[Event, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    tried: int = 0
    untried: int = 0
    note: str = ""
    shape: Shape | None = None


@frozen(kw_only=True, field_transformer=checked)
class HoldingDifference:
    """Shares that differ after a close; `inherited` if by the same ratio as on the date before."""

    date: datetime.date
    id: str
    published: Decimal
    calculated: Decimal
    inherited: bool = False


@frozen(kw_only=True, field_transformer=checked)
class Findings:
    """All that a comparison found.

    `compared` days from `first` to `last` were on both sides; the run has `outside` more before
    and after them. `not_published` are the days that a series of this `frequency` should have and
    lacks; `not_calculated` are dates of its levels or holdings that are no days of the run.
    `differences` has every day that differs, `breaks` only those on which something new does.
    `remaining` are the days that still differ with the first remedy of every break in place.
    With `holdings_scaled`, the published shares are a fund's, brought to the scale of the index.
    """

    index: str
    first: datetime.date
    last: datetime.date
    compared: int
    outside: int
    frequency: Frequency
    places: int
    tolerance: Decimal
    not_published: tuple[datetime.date, ...] = field(repr=False)
    not_calculated: tuple[datetime.date, ...] = field(repr=False)
    breaks: tuple[Break, ...] = field(repr=False)
    differences: tuple[Difference, ...] = field(repr=False)
    holdings_compared: int
    holding_differences: tuple[HoldingDifference, ...] = field(repr=False)
    passed: bool
    remaining: tuple[Difference, ...] = field(default=(), repr=False)
    holdings_scaled: bool = False

    @property
    def first_break(self) -> Break | None:
        """The first day on which the levels differ."""
        return self.breaks[0] if self.breaks else None
