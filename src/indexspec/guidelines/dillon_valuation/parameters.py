"""The spec of `dillon-valuation`."""

from typing import Annotated, Literal

from attrs import field, frozen

from indexspec.model.converters import as_decimal, as_ints, as_texts
from indexspec.model.errors import SpecError
from indexspec.model.fields import (
    Count,
    Id,
    Limit,
    Places,
    Positive,
    PositiveCount,
    Proportion,
    Span,
    checked,
)
from indexspec.model.spec import LevelBasis, Readings, Spec

_Month = Annotated[int, Limit(lambda month: 1 <= month <= 12, "from 1 to 12")]


@frozen(kw_only=True, field_transformer=checked)
class SelectionRules:
    """Sections 2.1 to 2.4. `country` lists the spellings of the one eligible country."""

    min_market_cap: Positive = field(converter=as_decimal)
    country: tuple[Id, ...] = field(converter=as_texts)
    eligible_structures: tuple[Id, ...] = field(converter=as_texts)
    ineligible_structures: tuple[Id, ...] = field(converter=as_texts)
    pool: PositiveCount
    components: PositiveCount
    etp_limit: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class ScheduleRules:
    """Sections 2.5 and 2.8. `selection_lag` is in business days, the notice in calendar days."""

    months: tuple[_Month, ...] = field(converter=as_ints)
    nth_friday: Annotated[int, Limit(lambda nth: 1 <= nth <= 4, "from 1 to 4")]
    selection_lag: Span
    methodology_notice: Span

    def __attrs_post_init__(self) -> None:
        if not self.months:
            raise SpecError("months is empty", remedy="List the months with an Adjustment Day")


@frozen(kw_only=True, field_transformer=checked)
class EventRules:
    """The fractions in the definitions of Extraordinary Events, section 4.2."""

    takeover_above: Proportion = field(converter=as_decimal)
    merger_retained_below: Proportion = field(converter=as_decimal)
    nationalization_above: Proportion = field(converter=as_decimal)


@frozen(kw_only=True, field_transformer=checked)
class DisruptionRules:
    """The Trading Days of section 3.6, and the notice that excuses an early close."""

    trading_days: Span
    notice_minutes: Count


@frozen(kw_only=True, field_transformer=checked)
class DillonReadings(Readings):
    """The switches that the register explains."""

    level_basis: LevelBasis = "unrounded"
    extraordinary_event: Literal["fixed_price", "removed"] = "fixed_price"
    etp_excess: Literal["sold", "reported"] = "sold"
    second_event: Literal["first_stands", "fixes_anew"] = "first_stands"
    rebought_at: Literal["close", "fixed_price"] = "close"
    insolvent_in_disruption: Literal["by_scope", "last_price", "zero"] = "by_scope"
    stock_dividend_disadvantage: Literal["none", "last_dividend"] = "none"
    late_decisions: Literal["too_late", "applied"] = "too_late"


@frozen(kw_only=True, field_transformer=checked)
class DillonSpec(Spec):
    """The parameters of the Dillon index."""

    share_places: Places
    price_places: Places
    selection: SelectionRules
    schedule: ScheduleRules
    events: EventRules
    disruption: DisruptionRules
    readings: DillonReadings = DillonReadings()
