"""What one Calculation Day hands to the next."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from indexspec.model.fields import Id, NonNegative, Positive, checked
from indexspec.model.records import NotionalRate
from .parameters import Fund


@frozen(kw_only=True, field_transformer=checked)
class AltFundsState:
    """The index after a close. `level` and `exposure` are None before the Start Date.

    `navs` are rounded, and `substitute_navs` are those of funds that are about to enter, as given.
    `log_returns`, `volatilities` and `fixings` are the latest few, oldest first. `small_funds` are
    those in a Fund NAV Event, and `rate_doubts` are the warnings about the SOFR already given.
    `gap_warned` tells that a warning has announced the missing NAVs that follow.
    """

    date: datetime.date
    funds: tuple[Fund, ...]
    navs: Mapping[str, Positive]
    substitute_navs: Mapping[str, Positive]
    units: Mapping[str, NonNegative]
    basket: Positive
    log_returns: tuple[Decimal, ...] = ()
    volatilities: tuple[NonNegative, ...] = ()
    exposure: NonNegative | None = None
    level: NonNegative | None = None
    fixings: tuple[NotionalRate, ...] = ()
    rate_doubts: frozenset[str] = frozenset()
    small_funds: frozenset[Id] = frozenset()
    gap_warned: bool = False
