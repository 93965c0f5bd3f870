"""The level of a day."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import NotionalRate
from indexspec.model.results import Level
from .. import level
from ..days import is_backtested
from ..parameters import AltFundsSpec
from ..state import AltFundsState


def index_level(
    spec: AltFundsSpec,
    state: AltFundsState,
    day: datetime.date,
    basket: Decimal,
    rate: NotionalRate | None,
    layers: Mapping[str, Decimal],
) -> tuple[Level, Decimal]:
    """The level to publish, and the one from which the next day runs."""
    if state.level is None or state.exposure is None or rate is None:
        value = level.initial_level(spec)
    else:
        value = level.index_level(
            state.level, state.exposure, basket, state.basket, rate, state.date, day, spec.accrual
        )
    published = level.published_level(value, spec)
    figures = FrozenMap({"basket": basket, **layers, **({"rate": rate.fraction} if rate else {})})
    shown = Level(date=day, value=published, backtested=is_backtested(day, spec), layers=figures)
    return shown, level.carried_level(value, published, spec.readings)
