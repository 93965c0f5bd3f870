"""The Money Market Position: its accrual, and the rate that each reset takes."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.defense_7_er import interest
from indexspec.guidelines.defense_7_er.inputs import (
    EstimatedRate,
    RateCorrection,
    SuccessorRate,
    WrongRate,
)
from indexspec.guidelines.defense_7_er.parameters import Defense7Market
from indexspec.guidelines.defense_7_er.review.timetable import fixing_day
from indexspec.guidelines.defense_7_er.state import Deposit
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import NotionalRate

# No run of holidays is this long, so an older fixing means that data is missing.
_STALE = datetime.timedelta(days=7)


class _Rate(NamedTuple):
    """A reset's rate, the published fixing behind it, and the clause under which it is taken."""

    rate: NotionalRate
    fixing: NotionalRate | None
    clause: Cite


def deposit(
    market: Defense7Market,
    before: Deposit | None,
    resets: Sequence[datetime.date],
    journal: Journal,
) -> Deposit | None:
    """The position after a day's close. It begins with the first of the `resets` to have a rate."""
    spec, day = market.spec, journal.day
    if before:
        accrued = _accrued(market, before, day)
        return _reset(market, day, accrued.value, before, journal) if day in resets else accrued
    reset = max((passed for passed in resets if passed <= day), default=None)
    if day < spec.start and not (reset and _rate(market, reset)):
        return None
    if reset is None:
        cause = f"the money market begins on {spec.history.money_market}, after {day}"
        raise InsufficientHistoryError(cause, remedy="Start later, or change it in the spec")
    return _accrued(
        market, _reset(market, reset, spec.history.money_market_value, None, journal), day
    )


def require_same_rate(
    market: Defense7Market,
    reset: datetime.date,
    used: NotionalRate,
    fixing: NotionalRate | None,
    in_error: bool,
) -> None:
    """A saved state has accrued at its rate, and cannot take one that the data now gives."""
    accrued, remedy = (
        f"the saved state has accrued since {reset}",
        f"Run again from a day before {reset}",
    )
    for row in _revisions(market, fixing):
        corrected = isinstance(row, RateCorrection) and fixing and row.rate != fixing.percent
        if corrected or in_error != _in_error(market, fixing):
            raise InputError(f"{accrued} without this {row.tag}", row.source, remedy)
    # A folder of the new days alone has at most an older fixing, which tells nothing.
    latest = interest.available_fixing(fixing_day(market, reset), market.data.rates)
    reaches_back = fixing and latest and latest.date >= fixing.date
    is_known = reaches_back or isinstance(_substitute(market, reset), EstimatedRate)
    if is_known and (now := _rate(market, reset)) and now.rate.percent != used.percent:
        cause = f"{accrued} at {used.percent}%, and the data now gives {now.rate.percent}%"
        raise InputError(cause, now.rate.source, remedy)


def _accrued(market: Defense7Market, held: Deposit, day: datetime.date) -> Deposit:
    rules = market.spec.interest
    value = interest.money_market_value(held.at_reset, held.rate, held.reset, day, rules)
    return evolve(held, value=value)


def _reset(
    market: Defense7Market,
    reset: datetime.date,
    value: Decimal,
    before: Deposit | None,
    journal: Journal,
) -> Deposit:
    day, substitute = fixing_day(market, reset), _substitute(market, reset)
    if (found := _rate(market, reset)) is None:
        cause = f"the reset of {reset} needs a rate dated on or before {day}"
        raise InsufficientHistoryError(cause, remedy="Add it to rates.csv as date,rate")
    rate, fixing, clause = found
    if fixing and day - fixing.date > _STALE:
        message = (
            f"the rate of {fixing.date} stands in for that of {day}; add later rates, and a "
            "successor_rate decision if LIBOR has ceased"
        )
        journal.warn("stale-rate", message, row=fixing, on=reset)
    if in_error := _in_error(market, fixing):
        (error,) = _revisions(market, fixing)
        message = f"the {error.tag} of {error.date} holds up the levels until a rate_correction"
        journal.warn("decision-due", message, row=error, on=reset)
    _warn_of_unused(market, before, reset, fixing, journal)
    detail = f"fixed on {rate.date}" + (f"; {substitute.reason}" if substitute else "")
    old, new = before.rate.fraction if before else None, rate.fraction
    journal.note(
        "rate_reset", clause, "", rate, detail, quantity="rate", before=old, after=new, on=reset
    )
    return Deposit(
        reset=reset, at_reset=value, rate=rate, fixing=fixing, in_error=in_error, value=value
    )


def _rate(market: Defense7Market, reset: datetime.date) -> _Rate | None:
    day, substitute = fixing_day(market, reset), _substitute(market, reset)
    if isinstance(substitute, EstimatedRate):
        estimate = NotionalRate(date=day, percent=substitute.rate, source=substitute.source)
        return _Rate(estimate, None, Cite("rate.successor"))
    if (fixing := interest.available_fixing(day, market.data.rates)) is None:
        return None
    clause = Cite("rate.determination-date") if fixing.date == day else Cite("rate.unavailable")
    for row in _revisions(market, fixing):
        if isinstance(row, RateCorrection):
            fixing, clause = interest.corrected_fixing(fixing, row), Cite("revision.corrected-rate")
    if substitute:
        return _Rate(interest.successor_fixing(fixing, substitute), fixing, Cite("rate.successor"))
    return _Rate(fixing, fixing, clause)


def _substitute(
    market: Defense7Market, reset: datetime.date
) -> SuccessorRate | EstimatedRate | None:
    rows = [x for x in market.decisions.rows if isinstance(x, SuccessorRate | EstimatedRate)]
    return interest.substitute_in_force(fixing_day(market, reset), rows)


def _revisions(
    market: Defense7Market, fixing: NotionalRate | None
) -> list[WrongRate | RateCorrection]:
    rows = (x for x in market.decisions.rows if isinstance(x, WrongRate | RateCorrection))
    return [row for row in rows if fixing and row.date == fixing.date]


def _in_error(market: Defense7Market, fixing: NotionalRate | None) -> bool:
    kinds = {type(row) for row in _revisions(market, fixing)}
    return interest.awaits_correction(WrongRate in kinds, RateCorrection in kinds)


def _warn_of_unused(
    market: Defense7Market,
    before: Deposit | None,
    reset: datetime.date,
    fixing: NotionalRate | None,
    journal: Journal,
) -> None:
    since = fixing_day(market, before.reset) if before else datetime.date.min
    taken = [_substitute(market, reset), *_revisions(market, fixing)]
    for row in market.decisions.between(since, fixing_day(market, reset)):
        is_passed_over = before and isinstance(row, SuccessorRate | EstimatedRate)
        if row not in taken and (is_passed_over or isinstance(row, WrongRate | RateCorrection)):
            message = f"the {row.tag} of {row.date} concerns a rate that no reset takes"
            journal.warn("decision-unused", message, row=row, on=reset)
