"""The basket that an administrator publishes for a day, from which a run can begin."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal

from attrs import field, frozen

from indexspec.model.converters import Day, Number, as_date, as_decimal, as_decimal_or_none
from indexspec.model.errors import InputError, Source
from indexspec.model.fields import Positive, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Component


def as_components(given: Iterable[Component]) -> tuple[Component, ...]:
    """Components in any collection."""
    return tuple(given)


def _by_day(given: Mapping[str, Number] | Mapping[datetime.date, Number]) -> "Series":
    figures: Iterable[tuple[Day, Number]] = given.items()
    series = FrozenMap({as_date(day): as_decimal(figure) for day, figure in figures})
    for day in (day for day, figure in series.items() if figure <= 0):
        raise InputError(f"the level of {day} must be above zero, not {series[day]}")
    return series


Series = Mapping[datetime.date, Decimal]


@frozen(kw_only=True, field_transformer=checked)
class PublishedBasket:
    """The components after a day's close, with that day's `level` and the `divisor` for the next.

    `past_levels` and `base_values` (of an underlying index) serve a guideline that looks back.
    """

    date: datetime.date = field(converter=as_date)
    components: tuple[Component, ...] = field(converter=as_components, repr=False)
    level: Positive | None = field(converter=as_decimal_or_none, default=None)
    divisor: Positive | None = field(converter=as_decimal_or_none, default=None)
    past_levels: Series = field(converter=_by_day, default=FrozenMap(), repr=False)
    base_values: Series = field(converter=_by_day, default=FrozenMap(), repr=False)
    source: Source | None = field(default=None, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        require_basket(self.components, self.source)

    @property
    def held(self) -> Mapping[str, Component]:
        """The components that have shares, in order of id."""
        return {x.id: x for x in sorted(self.components, key=lambda x: x.id) if x.index_shares}


def require_basket(components: Iterable[Component], source: Source | None = None) -> None:
    """Refuse components that repeat an id, or are worth nothing."""
    listed = tuple(components)
    for id in (id for id, count in Counter(x.id for x in listed).items() if count > 1):
        raise InputError(f"{id} is among the components twice", source, "Keep one")
    if not any(x.index_shares and x.price for x in listed):
        raise InputError("no component has both shares and a price", source)
