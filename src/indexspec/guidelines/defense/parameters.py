"""The parts of a spec that both guidelines have."""

from typing import Annotated, ClassVar, Literal

from attrs import field, frozen

from indexspec.model.converters import as_decimal, as_texts
from indexspec.model.fields import (
    Count,
    Id,
    Limit,
    NonNegative,
    Positive,
    Proportion,
    Span,
    checked,
)
from indexspec.model.spec import Readings, Spec


@frozen(kw_only=True, field_transformer=checked)
class ScheduleRules:
    """Selection is on the `nth_friday` of `month`; `days` of rebalancing begin `lag` days later."""

    month: Annotated[int, Limit(lambda month: 1 <= month <= 12, "from 1 to 12")]
    nth_friday: Annotated[int, Limit(lambda nth: 1 <= nth <= 4, "from 1 to 4")]
    lag: Span
    days: Span


@frozen(kw_only=True, field_transformer=checked)
class ScreenRules:
    """The least that a stock must have, in the index currency or in days."""

    min_addv: NonNegative = field(converter=as_decimal)
    addv_days: Span
    min_market_cap: NonNegative = field(converter=as_decimal)
    min_price: NonNegative = field(converter=as_decimal)
    price_days: Span
    min_revenue: NonNegative = field(converter=as_decimal)
    min_history_days: Count


@frozen(kw_only=True, field_transformer=checked)
class WeightRules:
    """The limits on a stock's weight, and the ETF that takes what they leave over."""

    floor: Proportion = field(converter=as_decimal)
    cap: Proportion = field(converter=as_decimal)
    cap_per_addv: Positive = field(converter=as_decimal)
    etf: Id


@frozen(kw_only=True, field_transformer=checked)
class PeriodRules:
    """Notice and waiting periods, in business days."""

    ad_hoc_notice: Count
    price_decision: Count
    correction: Count
    methodology_notice: Count


@frozen(kw_only=True, field_transformer=checked)
class DefenseReadings(Readings):
    """The switches of the base index; the register gives each its reason."""

    closed_selection_day: Literal["preceding", "following"] = "preceding"
    floored_stocks: Literal["share_excess", "stay"] = "share_excess"
    reinvestment_price: Literal["previous_close", "ex_date_close"] = "previous_close"
    correction_days: Literal["business", "calendar"] = "business"
    half_days: Literal["open", "closed"] = "open"


@frozen(kw_only=True, field_transformer=checked)
class DefenseSpec(Spec):
    """What the base index needs of a spec."""

    converts_currencies: ClassVar[bool] = True

    keywords: tuple[Id, ...] = field(converter=as_texts)
    schedule: ScheduleRules
    screens: ScreenRules
    weighting: WeightRules
    periods: PeriodRules
    readings: DefenseReadings = DefenseReadings()
