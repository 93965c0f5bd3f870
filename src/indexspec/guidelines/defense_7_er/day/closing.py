"""The Index Value of a day: given, or calculated from the day on which its period began."""

import datetime
from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Journal
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.results import Level, Status
from .. import level
from ..inputs import TerminatingLevel
from ..lookups import Defense7Market
from ..parameters import Defense7Spec
from ..state import Anchor, Deposit
from ..volatility import first_close_needed


def given_level(market: Defense7Market, day: datetime.date) -> Decimal:
    """The level of a day on which it is an input."""
    spec = market.spec
    if spec.base_level is None and level.is_before_transition(day, spec.history):
        return _terminating_level(market, day, "give the start's level with --base-level")
    return spec.require_base_level()


def index_value(
    market: Defense7Market,
    anchor: Anchor | None,
    accruing: Deposit | None,
    total_return: Decimal,
    day: datetime.date,
) -> tuple[Decimal | None, Anchor | None]:
    """The unrounded level if it is known, and its anchor. `accruing` is the deposit of the eve."""
    spec = market.spec
    if level.is_given(day, spec):
        return given_level(market, day), anchor
    if day < spec.start or accruing is None:
        return None, anchor
    if anchor is None:
        cause = f"the literal first reset needs the total return index on {accruing.reset}"
        raise InsufficientHistoryError(cause, remedy="Add earlier prices and weights")
    if anchor.level is None and anchor.date < spec.start:
        opening = _terminating_level(market, anchor.date, "use the reading first_reset=chained")
        anchor = evolve(anchor, level=opening)
    if anchor.level is None or accruing.in_error:
        return None, anchor
    growth, rules = total_return / anchor.total_return, spec.interest
    return level.index_value(anchor.level, growth, accruing.rate, anchor.date, day, rules), anchor


def next_anchor(
    market: Defense7Market,
    anchor: Anchor | None,
    deposit: Deposit,
    today: Anchor,
    status: Status,
    journal: Journal,
) -> Anchor | None:
    """The day from which the next level runs. `today` has this day's figures."""
    spec, calendar, day = market.spec, market.calendar, today.date
    is_literal = level.runs_from_terminating_reset(spec)
    begins = level.begins_period(day, deposit.reset == day, calendar, spec)
    if begins or (anchor is None and not is_literal):
        anchor = evolve(today, level=today.level and level.carried_value(today.level, spec))
    if not (anchor and today.level and _is_last_given(market, day)) or (is_literal and not begins):
        return anchor
    if status != "official":
        message = "all later levels build on this day's prices, which are disrupted or in error"
        journal.warn("disrupted-start", message)
    if not level.begins_period(anchor.date, deposit.reset == anchor.date, calendar, spec):
        _warn_of_short_history(market, deposit.reset, anchor.date, journal)
    growth, rules = today.total_return / anchor.total_return, spec.interest
    implied = level.implied_reset_level(today.level, growth, deposit.rate, anchor.date, day, rules)
    return evolve(anchor, level=level.carried_value(implied, spec))


def published(
    spec: Defense7Spec, today: Anchor, status: Status, layers: Mapping[str, Decimal]
) -> Level | None:
    """The level as it is shown, from the start on. A given one is official in any case."""
    if (day := today.date) < spec.start:
        return None
    backtested = level.is_backtested(day, spec)
    status = "official" if level.is_given(day, spec) else status
    if today.level is None or status == "not_calculated":
        return Level(date=day, value=None, status="not_calculated", backtested=backtested)
    shown = level.published_value(today.level, spec)
    return Level(date=day, value=shown, status=status, backtested=backtested, layers=layers)


def _is_last_given(market: Defense7Market, day: datetime.date) -> bool:
    is_given = level.is_given(day, market.spec)
    return is_given and not level.is_given(market.calendar.shift(day, 1), market.spec)


def _warn_of_short_history(
    market: Defense7Market, reset: datetime.date, first: datetime.date, journal: Journal
) -> None:
    """An index whose own history begins within the quarter has no earlier run to differ from."""
    history, rules = market.spec.history, market.spec.volatility
    needed = first_close_needed(reset, market.calendar, rules)
    if reset >= history.total_return and needed >= history.base_index:
        message = (
            f"this quarter runs from {first}, when the total return index begins, and not from the "
            f"reset of {reset}, which moves its levels a little. Give the data from {needed} on"
        )
        journal.warn("mid-quarter-start", message)


def _terminating_level(market: Defense7Market, day: datetime.date, alternative: str) -> Decimal:
    for row in market.data.rows(TerminatingLevel):
        if row.date == day:
            return row.level
    cause = f"{market.spec.name} needs the Terminating Index's level of {day}"
    raise InputError(cause, remedy=f"Add it to terminating.csv as date,level, or {alternative}")
