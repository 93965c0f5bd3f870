"""The Money Market Position: its accrual, and the rate that each reset takes."""

import datetime
from functools import partial
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common import Cite
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import NotionalRate
from .. import inputs, interest
from ..lookups import Defense7Market, Today
from ..state import Deposit

_Substitute = inputs.SuccessorRate | inputs.EstimatedRate
_Revision = inputs.WrongRate | inputs.RateCorrection
# No run of holidays is this long, so an older fixing means that data is missing.
_STALE = datetime.timedelta(days=7)


class _Terms(NamedTuple):
    """A reset's rate, the published fixing or the substitute behind it, and its clause."""

    rate: NotionalRate
    fixing: NotionalRate | None
    substitute: _Substitute | None
    clause: Cite


def deposit(today: Today, before: Deposit | None) -> Deposit | None:
    """The position after a day's close. It begins with the first reset to have a rate."""
    market, spec, day = today.market, today.spec, today.day
    if before:
        accrued = _accrued(market, before, day)
        return _reset(today, accrued, day) if day in market.resets(day.year) else accrued
    resets = (*market.resets(day.year - 1), *market.resets(day.year))
    reset = max((passed for passed in resets if passed <= day), default=None)
    if day < spec.start and not (reset and _terms(market, reset)):
        return None
    if reset is None:
        cause = f"the money market begins on {spec.history.money_market}, after {day}"
        raise InsufficientHistoryError(cause, remedy="Start later, or change it in the spec")
    return _accrued(market, _reset(today, None, reset), day)


def require_same_rate(
    market: Defense7Market,
    reset: datetime.date,
    used: NotionalRate,
    fixing: NotionalRate | None,
    in_error: bool,
) -> None:
    """A saved state has accrued at its rate, and cannot take one that the data now gives."""
    accrued = f"the saved state has accrued since {reset}"
    remedy = f"Run again from a day before {reset}"
    for row in _revisions(market, fixing):
        corrected = isinstance(row, inputs.RateCorrection) and fixing and row.rate != fixing.percent
        if corrected or in_error != _in_error(market, fixing):
            raise InputError(f"{accrued} without this {row.tag}", row.source, remedy)
    # A folder of the new days alone has at most an older fixing, which tells nothing.
    now = _terms(market, reset, not_before=fixing.date if fixing else datetime.date.max)
    if now and now.rate.percent != used.percent:
        cause = f"{accrued} at {used.percent}%, and the data now gives {now.rate.percent}%"
        raise InputError(cause, now.rate.source, remedy)


def _accrued(market: Defense7Market, held: Deposit, day: datetime.date) -> Deposit:
    rules = market.spec.interest
    value = interest.money_market_value(held.at_reset, held.rate, held.reset, day, rules)
    return evolve(held, value=value)


def _reset(today: Today, before: Deposit | None, reset: datetime.date) -> Deposit:
    market = today.market
    day = market.fixing_day(reset)
    if (terms := _terms(market, reset)) is None:
        cause = f"the reset of {reset} needs a rate dated on or before {day}"
        raise InsufficientHistoryError(cause, remedy="Add it to rates.csv as date,rate")
    rate, fixing, substitute, clause = terms
    if fixing and day - fixing.date > _STALE:
        message = f"the rate of {fixing.date} stands in for that of {day}; add later rates"
        advice = "and a successor_rate decision if LIBOR has ceased"
        today.warn("stale-rate", f"{message}, {advice}", row=fixing, on=reset)
    if in_error := _in_error(market, fixing):
        (error,) = _revisions(market, fixing)
        message = f"the {error.tag} of {error.date} holds up the levels until a rate_correction"
        today.warn("decision-due", message, row=error, on=reset)
    since = market.fixing_day(before.reset) if before else datetime.date.min
    for row in market.decisions.between(since, day):
        is_passed_over = before and isinstance(row, _Substitute) and row != substitute
        if is_passed_over or (isinstance(row, _Revision) and row not in _revisions(market, fixing)):
            message = f"the {row.tag} of {row.date} concerns a rate that no reset takes"
            today.warn("decision-unused", message, row=row, on=reset)
    detail = f"fixed on {rate.date}" + (f"; {substitute.reason}" if substitute else "")
    note = partial(today.note, "rate_reset", clause, "", rate, detail, on=reset)
    note(quantity="rate", before=before.rate.fraction if before else None, after=rate.fraction)
    value = before.value if before else today.spec.history.money_market_value
    return Deposit(
        reset=reset, at_reset=value, rate=rate, fixing=fixing, in_error=in_error, value=value
    )


def _terms(
    market: Defense7Market, reset: datetime.date, not_before: datetime.date = datetime.date.min
) -> _Terms | None:
    day = market.fixing_day(reset)
    decided = [row for row in market.decisions.rows if isinstance(row, _Substitute)]
    substitute = interest.substitute_in_force(day, decided)
    if isinstance(substitute, inputs.EstimatedRate):
        estimate = NotionalRate(date=day, percent=substitute.rate, source=substitute.source)
        return _Terms(estimate, None, substitute, Cite("rate.successor"))
    fixing = interest.available_fixing(day, market.data.rates)
    if fixing is None or fixing.date < not_before:
        return None
    clause = Cite("rate.determination-date") if fixing.date == day else Cite("rate.unavailable")
    for row in _revisions(market, fixing):
        if isinstance(row, inputs.RateCorrection):
            fixing, clause = interest.corrected_fixing(fixing, row), Cite("revision.corrected-rate")
    if substitute:
        rate = interest.successor_fixing(fixing, substitute)
        return _Terms(rate, fixing, substitute, Cite("rate.successor"))
    return _Terms(fixing, fixing, None, clause)


def _revisions(market: Defense7Market, fixing: NotionalRate | None) -> list[_Revision]:
    rows = (row for row in market.decisions.rows if isinstance(row, _Revision))
    return [row for row in rows if fixing and row.date == fixing.date]


def _in_error(market: Defense7Market, fixing: NotionalRate | None) -> bool:
    kinds = {type(row) for row in _revisions(market, fixing)}
    return interest.awaits_correction(inputs.WrongRate in kinds, inputs.RateCorrection in kinds)
