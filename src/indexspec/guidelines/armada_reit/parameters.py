"""The spec of `armada-reit`."""

from typing import Annotated, Literal

from attrs import field, frozen

from indexspec.model.converters import as_decimal, as_decimal_or_none, as_ints, as_numbers, as_texts
from indexspec.model.errors import SpecError
from indexspec.model.fields import (
    Count,
    Id,
    Limit,
    NonNegative,
    Places,
    PositiveCount,
    Proportion,
    Span,
    checked,
)
from indexspec.model.spec import LevelBasis, Readings, Spec

Variant = Literal["price", "gross", "net"]
_UpToTwelve = Annotated[int, Limit(lambda number: 1 <= number <= 12, "from 1 to 12")]
_Nth = Annotated[int, Limit(lambda nth: 1 <= nth <= 4, "from 1 to 4")]
_DayOfMonth = Annotated[int, Limit(lambda day: 1 <= day <= 28, "from 1 to 28")]


@frozen(kw_only=True, field_transformer=checked)
class UniverseRules:
    """The names of US exchanges, and by how much another share class must be larger."""

    exchanges: tuple[Id, ...] = field(converter=as_texts)
    share_class_margin: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class LiquidityRules:
    """How many quarters are tested, and the months that each figure covers."""

    quarters: _UpToTwelve
    adtv_months: _UpToTwelve
    volume_months: _UpToTwelve


@frozen(kw_only=True, field_transformer=checked)
class Thresholds:
    """The market cap must be exceeded; the other figures need only be reached."""

    min_free_float: Proportion = field(converter=as_decimal)
    market_cap_above: NonNegative = field(converter=as_decimal)
    min_adtv: NonNegative = field(converter=as_decimal)
    min_monthly_shares: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class NewcomerRules(Thresholds):
    """For a security outside the index."""


@frozen(kw_only=True, field_transformer=checked)
class MemberRules(Thresholds):
    """For a component: `min_adtv` in `adtv_quarters`, and `high_adtv` or the shares in one."""

    adtv_quarters: Count
    high_adtv: NonNegative = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class FastTrackRules(Thresholds):
    """For a new listing that has traded since the end of the month `months_before` the review."""

    months_before: _UpToTwelve
    days_per_month: PositiveCount


@frozen(kw_only=True, field_transformer=checked)
class ScheduleRules:
    """Which Fridays of the review months count. `weighting_lead` is in calendar days."""

    months: tuple[_UpToTwelve, ...] = field(converter=as_ints)
    announcement_friday: _Nth
    implementation_friday: _Nth
    weighting_lead: _DayOfMonth
    fundamentals_day: _DayOfMonth

    def __attrs_post_init__(self) -> None:
        if not self.months or list(self.months) != sorted(set(self.months)):
            raise SpecError("the schedule needs one or more distinct months, in order")
        if self.announcement_friday > self.implementation_friday:
            raise SpecError("a review cannot be announced after its implementation")


@frozen(kw_only=True, field_transformer=checked)
class SelectionRules:
    """Ranks up to `top` are selected, and components up to rank `buffer` come next."""

    components: PositiveCount
    top: Count
    buffer: Count
    growth_years: _UpToTwelve

    def __attrs_post_init__(self) -> None:
        if not self.top <= self.components <= self.buffer:
            raise SpecError("the selection needs top <= components <= buffer")


@frozen(kw_only=True, field_transformer=checked)
class WeightingRules:
    """The cap for all, the caps of the largest in order, and the cap of the others."""

    cap: Proportion = field(converter=as_decimal)
    ladder: tuple[Proportion, ...] = field(converter=as_numbers)
    others: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class DividendRules:
    """The countries that confirm dividends late, and the tax rate where the data gives none."""

    late_countries: tuple[Id, ...] = field(converter=as_texts)
    withholding: Proportion | None = field(converter=as_decimal_or_none, default=None)


@frozen(kw_only=True, field_transformer=checked)
class MaintenanceRules:
    """`action_notice` and `methodology_notice` are calendar days, the others trading days."""

    block_above: Proportion = field(converter=as_decimal)
    share_change_above: NonNegative = field(converter=as_decimal)
    share_change_notice: Span
    spinoff_days: Span
    min_components: Count
    action_notice: Span
    methodology_notice: Span


@frozen(kw_only=True, field_transformer=checked)
class Precision:
    """Decimal places."""

    free_float: Places
    price: Places
    divisor: Places
    exchange_rate: Places
    cap_factor: Places


@frozen(kw_only=True, field_transformer=checked)
class ArmadaReadings(Readings):
    """The places where the index guide can be read in two ways."""

    level_basis: LevelBasis = "unrounded"
    monthly_shares: Literal["every_month", "average"] = "every_month"
    free_float: Literal["larger_deduction", "larger_factor"] = "larger_deduction"
    treasury_dividends: Literal["as_cash", "as_printed"] = "as_cash"
    small_changes: Literal["add_up", "each_alone"] = "add_up"
    merger_weight: Literal["cap_factor", "combined"] = "cap_factor"
    passing_spinoffs: Literal["counted", "not_counted"] = "counted"
    selection_list: Literal["implemented", "announced"] = "implemented"


@frozen(kw_only=True, field_transformer=checked)
class ArmadaSpec(Spec):
    """The parameters of the Armada index."""

    variant: Variant = "price"
    universe: UniverseRules
    liquidity: LiquidityRules
    newcomers: NewcomerRules
    members: MemberRules
    fast_track: FastTrackRules
    schedule: ScheduleRules
    selection: SelectionRules
    weighting: WeightingRules
    dividends: DividendRules
    maintenance: MaintenanceRules
    places: Precision
    readings: ArmadaReadings = ArmadaReadings()
