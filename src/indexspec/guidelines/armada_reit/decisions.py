"""What the Index Owner may determine: the rows of `decisions.csv`."""

import datetime
from decimal import Decimal
from typing import TypeAlias

from attrs import field, frozen

from indexspec.guidelines.common.decisions import AboutSecurity
from indexspec.guidelines.common.decisions import MethodologyChange as MethodologyChange
from indexspec.guidelines.common.decisions import PriceCorrection as PriceCorrection
from indexspec.guidelines.common.decisions import Removal as Removal
from indexspec.model.converters import as_date, as_decimal, as_decimal_or_none
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, NonNegative, Positive, Proportion, checked
from indexspec.model.records import Decision


@frozen(kw_only=True, field_transformer=checked)
class _Entry(AboutSecurity):
    """The figures are as of the previous close, and needed only off the selection list."""

    shares: Positive | None = field(converter=as_decimal_or_none, default=None)
    free_float: Proportion | None = field(converter=as_decimal_or_none, default=None)
    price: Positive | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class Addition(_Entry):
    """`id` enters before the open of `date`."""

    tag = "addition"

    cap_factor: Positive = field(converter=as_decimal, default=Decimal(1))


@frozen(kw_only=True, field_transformer=checked)
class Replacement(_Entry):
    """`id` is the first choice if a component must be replaced on `date`."""

    tag = "replacement"


@frozen(kw_only=True, field_transformer=checked)
class NoReplacement(Decision):
    """The index may fall below its minimum number of components on `date`."""

    tag = "no_replacement"
    unique = ("date",)


@frozen(kw_only=True, field_transformer=checked)
class Eligibility(_Entry):
    """Whether `id`, the survivor of a merger on `date` or a spun-off company, qualifies."""

    tag = "eligibility"

    eligible: bool


@frozen(kw_only=True, field_transformer=checked)
class NoAdjustment(AboutSecurity):
    """An action of `id` on `date` that the guide does not list changes nothing."""

    tag = "no_adjustment"


@frozen(kw_only=True, field_transformer=checked)
class ShareClass(AboutSecurity):
    """`id` is its company's share class in the next review implemented on or after `date`."""

    tag = "share_class"


@frozen(kw_only=True, field_transformer=checked)
class PricingSource(AboutSecurity):
    """`id` prices its share class in the next review implemented on or after `date`."""

    tag = "pricing_source"


@frozen(kw_only=True, field_transformer=checked)
class DividendConfirmation(AboutSecurity):
    """The dividend of `id` that went ex on `ex_date` is confirmed as `amount`."""

    tag = "dividend_confirmation"
    unique = ("id", "ex_date", "special")

    ex_date: datetime.date = field(converter=as_date)
    amount: NonNegative = field(converter=as_decimal)
    special: bool = False

    def __attrs_post_init__(self) -> None:
        if self.date <= self.ex_date:
            cause = f"the confirmation on {self.date} is not after the ex-date {self.ex_date}"
            raise InputError(cause, remedy="Give the amount in actions.csv instead")


@frozen(kw_only=True, field_transformer=checked)
class Discretion(Decision):
    """A judgement about input data, already made in the data and only recorded here."""

    tag = "discretion"

    id: Id | None = None


Entry: TypeAlias = Addition | Replacement | Eligibility
ForReview: TypeAlias = ShareClass | PricingSource
ArmadaDecision: TypeAlias = (
    Addition
    | Removal
    | Replacement
    | NoReplacement
    | Eligibility
    | NoAdjustment
    | ShareClass
    | PricingSource
    | PriceCorrection
    | DividendConfirmation
    | MethodologyChange
    | Discretion
)
