"""The edges of the two defense indices. A stock named EDGE is selected, and OUT is not."""

import datetime
from collections.abc import Callable
from functools import partial

from cases import padding
from cases.drafts import Draft
from cases.screened import contractors
from indexspec.files.specs import load_spec

Day = datetime.date
_MOTIF, _DEFENSE_7 = "motif-defense", "defense-7-er"


def _price_window(index: str, draft: Draft) -> Day:
    """Each closes below a dollar once: 31 and 30 days before the selection."""
    review = contractors(index, {"close": 1.05}, {"close": 1.05}, draft)
    for id, days in (("EDGE", 31), ("OUT", 30)):
        draft.closes[id][review - datetime.timedelta(days)] = 0.99
    return review


def _split_before_snapshot(index: str, draft: Draft) -> Day:
    """OUT would be large enough with the shares that it has after a split on the next day."""
    out = {"shares": 12 * 10**6, "volume": 10**6}
    review = contractors(index, {}, out, draft)
    ex_date = draft.calendar.shift(review, 1)
    for row in (*draft.rows["universe"], *draft.rows["revenue"]):
        row["date"] = ex_date
    for id in draft.closes:
        draft.fill(id, [review, ex_date])
    draft.closes["OUT"][ex_date] /= 2
    draft.add("actions", date=ex_date, id="OUT", type="split", new=2, held=1)
    return review


def _oldest_filing(draft: Draft) -> Day:
    return contractors(_DEFENSE_7, {"filed": Day(2020, 6, 18)}, {"filed": Day(2020, 6, 17)}, draft)


def _days_traded(draft: Draft) -> Day:
    """Both have long traded, but on only 60 and 59 of the 65 days of the last three months."""
    review = contractors(_DEFENSE_7, {}, {}, draft)
    days = draft.calendar.between(Day(2021, 2, 16), review)
    for id, idle in (("EDGE", 5), ("OUT", 6)):
        draft.fill(id, days)
        draft.volumes[id] = dict.fromkeys(days, 10**8) | dict.fromkeys(days[-50:][:idle], 0)
    return review


def _days_of_returns(draft: Draft) -> Day:
    """They have 60 and 59. The start is a Wednesday, as 90 days before a Friday is a weekend."""
    draft.start = Day(2017, 9, 13)
    for id, gaps in (("A", 0), ("EDGE", 2), ("OUT", 3)):
        padding.contractor(draft, draft.start, id, 10**9, 10**8)
        for day in draft.calendar.between(Day(2017, 7, 10), Day(2017, 7, 14))[:gaps]:
            del draft.closes[id][day], draft.volumes[id][day]
    draft.fill("SHV", [draft.start])
    return draft.start


def _exhibit(draft: Draft) -> Day:
    """EDGE has its keyword in an exhibit alone, and OUT has none."""
    review = contractors(_MOTIF, {"keyword_match": None}, {"keyword_match": None}, draft)
    for id, text in (("EDGE", "Aircraft"), ("OUT", "Bridges")):
        draft.documents[f"{id}.txt"] = padding.SUBMISSION.format("", text)
        draft.add("filings", id=id, form="10-K", filed=Day(2017, 2, 1), file=f"{id}.txt")
    return review


def _held(draft: Draft, start: Day, last: Day) -> tuple[Day, ...]:
    draft.start, days = start, draft.calendar.between(start, last)
    for id in "ABCD":
        draft.walk(id, days, 50, 0.01)
        draft.add("weights", date=start, id=id, weight=0.25)
    return days


def _financed(fill: Callable[[Draft], None], draft: Draft) -> None:
    fill(draft)
    padding.defense_7(draft, load_spec(_DEFENSE_7), None)


def _halts(draft: Draft) -> None:
    """In a rebalance, those of B and D count, and those of A and C fall short by a minute."""
    _held(draft, Day(2021, 6, 17), Day(2021, 7, 2))
    halts = {"A": (120, 200), "B": (121, 200), "C": (10, 60), "D": (10, 59)}
    for n, (id, (minutes, before_close)) in enumerate(halts.items(), 1):
        draft.add("weights", date=Day(2021, 6, 18), id=id, weight=n / 10)
        when = {"start": Day(2021, 6, 24), "end": Day(2021, 6, 24), "kind": "trading_suspension"}
        draft.add("disruptions", id=id, **when, minutes=minutes, minutes_before_close=before_close)


def _missed_events(draft: Draft) -> None:
    """That of A is corrected after two business days, and that of B after three."""
    days = _held(draft, Day(2021, 3, 8), Day(2021, 3, 16))
    for id, later in (("A", 2), ("B", 3)):
        draft.add("actions", date=days[1], id=id, type="special_dividend", amount=0.5)
        missed = {"type": "missed_event", "missed_on": days[1], "reason": "synthetic"}
        draft.add("decisions", date=days[1 + later], id=id, **missed)


def _low_level(draft: Draft) -> None:
    """Only near 1 is a tenth decimal more than the tolerance."""
    draft.base_level = 1
    _held(draft, Day(2021, 3, 8), Day(2021, 3, 16))


def _exit_in_euros(action: dict, price: int | None, draft: Draft) -> None:
    """B leaves, and its amounts are in euros like its closes."""
    days, draft.currencies = _held(draft, Day(2021, 3, 8), Day(2021, 3, 16)), {"B": "EUR"}
    for n, day in enumerate(days):
        draft.add("fx", date=str(day), currency="EUR", rate=(120 + n) / 100)
    draft.add("actions", date=days[3], id="B", **action)
    if price:
        decided = {"type": "removal_price", "price": price, "reason": "synthetic"}
        draft.add("decisions", date=days[3], id="B", **decided)


_TERMS = {"type": "merger", "other": "A", "new": 1, "held": 1, "amount": 10}
_DELISTING = partial(_exit_in_euros, {"type": "delisting"}, 45)
_MERGER = partial(_exit_in_euros, _TERMS, None)

OF_MOTIF = {
    "selection.price-screen_window": partial(_price_window, _MOTIF),
    "selection.market-cap_split": partial(_split_before_snapshot, _MOTIF),
    "selection.history-screen_window": _days_of_returns,
    "selection.keywords_exhibit": _exhibit,
    "disruption.trading_edge": _halts,
    "revision.missed-event_edge": _missed_events,
    "level.value_low": _low_level,
}
OF_DEFENSE_7 = {
    "selection.price-screen_window": partial(_price_window, _DEFENSE_7),
    "selection.market-cap_split": partial(_split_before_snapshot, _DEFENSE_7),
    "selection.history-screen_window": _days_traded,
    "search.corpus_edge": _oldest_filing,
    "revision.missed-event_edge": partial(_financed, _missed_events),
    "actions.delisting_currency": partial(_financed, _DELISTING),
    "actions.merger_currency": partial(_financed, _MERGER),
}
