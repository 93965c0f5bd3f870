"""Folders made for one clause or reading, where no fixture fits the built-in spec."""

import datetime
from collections.abc import Callable, Mapping

from cases import padding
from cases.drafts import Draft
from cases.edges import EDGES
from cases.screened import SCREENED
from indexspec.audit.generated.settings.snapshots import names
from indexspec.files.specs import load_spec

Day = datetime.date


def _stressed_market(draft: Draft) -> None:
    """The administrator skips one day, and sets a NAV on another."""
    draft.start, days = Day(2024, 4, 2), draft.calendar.between(Day(2024, 1, 2), Day(2024, 4, 10))
    for fund in load_spec("alt-funds-vt").basket.funds:
        draft.walk(fund.id, days, 100, 0.002)
    for day in days[55:]:
        draft.add("rates", date=day, rate=0)
    draft.add("decisions", date=Day(2024, 4, 4), type="index_holiday", reason="synthetic")
    nav = {"type": "determined_nav", "id": fund.id, "price": 99, "reason": "synthetic"}
    draft.add("decisions", date=Day(2024, 4, 8), **nav)


def _ineligible_survivor(draft: Draft) -> None:
    """A mortgage REIT takes over a component."""
    days = draft.calendar.between(draft.start, Day(2019, 1, 9))
    for n, id in enumerate(("A", "B", "M", *names("F", 19))):
        kind = {"reit_type": "mortgage" if id == "M" else "equity", "dps_3y": 1}
        padding.reit(draft, draft.start, id, net_debt=1 + n, ebitda=10, ffo_per_share=2, **kind)
        draft.walk(id, days, 50, 0.01)
    merger = {"type": "merger", "new": 1, "held": 1, "other": "M"}
    draft.add("actions", date=days[2], id="B", **merger)


def _large_late_dividends(draft: Draft) -> None:
    """The rounding of the level that they are added to shows only if that level is low."""
    draft.base_level, days = 1, draft.calendar.between(draft.start, Day(2019, 1, 25))
    late = {"type": "dividend_confirmation", "ex_date": days[2], "amount": 20, "special": True}
    for id in names("F", 20):
        draft.add("composition", date=draft.start, id=id, shares=10**7, free_float=1, country="JP")
        draft.walk(id, days[:2], 50, 0.03)
        draft.walk(id, days[2:], 30, 0.03)
        draft.add("actions", date=days[2], id=id, type="special_dividend", amount=10, withholding=0)
        draft.add("decisions", date=days[3], id=id, reason="synthetic", **late)


def _selection(draft: Draft, count: Callable[[str], None]) -> Day:
    review = Day(2021, 6, 18)
    for id in names("D", 12):
        padding.listing(draft, review, id, 10**8, 10**7)
        count(id)
    padding.defense_7(draft, load_spec("defense-7-er"), review)
    return review


def _later_snapshot(draft: Draft) -> Day:
    """Four days after the selection, one company is in another industry."""
    hits = {"form": "10-K", "filed": Day(2021, 2, 1), "keyword": "Aircraft", "count": 1}
    review = _selection(draft, lambda id: draft.add("keyword_counts", id=id, **hits))
    draft.rows["universe"] += [x | {"date": Day(2021, 6, 22)} for x in draft.rows["universe"]]
    draft.rows["universe"][-1]["industry_group"] = "Food & Tobacco"
    return review


def _exhibit(draft: Draft) -> Day:
    """One company has its keyword in an exhibit alone."""

    def file(id: str) -> None:
        texts = ("", "Aircraft") if id == "D01" else ("Aircraft", "")
        draft.documents[f"{id}.txt"] = padding.SUBMISSION.format(*texts)
        draft.add("filings", id=id, form="10-K", filed=Day(2021, 2, 1), file=f"{id}.txt")

    return _selection(draft, file)


def _two_stocks(draft: Draft, first: Day, start: Day, last: Day) -> None:
    draft.start = start
    for id in "AB":
        draft.walk(id, draft.calendar.between(first, last), 50, 0.004)
        draft.add("weights", date=first, id=id, weight=0.5)


def _financed(draft: Draft, first: Day, start: Day, last: Day) -> None:
    _two_stocks(draft, first, start, last)
    padding.defense_7(draft, load_spec("defense-7-er"), None)


def _transition(draft: Draft) -> None:
    """The Terminating Index is given from the reset date before the start."""
    _financed(draft, Day(2020, 4, 1), Day(2020, 6, 11), Day(2020, 6, 26))
    for id in "AB":
        draft.add("weights", date=Day(2020, 6, 19), id=id, weight=0.5)
    for n, day in enumerate(draft.calendar.between(Day(2020, 4, 2), Day(2020, 6, 26))):
        draft.add("terminating", date=day, level=140 + n / 4)


def _low_level(draft: Draft) -> None:
    """Only near 1 is a tenth decimal more than the tolerance."""
    draft.base_level = 1
    _financed(draft, Day(2020, 9, 30), Day(2020, 9, 30), Day(2020, 10, 23))


def _rate_in_error(draft: Draft) -> None:
    """No level builds on the fixing for the new quarter."""
    _financed(draft, Day(2020, 9, 28), Day(2020, 9, 28), Day(2020, 10, 6))
    draft.add("decisions", date=Day(2020, 9, 30), type="manifest_rate_error", reason="synthetic")


def _rate_corrected(draft: Draft) -> None:
    _financed(draft, Day(2020, 9, 28), Day(2020, 9, 28), Day(2020, 10, 6))
    draft.add(
        "decisions", date=Day(2020, 9, 30), type="rate_correction", rate=0.15, reason="synthetic"
    )


def _given_weights(draft: Draft) -> None:
    """They are far above the cap, and are taken as they are."""
    _two_stocks(draft, Day(2021, 6, 17), Day(2021, 6, 17), Day(2021, 7, 2))
    for id, weight in (("A", 0.2), ("B", 0.8)):
        draft.add("weights", date=Day(2021, 6, 18), id=id, weight=weight)


def _financed_given_weights(draft: Draft) -> None:
    _given_weights(draft)
    padding.defense_7(draft, load_spec("defense-7-er"), None)


def _slight_halt(draft: Draft) -> None:
    """It is not material, and lasts over the closes of a rebalance."""
    _financed_given_weights(draft)
    draft.add("disruptions", id="B", start=Day(2021, 6, 24), end=Day(2021, 6, 25), material=False)


def _missed_over_a_weekend(draft: Draft) -> None:
    friday, monday = Day(2017, 3, 10), Day(2017, 3, 13)
    _two_stocks(draft, Day(2017, 3, 8), Day(2017, 3, 8), Day(2017, 3, 15))
    draft.add("actions", date=friday, id="A", type="special_dividend", amount=0.5)
    missed = {"type": "missed_event", "missed_on": friday, "reason": "synthetic"}
    draft.add("decisions", date=monday, id="A", **missed)


WRITTEN: Mapping[tuple[str, str], Callable[[Draft], Day | None]] = {
    **SCREENED,
    **{(index, name): fill for index, own in EDGES.items() for name, fill in own.items()},
    ("alt-funds-vt", "4.5"): _stressed_market,
    ("armada-reit", "5.2.ineligible-survivor"): _ineligible_survivor,
    ("armada-reit", "4.2.late-dividends_basis"): _large_late_dividends,
    ("defense-7-er", "selection.as-of"): _later_snapshot,
    ("defense-7-er", "search.raw-count_exhibit"): _exhibit,
    ("defense-7-er", "level.transition_reset"): _transition,
    ("defense-7-er", "level.excess-return_basis"): _low_level,
    ("defense-7-er", "disruption.trading_slight"): _slight_halt,
    ("defense-7-er", "revision.manifest-rate-error"): _rate_in_error,
    ("defense-7-er", "revision.corrected-rate"): _rate_corrected,
    ("defense-7-er", "weighting.given"): _financed_given_weights,
    ("motif-defense", "weighting.given"): _given_weights,
    ("motif-defense", "revision.missed-event_weekend"): _missed_over_a_weekend,
}
"""By index and name of the case: what fills an empty draft, and returns the day of any review."""
