"""The terms and theoretical ex-price of each action.

This is the generator's own arithmetic. It must not use the library's, which it is there to test.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

from indexspec.audit.generated.story import Episode, Row

COUNTS = ("split", "par_value_conversion", "capital_reduction", "stock_dividend")
CASH = ("dividend", "special_dividend")
HANDOUTS = ("spinoff", "stock_distribution")
LATER = ("treasury_dividend", *HANDOUTS, "rights", "share_change")
EVENTS = (
    "merger",
    "cash_acquisition",
    "delisting",
    "nationalization",
    "takeover_bid",
    "insolvency",
)
ACTIONS = (*COUNTS, *CASH, *LATER, *EVENTS)
ORDERS = {"splits_first": ACTIONS, "cash_first": (*CASH, *COUNTS, *LATER, *EVENTS)}
"""The order in which one stock's actions of one day are meant."""


class Share(NamedTuple):
    """A stock's price in its own currency, and how many shares there are."""

    price: float
    outstanding: float


def figure(number: float) -> Decimal:
    """A number as a table gives it."""
    return Decimal(f"{number:.14g}")


def ends_listing(episode: Episode) -> bool:
    """Whether the stock is gone afterwards."""
    goes_on = not episode.cells.keys().isdisjoint(("retained", "relisted", "stake"))
    return episode.kind in EVENTS and episode.kind != "insolvency" and not goes_on


def ratio(episode: Episode, above: str = "new", below: str = "held") -> float:
    """New shares for one held, or the ratio of two other cells."""
    return float(str(episode.cells[above])) / float(str(episode.cells[below]))


def after_action(episode: Episode, share: Share, other_price: float) -> tuple[Share, Row]:
    """The share after an action, and the cells that depend on prices.

    `other_price` is the ex-price of the buyer, or of what is handed out, in this stock's currency.
    """
    return _TERMS.get(episode.kind, _event)(episode, share, other_price)


def _renumbered(share: Share, factor: float, cost: float = 0) -> Share:
    """One share becomes `factor` shares, and each additional one costs `cost`."""
    return Share((share.price + (factor - 1) * cost) / factor, share.outstanding * factor)


def _split(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    return _renumbered(share, ratio(episode)), {}


def _par_value(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    return _renumbered(share, ratio(episode, "former_par", "new_par")), {}


def _stock_dividend(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    lacking = share.price * episode.part
    return _renumbered(share, 1 + ratio(episode), lacking), {"disadvantage": figure(lacking)}


def _cash(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    amount = share.price * episode.size
    return Share(share.price - amount, share.outstanding), {"amount": figure(amount)}


def _treasury(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    return Share(share.price / (1 + ratio(episode)), share.outstanding), {}


def _rights(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    subscription, lacking = share.price * episode.size, share.price * episode.part
    if subscription + lacking < share.price:
        share = _renumbered(share, 1 + ratio(episode), subscription + lacking)
    return share, {"amount": figure(subscription), "disadvantage": figure(lacking)}


def _handout(episode: Episode, share: Share, other_price: float) -> tuple[Share, Row]:
    value = share.price * episode.size
    cells = {"new": figure(value / other_price), "held": 1} if "new" not in episode.cells else {}
    stated = {"amount": figure(other_price)} if episode.priced else {}
    return Share(share.price - value, share.outstanding), {**cells, **stated}


def _share_change(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    share = Share(share.price, share.outstanding * episode.size)
    if episode.priced:
        return share, {"amount": figure(share.outstanding)}
    return share, {"new": figure(episode.size), "held": 1}


def _merger(episode: Episode, share: Share, other_price: float) -> tuple[Share, Row]:
    if "retained" in episode.cells:
        return Share(share.price, share.outstanding / float(str(episode.cells["retained"]))), {}
    cash = share.price * episode.part
    cells = {"new": figure((share.price - cash) / other_price), "held": 1}
    return share, {**cells, "amount": figure(cash)} if cash else cells


def _event(episode: Episode, share: Share, _: float) -> tuple[Share, Row]:
    return share, {"amount": figure(share.price * episode.size)} if episode.size else {}


_TERMS: Mapping[str, Callable[[Episode, Share, float], tuple[Share, Row]]] = {
    "split": _split,
    "capital_reduction": _split,
    "par_value_conversion": _par_value,
    "stock_dividend": _stock_dividend,
    "dividend": _cash,
    "special_dividend": _cash,
    "treasury_dividend": _treasury,
    "rights": _rights,
    "spinoff": _handout,
    "stock_distribution": _handout,
    "share_change": _share_change,
    "merger": _merger,
}
