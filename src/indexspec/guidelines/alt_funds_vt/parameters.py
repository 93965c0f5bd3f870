"""The spec of `alt-funds-vt`."""

import datetime
from collections.abc import Iterable
from typing import Annotated, Literal

from attrs import field, frozen

from indexspec.model.clause import exact
from indexspec.model.converters import as_date, as_decimal, as_ints
from indexspec.model.errors import SpecError
from indexspec.model.fields import (
    Count,
    Id,
    Limit,
    NonNegative,
    Places,
    Positive,
    Proportion,
    Span,
    checked,
)
from indexspec.model.spec import LevelBasis, Readings, Spec

_Windows = Annotated[tuple[Span, ...], Limit(bool, "at least one window")]


@frozen(kw_only=True, field_transformer=checked)
class Fund:
    """An Index Component: its id in the prices, its Fixed Weight and its NAV Rounding."""

    id: Id
    weight: Proportion = field(converter=as_decimal)
    nav_places: Places


def as_funds(given: Iterable[Fund]) -> tuple[Fund, ...]:
    """Funds in any collection."""
    return tuple(given)


@frozen(kw_only=True, field_transformer=checked)
class BasketRules:
    """The Basket: its funds, and its level on the Basket Start Date."""

    start: datetime.date = field(converter=as_date)
    base_level: Positive = field(converter=as_decimal)
    funds: tuple[Fund, ...] = field(converter=as_funds)

    @exact
    def __attrs_post_init__(self) -> None:
        if len({fund.id for fund in self.funds}) < len(self.funds):
            raise SpecError("a fund is listed twice", remedy="List it once, with its whole weight")
        if (total := sum(fund.weight for fund in self.funds)) != 1:
            raise SpecError(f"the weights of the funds sum to {total}, not 1")


@frozen(kw_only=True, field_transformer=checked)
class VolatilityRules:
    """The volatility target. `windows` and `lag` count Calculation Days."""

    target: Proportion = field(converter=as_decimal)
    max_exposure: Positive = field(converter=as_decimal)
    windows: _Windows = field(converter=as_ints)
    days_per_year: Span
    lag: Count


@frozen(kw_only=True, field_transformer=checked)
class AccrualRules:
    """The yearly Adjustment Factor, and the days of the year over which it and SOFR accrue.

    `rate_calendar` names the days that should have a rate, and serves warnings only.
    """

    adjustment_factor: Proportion = field(converter=as_decimal)
    day_count_basis: Span
    rate_calendar: Id


@frozen(kw_only=True, field_transformer=checked)
class AltFundsReadings(Readings):
    """The switches of this guideline."""

    level_basis: LevelBasis = "unrounded"
    sofr_date: Literal["published", "dated"] = "published"
    publication_days: Literal["business", "calendar"] = "business"
    exchange_day: Literal["calculation_day", "last_nav"] = "calculation_day"
    nav_adjustment: Literal["all_actions", "untreated_actions"] = "all_actions"


@frozen(kw_only=True, field_transformer=checked)
class AltFundsSpec(Spec):
    """The parameters of the index. `min_fund_assets` is in the index currency."""

    basket: BasketRules
    volatility: VolatilityRules
    accrual: AccrualRules
    publication_lag: Span
    min_fund_assets: NonNegative = field(converter=as_decimal)
    readings: AltFundsReadings = AltFundsReadings()
