"""The edges of `armada-reit`. A REIT named IN is selected, and one named OUT is not."""

import datetime
from collections.abc import Collection, Mapping
from functools import partial

from cases import padding
from cases.drafts import Draft
from indexspec.audit.generated.settings.snapshots import names

Day = datetime.date
Figures = Mapping[str, object]

_EVE, _REVIEW, _IMPLEMENTATION = Day(2019, 2, 27), Day(2019, 2, 28), Day(2019, 3, 15)
_ADTV = ("adtv", "adtv_1q", "adtv_2q")
_MONTHLY = ("monthly_shares", "monthly_shares_1q", "monthly_shares_2q")
_NEW = {"listed": Day(2019, 1, 15)}
_LEAST = {
    "free_float": (0.1, 0.099),
    "adtv": (10**6, 999_999),
    "monthly_shares": (250_000, 249_999),
}


def _ranked(reits: Mapping[str, Figures], members: Collection[str], draft: Draft) -> Day:
    """They rank in the order given, unless their figures say otherwise."""
    draft.start = _EVE
    for n, (id, figures) in enumerate(reits.items()):
        plain = {"net_debt": 1 + n, "ebitda": 100, "ffo_per_share": 2, "dps_3y": 1}
        padding.reit(draft, _REVIEW, id, **(plain | figures))
        draft.fill(id, draft.calendar.between(_EVE, _IMPLEMENTATION))
        if id in members:
            size = {name: draft.rows["universe"][-1][name] for name in ("shares", "free_float")}
            draft.add("composition", date=_EVE, id=id, **size)
    return _IMPLEMENTATION


def _screened(pairs: list[tuple[Figures, Figures]], draft: Draft, held: bool = False) -> Day:
    fillers, tested = names("F", 20), {}
    for n, (stays, goes) in enumerate(pairs, 1):
        tested |= {f"IN{n}": stays, f"OUT{n}": goes}
    members = [*fillers, *tested] if held else fillers
    return _ranked({id: {} for id in fillers} | tested, members, draft)


def _pair(column: str, stays: object, goes: object, **others: object) -> tuple[Figures, Figures]:
    return others | {column: stays}, others | {column: goes}


def _fast_track(draft: Draft) -> Day:
    """The last pair has its shares a month worked out from its volumes."""
    pairs = [_pair(column, *both, **_NEW) for column, both in _LEAST.items()]
    pairs += [_pair("shares", 6_000_001, 6_000_000, **_NEW)]
    pairs += [_pair("monthly_shares", None, None, **_NEW)]
    days = draft.calendar.between(_NEW["listed"], _REVIEW)
    for id, volume in (("IN5", 11_364), ("OUT5", 11_363)):
        draft.fill(id, days)
        draft.volumes[id] = dict.fromkeys(days, volume)
    return _screened(pairs, draft)


def _windows(draft: Draft) -> Day:
    """Each trades too little in one month: the last before a window, or the first in it."""
    days = draft.calendar.between(Day(2017, 12, 1), _REVIEW)
    thin = {"IN1": (5, 13_000), "OUT1": (6, 13_000), "IN2": (2, 1000), "OUT2": (3, 1000)}
    for id, (month, volume) in thin.items():
        draft.fill(id, days)
        draft.volumes[id] = {
            x: volume if (x.year, x.month) == (2018, month) else 21_000 for x in days
        }
    unknown = dict.fromkeys((*_ADTV, *_MONTHLY))
    return _screened([(unknown, unknown)] * 2, draft)


def _share_classes(draft: Draft) -> Day:
    """Two components have a larger class: one by a quarter, and one by a share less."""
    shares = {"A1": 10**7, "A2": 12_499_999, "B1": 10**7, "B2": 12_500_000}
    classes = {id: {"company": id[0], "shares": n} for id, n in shares.items()}
    fillers = names("F", 19)
    return _ranked({id: {} for id in fillers} | classes, [*fillers, "A1", "B1"], draft)


def _buffer(ranks: Collection[int], draft: Draft) -> Day:
    """The components are the first twenty, and those of these ranks."""
    ids = names("R", 52)
    return _ranked({id: {} for id in ids}, [*ids[:20], *(ids[n - 1] for n in ranks)], draft)


def _contest(figures: Mapping[str, Figures], draft: Draft) -> Day:
    """Forty REITs have their figures, and the others win a place only with better ones."""
    ids = names("F", 40)
    return _ranked({id: {} for id in ids} | dict(figures), ids[:20], draft)


def _cutoff(draft: Draft) -> Day:
    """A year without debt is filed on the 15th, and another on the 16th."""
    for id, day in (("IN", 15), ("OUT", 16)):
        for year, filed, debt in ((2017, Day(2018, 2, 15), 90), (2018, Day(2019, 2, day), 0)):
            period = {"period": "annual", "period_end": Day(year, 12, 31), "filed": filed}
            draft.add("fundamentals", id=id, **period, net_debt=debt)
    return _contest({id: {"net_debt": None} for id in ("IN", "OUT")}, draft)


def _split_since_filing(draft: Draft) -> Day:
    """Its FFO per share is the best as filed, and the worst after its split."""
    period = {"period": "annual", "period_end": Day(2018, 9, 30), "filed": Day(2018, 11, 15)}
    draft.add("fundamentals", id="OUT", **period, ffo_per_share=3)
    draft.add("actions", date=Day(2019, 1, 15), id="OUT", type="split", new=2, held=1)
    return _contest({"OUT": {"net_debt": 20.5, "ffo_per_share": None}}, draft)


def _blocks(draft: Draft) -> Day:
    """Only the stakes above 5% are deducted. Both are small enough to stay under the caps."""
    small = {"free_float": None, "shares": 7 * 10**6}
    reits = {"A": small | {"blocks": "0.05|0.2"}, "B": small | {"blocks": "0.051|0.199"}}
    fillers = names("F", 24)
    return _ranked({id: {} for id in fillers} | reits, fillers, draft)


def _held(draft: Draft, last: Day) -> None:
    for id in ("A", "B", "C", "D", *names("F", 16)):
        draft.add("composition", date=draft.start, id=id, shares=10**7, free_float=1)
        draft.walk(id, draft.calendar.between(draft.start, last), 50, 0.01)


def _share_changes(draft: Draft) -> None:
    """A changes by 10%, and B by a share more. C leaves three days' notice, and D two."""
    draft.start = Day(2019, 1, 23)
    _held(draft, Day(2019, 2, 5))
    changes = {"A": (24, 11_000_000), "B": (24, 11_000_001), "C": (29, 15e6), "D": (30, 15e6)}
    for id, (day, shares) in changes.items():
        draft.add("actions", date=Day(2019, 1, day), id=id, type="share_change", amount=int(shares))


def _weak_currency(draft: Draft) -> None:
    """Only in so low a rate is the twelfth decimal more than the tolerance."""
    draft.base_level, draft.currencies = 10**9, {"A": "IRR"}
    _held(draft, Day(2019, 1, 4))
    draft.closes["A"] = {day: round(x * 42_000) for day, x in draft.closes["A"].items()}
    for n, day in enumerate(draft.days):
        draft.add("fx", date=day, currency="IRR", rate=f"{1 / (42_000 + 37 * n):.16f}")


def _foreign_deletion(draft: Draft) -> None:
    """The replacement takes the weight that a component in euros had."""
    draft.currencies, days = {"F01": "EUR"}, draft.calendar.between(draft.start, Day(2019, 1, 8))
    for n, id in enumerate(names("F", 41)):
        figures = {"net_debt": 1 + n, "ebitda": 100, "ffo_per_share": 2, "dps_3y": 1}
        padding.reit(draft, draft.start, id, **figures)
        draft.walk(id, days, 50, 0.01)
        if n <= 20:  # F01 goes last, and takes the number below the minimum
            draft.add("actions", date=days[1 if n else 2], id=id, type="delisting")
    for day in days:
        draft.add("fx", date=day, currency="EUR", rate=1.25)


def _member_liquidity(draft: Draft) -> Day:
    quiet = dict.fromkeys(_ADTV, 300_000) | dict.fromkeys(_MONTHLY, 10_000)
    pairs = [
        _pair("adtv_1q", 200_000, 199_999, adtv_2q=100_000),
        _pair("adtv", 600_000, 599_999, **quiet),
        _pair("monthly_shares", 200_000, 199_999, **quiet),
    ]
    return _screened(pairs, draft, held=True)


EDGES = {
    "1.1.2_market": partial(_screened, [_pair("open_market", True, False)]),
    "1.2.1.newcomer-size": partial(
        _screened, [_pair("shares", 6_000_001, 6_000_000), _pair("free_float", 0.1, 0.099)]
    ),
    "1.2.1.newcomer-liquidity_edge": partial(
        _screened, [_pair(column, *_LEAST[column]) for column in ("adtv", "monthly_shares")]
    ),
    "1.2.1.member-size": partial(
        _screened,
        [_pair("shares", 2_000_001, 2_000_000), _pair("free_float", 0.05, 0.049)],
        held=True,
    ),
    "1.2.1.member-liquidity": _member_liquidity,
    "1.2.1.measures_windows": _windows,
    "1.2.2.tests_edge": _fast_track,
    "1.3.1.switch": _share_classes,
    "2.2.buffer_top": partial(_buffer, range(31, 42)),
    "2.2.buffer_last": partial(_buffer, range(41, 51)),
    "2.2.buffer_beyond": partial(_buffer, [51]),
    "2.2.cutoff_edge": _cutoff,
    "2.2.payout_split": _split_since_filing,
    "4.1.blocks_edge": _blocks,
    "5.1.large-changes_edge": _share_changes,
    "5.4.same-weight_currency": _foreign_deletion,
    "6.2.exchange-rates_low": _weak_currency,
}
