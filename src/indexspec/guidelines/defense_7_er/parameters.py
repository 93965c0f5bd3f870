"""The spec of `defense-7-er`."""

import datetime
from typing import Annotated, Literal

from attrs import field, frozen

from indexspec.guidelines.defense.parameters import DefenseReadings, DefenseSpec
from indexspec.model.converters import as_date, as_decimal, as_decimal_or_none, as_ints, as_texts
from indexspec.model.errors import InputError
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
from indexspec.model.spec import LevelBasis

_Months = Annotated[int, Limit(lambda months: 1 <= months <= 120, "from 1 to 120")]
_Month = Annotated[int, Limit(lambda month: 1 <= month <= 12, "from 1 to 12")]
_SomeMonths = Annotated[tuple[_Month, ...], Limit(bool, "one month or more")]


@frozen(kw_only=True, field_transformer=checked)
class History:
    """When each layer begins and at what value, and when these rules take over."""

    base_index: datetime.date = field(converter=as_date)
    base_index_value: Positive = field(converter=as_decimal)
    money_market: datetime.date = field(converter=as_date)
    money_market_value: Positive = field(converter=as_decimal)
    total_return: datetime.date = field(converter=as_date)
    total_return_value: Positive = field(converter=as_decimal)
    first_selection: datetime.date = field(converter=as_date)
    transition: datetime.date = field(converter=as_date)


@frozen(kw_only=True, field_transformer=checked)
class SearchRules:
    """The Search Corpus, BM25's constants, and how many companies are `ranked`."""

    forms: tuple[Id, ...] = field(converter=as_texts)
    months: _Months
    k: NonNegative = field(converter=as_decimal)
    b: Proportion = field(converter=as_decimal)
    ranked: Span


@frozen(kw_only=True, field_transformer=checked)
class ThemeRules:
    """This guideline's own screens, the range of Thematic Scores, and how many are selected."""

    industry_groups: tuple[Id, ...] = field(converter=as_texts)
    addv_months: _Months
    history_months: _Months
    highest_score: Positive = field(converter=as_decimal)
    lowest_score: Positive = field(converter=as_decimal)
    components: Span

    def __attrs_post_init__(self) -> None:
        if self.lowest_score > self.highest_score:
            raise InputError("lowest_score must not exceed highest_score")


@frozen(kw_only=True, field_transformer=checked)
class VolatilityRules:
    """The cap, and its period: from `from_lag` business days back to before `to_lag` days back."""

    cap: Positive = field(converter=as_decimal)
    from_lag: Span
    to_lag: Count
    days_per_year: Span

    def __attrs_post_init__(self) -> None:
        if self.from_lag <= self.to_lag:
            raise InputError("from_lag must exceed to_lag, or the period has no day")


@frozen(kw_only=True, field_transformer=checked)
class InterestRules:
    """The resets of the Notional Interest Rate, its fixing, the day count and the deduction."""

    reset_months: _SomeMonths = field(converter=as_ints)
    reset_day: Annotated[int, Limit(lambda day: 1 <= day <= 28, "from 1 to 28")]
    fixing_lag: Count
    fixing_calendar: Id
    day_count_basis: Span
    deduction: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class Defense7Readings(DefenseReadings):
    """The switches of this guideline; the register gives each its reason."""

    half_days: Literal["open"] = "open"  # the Annex leaves no doubt
    level_basis: LevelBasis = "unrounded"
    addv_window: Literal["one_month", "thirty_days"] = "one_month"
    filing_text: Literal["with_exhibits", "main_document"] = "with_exhibits"
    first_reset: Literal["chained", "literal"] = "chained"
    disrupted_units: Literal["held", "rebalanced"] = "held"
    disruption_at_close: Literal["always", "if_material"] = "always"


@frozen(kw_only=True, field_transformer=checked)
class Defense7Spec(DefenseSpec):
    """The parameters of the index. Without `base_level`, the Terminating Index gives the start."""

    base_level: Positive | None = field(converter=as_decimal_or_none, default=None)
    history: History
    search: SearchRules
    theme: ThemeRules
    volatility: VolatilityRules
    interest: InterestRules
    readings: Defense7Readings = Defense7Readings()
