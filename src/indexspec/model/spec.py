"""What every spec has. A guideline subclasses both classes to add its parameters and readings."""

import datetime
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from indexspec.model.converters import as_date, as_date_or_none, as_decimal_or_none
from indexspec.model.errors import SpecError
from indexspec.model.fields import Id, Places, Positive, checked

Ties = Literal["half_up", "half_even"]
LevelBasis = Literal["unrounded", "published"]
ActionOrder = Literal["splits_first", "cash_first"]


@frozen(kw_only=True, field_transformer=checked)
class Readings:
    """Switches for the places where a guideline can be read in two ways."""

    rounding: Ties = "half_up"
    action_order: ActionOrder = "splits_first"


@frozen(kw_only=True, field_transformer=checked)
class Spec:
    """The parameters of one index. Levels before `live_date` are marked as back-tested."""

    name: Id
    guideline: Id
    start: datetime.date = field(converter=as_date)
    base_level: Positive | None = field(converter=as_decimal_or_none, default=Decimal(100))
    live_date: datetime.date | None = field(converter=as_date_or_none, default=None)
    currency: Id = "USD"
    calendar: Id = "nyse"
    level_places: Places = 10
    readings: Readings = Readings()

    def is_backtested(self, day: datetime.date) -> bool:
        """Whether a level of that day is hypothetical."""
        return self.live_date is not None and day < self.live_date

    def require_base_level(self) -> Decimal:
        """The level at the start, for a guideline that has no other source of it."""
        if self.base_level is None:
            raise SpecError(f"{self.name} needs a base_level", remedy="Give it with --base-level")
        return self.base_level
