"""What the Index Committee or the Calculation Agent may determine: the rows of `decisions.csv`."""

import datetime
from typing import TypeAlias

from attrs import field, frozen

from indexspec.guidelines.common.decisions import (
    AboutSecurity,
    MethodologyChange,
    PriceCorrection,
    Removal,
    ShareAdjustment,
)
from indexspec.model.converters import as_date, as_decimal
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, NonNegative, checked
from indexspec.model.records import Decision

__all__ = [
    "DefenseDecision",
    "DisruptedPrice",
    "EtfSuccessor",
    "KeywordAdded",
    "KeywordRemoved",
    "MethodologyChange",
    "MissedEvent",
    "PriceCorrection",
    "Removal",
    "RemovalPrice",
    "ShareAdjustment",
    "WrongPrice",
]


@frozen(kw_only=True, field_transformer=checked)
class EtfSuccessor(AboutSecurity):
    """`id` replaces the Underlying ETF from the open of `date`."""

    tag = "etf_successor"
    unique = ("date",)


@frozen(kw_only=True, field_transformer=checked)
class DisruptedPrice(AboutSecurity):
    """The price of a disrupted stock, from `date` until the disruption ends."""

    tag = "disrupted_price"

    price: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class RemovalPrice(AboutSecurity):
    """The price at which a stock acquired or delisted with ex-date `date` leaves."""

    tag = "removal_price"

    price: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class WrongPrice(AboutSecurity):
    """The close of `id` on `date` is manifestly wrong, so the level waits for its correction."""

    tag = "manifest_error"


@frozen(kw_only=True, field_transformer=checked)
class MissedEvent(Decision):
    """The actions of `id` dated `missed_on` were missed, and could be corrected on `date`.

    Without `id`, what happened on `missed_on` was a deviation from the methodology.
    """

    tag = "missed_event"
    unique = ("id", "missed_on")

    id: Id | None = None
    missed_on: datetime.date = field(converter=as_date)

    def __attrs_post_init__(self) -> None:
        if self.date < self.missed_on:
            raise InputError(f"the correction on {self.date} precedes the event it corrects")


@frozen(kw_only=True, field_transformer=checked)
class KeywordAdded(Decision):
    """`keyword` counts in selections from `date` on."""

    tag = "keyword_added"
    unique = ("date", "keyword")

    keyword: Id


@frozen(kw_only=True, field_transformer=checked)
class KeywordRemoved(Decision):
    """`keyword` no longer counts in selections from `date` on."""

    tag = "keyword_removed"
    unique = ("date", "keyword")

    keyword: Id


DefenseDecision: TypeAlias = (
    EtfSuccessor
    | DisruptedPrice
    | Removal
    | RemovalPrice
    | ShareAdjustment
    | WrongPrice
    | PriceCorrection
    | MissedEvent
    | KeywordAdded
    | KeywordRemoved
    | MethodologyChange
)
