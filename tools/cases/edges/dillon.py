"""The edges of `dillon-valuation`."""

import datetime
from functools import partial

from cases import padding
from cases.drafts import Draft

Day = datetime.date


def _companies(column: str, values: tuple[int, int], draft: Draft) -> Day:
    review = Day(2013, 9, 10)
    plain = {"domicile": "US", "structure": "common", "market_cap": 5 * 10**9}
    plain |= {"diluted_shares": 10**8, "intrinsic_value": 20}
    for id, figures in {"A": {}, "B": {column: values[0]}, "C": {column: values[1]}}.items():
        draft.add("universe", date=review, id=id, **(plain | figures))
    padding.dillon(draft, None, review)
    return review


def _held(draft: Draft) -> tuple[Day, ...]:
    days = draft.calendar.between(draft.start, Day(2013, 7, 9))
    for id, weight in (("A", 0.5), ("B", 0.3), ("C", 0.2)):
        draft.add("weights", date=draft.start, id=id, weight=weight)
        draft.walk(id, days, 50, 0.02)
    return days


def _events(kind: str, column: str, values: tuple[float, float], draft: Draft) -> None:
    """That of B is no Extraordinary Event, and that of C is one."""
    day = _held(draft)[1]
    for id, value in zip("BC", values, strict=True):
        draft.add("actions", date=day, id=id, type=kind, **{column: value})


def _early_closes(draft: Draft) -> None:
    """One is announced an hour ahead, and one a minute later."""
    days = _held(draft)
    for day, minutes in ((days[1], 60), (days[4], 59)):
        draft.add("disruptions", start=day, end=day, kind="early_close", notice_minutes=minutes)


EDGES = {
    "2.1.market-cap_edge": partial(_companies, "market_cap", (10**9, 10**9 - 1)),
    "2.1.data-quality_losses": partial(_companies, "earnings", (10**8, -(10**8))),
    "4.2.takeover-bid_edge": partial(_events, "takeover_bid", "stake", (0.1, 0.101)),
    "4.2.merger_edge": partial(_events, "merger", "retained", (0.5, 0.499)),
    "4.2.nationalization_edge": partial(_events, "nationalization", "stake", (0.5, 0.501)),
    "4.2.disruption.early-close_edge": _early_closes,
}
