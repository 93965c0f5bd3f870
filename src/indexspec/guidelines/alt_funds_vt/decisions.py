"""What the Index Administrator may determine: the rows of `decisions.csv`."""

import datetime
from typing import Literal, TypeAlias

from attrs import field, frozen

from indexspec.guidelines.common.decisions import AboutSecurity
from indexspec.model.converters import as_date_or_none, as_decimal
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, Places, Positive, Proportion, checked
from indexspec.model.records import Decision

FundEventKind = Literal[
    "fund_nav_event",
    "adviser_resignation_event",
    "fund_insolvency",
    "fund_insolvency_event",
    "fund_limitation_event",
    "fund_modification",
    "regulatory_action",
    "reporting_disruption",
    "strategy_breach",
    "nationalization",
    "change_in_law",
    "fund_trading_disruption",
    "increased_cost_of_trading",
    "fund_valuation_disruption",
    "fund_settlement_disruption",
    "fund_service_provider_cessation",
    "fund_administrator_disruption",
    "related_agreement_termination",
]


@frozen(kw_only=True, field_transformer=checked)
class _ForDays(Decision):
    unique = ("date",)

    until: datetime.date | None = field(converter=as_date_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.until is not None and self.until < self.date:
            raise InputError(f"until is {self.until}, before the date {self.date}")

    @property
    def last_day(self) -> datetime.date:
        """`until`, or without it `date`."""
        return self.until or self.date

    def covers(self, day: datetime.date) -> bool:
        """Whether a day lies from `date` to `last_day`."""
        return self.date <= day <= self.last_day


@frozen(kw_only=True, field_transformer=checked)
class FundDisruption(AboutSecurity):
    """A disruption event of section 4.6 is confirmed or not. Alone it changes no level."""

    tag = "fund_disruption"
    unique = ("date", "id", "disruption")

    disruption: FundEventKind
    confirmed: bool = True
    occurred: datetime.date | None = field(converter=as_date_or_none, default=None)

    def __attrs_post_init__(self) -> None:
        if self.occurred is not None and self.occurred > self.date:
            raise InputError(f"an event of {self.occurred} cannot be determined on {self.date}")


@frozen(kw_only=True, field_transformer=checked)
class Substitution(AboutSecurity):
    """From `date`, the fund `other` has the weight of `id`; its NAV Rounding is `nav_places`."""

    tag = "substitution"

    other: Id
    nav_places: Places


@frozen(kw_only=True, field_transformer=checked)
class DeterminedNav(AboutSecurity):
    """`price` is the NAV of `id` on `date`, whether or not its manager gave one."""

    tag = "determined_nav"

    price: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class NavAdjustment(AboutSecurity):
    """The previous NAV is multiplied by `factor`, in place of the actions with ex-date `date`."""

    tag = "nav_adjustment"

    factor: Positive = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class IndexHoliday(_ForDays):
    """The days from `date` to `until` are not Calculation Days."""

    tag = "index_holiday"


@frozen(kw_only=True, field_transformer=checked)
class DeterminedVolatility(_ForDays):
    """`volatility`, a fraction, is the realised volatility from `date` to `until`."""

    tag = "determined_volatility"

    volatility: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Termination(Decision):
    """No day after `date` is calculated."""

    tag = "termination"
    unique = ("tag",)


AltFundsDecision: TypeAlias = (
    FundDisruption
    | Substitution
    | DeterminedNav
    | NavAdjustment
    | IndexHoliday
    | DeterminedVolatility
    | Termination
)
