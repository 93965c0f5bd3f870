"""Scenarios for `motif-defense`."""

from collections.abc import Iterator

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry, Stage
from indexspec.audit.generated.settings.defense import ETFS, SMALL_SCREENS, DefenseSetting, period
from indexspec.audit.generated.settings.snapshots import drawn_snapshots, listed, names
from indexspec.audit.generated.story import Episode, Snapshot, Story
from indexspec.audit.generated.terms import figure
from indexspec.methods.calendars import find_calendar
from indexspec.model.spec import Spec

_SMALL = {"screens": SMALL_SCREENS, "theme": {"history_window": 7}, "weighting": {"cap": "0.3"}}
_REVENUE = 10**9


class MotifSetting(DefenseSetting):
    """A price index in dollars."""

    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        calendar, given = find_calendar(spec.calendar), dice.chance(0.6)
        key_days = period(dice.whole(2017, 2030))
        start = calendar.shift(key_days[0], -dice.whole(1, 5))
        history = 0 if given else 66 if built_in else 7
        companies = names("C", 5)
        members = [*companies, ETFS[0]] if given else companies
        return Stage(
            changes={"start": start, **({} if built_in else _SMALL)},
            days=calendar.between(
                calendar.shift(start, -history), calendar.shift(key_days[-1], dice.whole(1, 4))
            ),
            opening=start,
            key_days=key_days,
            companies=companies,
            outsiders=names("X", 1),
            etfs=ETFS,
            snapshots=drawn_snapshots(dice, calendar, members, start, key_days[0], given),
        )

    def may_be_foreign(self, story: Story, id: str) -> bool:
        return False

    def universe(self, market: Market, snapshot: Snapshot) -> Iterator[Entry]:
        for id, dice in listed(market, snapshot):
            key = {"date": snapshot.day, "id": id}
            figures = {
                "sub_industry": "Aerospace & Defense",
                "shares": figure(market.shares[snapshot.day][id].outstanding),
                "total_revenue": _REVENUE,
                "keyword_match": dice.chance(0.85),
            }
            yield "universe", key | figures
            customers = dice.pick(("defense", "mixed_defense", "government"))
            amount = _REVENUE * dice.whole(5, 95) // 100
            yield "revenue", key | {"amount": amount, "customers": customers}

    def left_out(self, spec: Spec, episode: Episode) -> float:
        # Table 1 lists special dividends alone.
        return episode.kind == "dividend"
