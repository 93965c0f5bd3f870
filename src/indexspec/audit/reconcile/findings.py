"""The values that a reconciliation is made of."""

import datetime
from decimal import Decimal
from typing import Literal

from attrs import frozen

from indexspec.model.errors import Source
from indexspec.model.fields import checked
from indexspec.model.results import Event

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "yearly"]
RemedyKind = Literal["base_level", "variant", "reading", "omission", "shift", "reclassification"]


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
    """

    kind: RemedyKind
    description: str
    holds_until: datetime.date
    source: Source | None = None


@frozen(kw_only=True, field_transformer=checked)
class Break:
    """A day on which a new difference arises, after the compared day `since`.

    `new_bp` is the part that earlier breaks do not account for, published less calculated.
    `healed_on` is the day by which a passing difference has gone. `events` are the calculation's
    own in that time. `tried` changes were run, and `untried` more were left out to save time.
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


@frozen(kw_only=True, field_transformer=checked)
class HoldingDifference:
    """Shares that differ after a close; `inherited` if by the same ratio as on the date before."""

    date: datetime.date
    id: str
    published: Decimal
    calculated: Decimal
    inherited: bool = False
