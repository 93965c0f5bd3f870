"""How and when a stock leaves: on its ex-date, or after the notice of an Ad-hoc Situation."""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Literal, TypeAlias

from indexspec.methods.ex_dates import ends_listing, known_on
from indexspec.model.actions import CashAcquisition, CorporateAction, Delisting, Merger
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .actions import ad_hoc_effective_date, is_ad_hoc
from .parameters import PeriodRules

Exit: TypeAlias = CashAcquisition | Merger | Delisting
Lots: TypeAlias = Mapping[datetime.date, Decimal]
"""Shares by the date on which they leave the index."""
NEVER = datetime.date.max


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def due_date(action: CorporateAction) -> datetime.date:
    """The ex-date; but an exit cannot be acted on before it is announced."""
    return known_on(action) if ends_listing(action) else action.date


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def effective_date(action: Exit, calendar: Calendar, rules: PeriodRules) -> datetime.date:
    """An exit takes effect on its ex-date, or in an Ad-hoc Situation once its notice is over."""
    if is_ad_hoc(action.date, action.announced, action.ad_hoc):
        return ad_hoc_effective_date(action.announced or action.date, calendar, rules)
    return action.date


@clause("motif-defense/actions.merger", "defense-7-er/actions.merger")
def constituents(held: Collection[str], on_notice: Collection[str]) -> frozenset[str]:
    """The members of the index. What is held only through a notice period is none."""
    return frozenset(held).difference(on_notice)


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def exit_treatment(
    action: Exit, day: datetime.date, effective: datetime.date, acquirer_has_left: bool
) -> Literal["sell", "wait", "hold_acquirer", "hold_notional"]:
    """What a day brings for a stock that does not merge into a member.

    It is sold on the effective date. Between the announcement and that date the index holds the
    acquirer's shares, if there are any to hold, and otherwise a notional position.
    """
    if effective <= day:
        return "sell"
    if day <= (action.announced or action.date):
        return "wait"
    paid_in_shares = isinstance(action, Merger) and not acquirer_has_left
    return "hold_acquirer" if paid_in_shares else "hold_notional"


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def lots_on_notice(
    held: Lots, received: Decimal, received_for: Lots, effective: datetime.date
) -> Mapping[datetime.date, Decimal]:
    """The shares on notice by the date on which they leave, once more are `received`.

    Each notice keeps its own end. New shares leave on the `effective` date, or sooner if those
    that they were `received_for` were due to.
    """
    lots, whole = dict(held), sum(received_for.values())
    for date, shares in received_for.items():
        end = min(date, effective)
        lots[end] = lots.get(end, 0) + received * shares / whole
    return lots


@clause("motif-defense/actions.merger", "defense-7-er/actions.merger")
def shares_for_late_merger(shares: Decimal, worth: Decimal, price: Decimal) -> Decimal:
    """The acquirer's shares of the ex-date, each `worth` more by now: S x worth / its price."""
    return shares * worth / price
