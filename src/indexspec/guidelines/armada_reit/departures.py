"""What takes a security out of a review that is under way."""

import datetime

from indexspec.guidelines.armada_reit.decisions import NoAdjustment, Removal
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
) -> CorporateAction | Removal | None:
    """The row by which a security is gone on a day: a recent one, or one with no close after it."""
    earlier = market.decisions.between(datetime.date.min, day)
    decided = (row for row in earlier if isinstance(row, Removal))
    rows: list[CorporateAction | Removal] = [row for row in decided if row.id == id]
    rows += (one for one in market.actions(id) if one.date <= day and ends_listing(one))
    return next((row for row in rows if _still_counts(market, row, since, day)), None)


def undecided(
    market: Market, id: str, since: datetime.date, day: datetime.date
) -> CorporateAction | None:
    """An insolvency or nationalization that still counts, and that no decision has set aside."""
    for action in market.actions(id):
        if (
            isinstance(action, kinds.Insolvency | kinds.Nationalization)
            and action.date <= day
            and _still_counts(market, action, since, day)
        ):
            later = market.decisions.between(action.date - ONE_DAY, day)
            if not any(isinstance(row, NoAdjustment) and row.id == id for row in later):
                return action
    return None


def _still_counts(
    market: Market, row: CorporateAction | Removal, since: datetime.date, day: datetime.date
) -> bool:
    return row.date >= since or row.date > (market.last_traded(row.id, day) or since)


def no_rule(action: CorporateAction, day: datetime.date) -> DecisionRequiredError:
    """The error for an action that the guide leaves to the Index Owner."""
    return DecisionRequiredError(
        f"the guide has no rule for the {action.tag} of {action.id} on {action.date}",
        action.source,
        f"Add a removal or no_adjustment dated {day} to decisions.csv",
    )
