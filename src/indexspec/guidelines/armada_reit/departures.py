"""What takes a security out of a review that is under way."""

import datetime

from indexspec.guidelines.armada_reit.decisions import Deletion, NoAdjustment
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market
from indexspec.model import actions as kinds
from indexspec.model.actions import CorporateAction
from indexspec.model.errors import DecisionRequiredError


def ends_listing(action: CorporateAction) -> bool:
    """Whether the security is gone after this action."""
    if isinstance(action, kinds.Merger):
        return not action.retained
    return isinstance(action, kinds.CashAcquisition) or (
        isinstance(action, kinds.Delisting) and not action.relisted
    )


def departure(
    market: Market, id: str, since: datetime.date, day: datetime.date
) -> CorporateAction | Deletion | None:
    """The row by which a security is gone on a day: a recent one, or one with no close after it."""
    for row in market.decisions(since - ONE_DAY, day):
        if isinstance(row, Deletion) and row.id == id:
            return row
    ended = (one for one in market.actions(id) if one.date <= day and ends_listing(one))
    return next(
        (
            one
            for one in ended
            if one.date >= since or one.date > (market.last_traded(id, day) or since)
        ),
        None,
    )


def undecided(
    market: Market, id: str, since: datetime.date, day: datetime.date
) -> CorporateAction | None:
    """An insolvency or nationalization in that time which no decision has set aside."""
    for action in market.actions(id):
        if (
            isinstance(action, kinds.Insolvency | kinds.Nationalization)
            and since <= action.date <= day
        ):
            later = market.decisions(action.date - ONE_DAY, day)
            if not any(isinstance(row, NoAdjustment) and row.id == id for row in later):
                return action
    return None


def no_rule(action: CorporateAction, day: datetime.date) -> DecisionRequiredError:
    """The error for an action that the guide leaves to the Index Owner."""
    return DecisionRequiredError(
        f"the guide has no rule for the {action.tag} of {action.id} on {action.date}",
        action.source,
        f"Add a deletion or no_adjustment dated {day} to decisions.csv",
    )
