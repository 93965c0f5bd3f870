"""The Index Value of a day: given, or calculated from the day on which its period began."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.defense.day.closing import BaseStep
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.results import Level, Status
from .. import level
from ..inputs import TerminatingLevel
from ..lookups import Defense7Market, Today
from ..parameters import Defense7Spec
from ..state import Anchor, Defense7State, Deposit
from ..volatility import first_close_needed


def given_level(market: Defense7Market, day: datetime.date) -> Decimal:
    """The level of a day on which it is an input."""
    spec = market.spec
    if spec.base_level is None and level.is_before_transition(day, spec.history):
        return _terminating_level(market, day, "give the start's level with --base-level")
    return spec.require_base_level()


def excess_return(
    today: Today, state: Defense7State, base: BaseStep, deposit: Deposit, total: Decimal
) -> tuple[Decimal | None, Anchor | None]:
    """The unrounded level if it is known, and the anchor from which the next one runs."""
    market = today.market
    spec, calendar, day, rules = today.spec, market.calendar, today.day, today.spec.interest
    value, anchor, is_given = None, state.anchor, level.is_given(day, spec)
    if is_given:
        value = given_level(market, day)
    elif day > spec.start and (accruing := state.deposit):
        anchor = _with_level(market, anchor, accruing.reset)
        if anchor.level is not None and not accruing.in_error:
            growth = total / anchor.total_return
            value = level.index_value(anchor.level, growth, accruing.rate, anchor.date, day, rules)
    begins = level.begins_period(day, deposit.reset == day, calendar, spec)
    if not begins and level.runs_from_terminating_reset(spec):
        return value, anchor
    if begins or anchor is None:
        carried = value and level.carried_value(value, spec)
        anchor = Anchor(date=day, total_return=total, level=carried)
    if not (value and is_given) or level.is_given(calendar.shift(day, 1), spec):
        return value, anchor
    # The last level that is given sets that of the anchor.
    if base.status != "official":
        message = "all later levels build on this day's prices, which are disrupted or in error"
        today.warn("disrupted-start", message)
    if not level.begins_period(anchor.date, deposit.reset == anchor.date, calendar, spec):
        _warn_of_short_history(today, deposit.reset, anchor.date)
    growth = total / anchor.total_return
    implied = level.implied_reset_level(value, growth, deposit.rate, anchor.date, day, rules)
    return value, evolve(anchor, level=level.carried_value(implied, spec))


def published(
    spec: Defense7Spec,
    day: datetime.date,
    value: Decimal | None,
    status: Status,
    layers: Mapping[str, Decimal],
) -> Level | None:
    """The level as it is shown, from the start on. A given one is official in any case."""
    if day < spec.start:
        return None
    backtested = level.is_backtested(day, spec)
    status = "official" if level.is_given(day, spec) else status
    if value is None or status == "not_calculated":
        return Level(date=day, value=None, status="not_calculated", backtested=backtested)
    shown = level.published_value(value, spec)
    return Level(date=day, value=shown, status=status, backtested=backtested, layers=layers)


def _with_level(market: Defense7Market, anchor: Anchor | None, reset: datetime.date) -> Anchor:
    """Read literally, the first level runs from the Terminating Index's of a reset."""
    if anchor is None:
        cause = f"the literal first reset needs the total return index on {reset}"
        raise InsufficientHistoryError(cause, remedy="Add earlier prices and weights")
    if anchor.level is None and anchor.date < market.spec.start:
        opening = _terminating_level(market, anchor.date, "use the reading first_reset=chained")
        return evolve(anchor, level=opening)
    return anchor


def _warn_of_short_history(today: Today, reset: datetime.date, first: datetime.date) -> None:
    """An index whose own history begins within the quarter has no earlier run to differ from."""
    spec, needed = (
        today.spec,
        first_close_needed(reset, today.market.calendar, today.spec.volatility),
    )
    if reset >= spec.history.total_return and needed >= spec.history.base_index:
        message = (
            f"this quarter runs from {first}, when the total return index begins, and not from the "
            f"reset of {reset}, which moves its levels a little. Give the data from {needed} on"
        )
        today.warn("mid-quarter-start", message)


def _terminating_level(market: Defense7Market, day: datetime.date, alternative: str) -> Decimal:
    for row in market.data.rows(TerminatingLevel):
        if row.date == day:
            return row.level
    cause = f"{market.spec.name} needs the Terminating Index's level of {day}"
    raise InputError(cause, remedy=f"Add it to terminating.csv as date,level, or {alternative}")
