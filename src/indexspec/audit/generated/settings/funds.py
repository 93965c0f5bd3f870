"""Scenarios for `alt-funds-vt`."""

import datetime
from collections.abc import Iterable, Iterator

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry, Setting, Stage, decision, lowest_price
from indexspec.audit.generated.settings.rates import rate_rows
from indexspec.audit.generated.settings.snapshots import names
from indexspec.audit.generated.story import ONE_DAY, Episode, Story
from indexspec.methods.calendars import find_calendar
from indexspec.model.spec import Spec

_FUNDS = ("IE00BG382P13", "LU1331973625", "LU1272302263", "LU1860994273")
_FEE, _MOST_EXPOSURE = 0.01, 1.5


class FundsSetting(Setting):
    """Four funds and their substitutes, over a volatility's history and two weeks."""

    decisions = (
        *("fund_disruption", "fund_disruption", "determined_nav", "determined_volatility"),
        *("index_holiday", "nav_adjustment", "termination"),
    )
    price_range = (20_000, 60_000)  # high, as NAVs are rounded to two places
    has_disadvantages = True

    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        calendar = find_calendar(spec.calendar)
        start = calendar.following(datetime.date(2020, 1, 1) + dice.whole(0, 3000) * ONE_DAY)
        first = calendar.shift(start, -67 if built_in else -9)
        days = calendar.between(first, calendar.shift(start, dice.whole(7, 11)))
        small = {"volatility": {"windows": [2, 4], "lag": 1}}
        return Stage(
            changes={"start": start, **({} if built_in else small)},
            days=days,
            opening=calendar.shift(start, -4),
            key_days=[day for day in days if day >= start],
            companies=_FUNDS,
            outsiders=names("X", 3),
        )

    def may_be_foreign(self, story: Story, id: str) -> bool:
        return False

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        day, start = episode.day, stage.key_days[0]
        later = max(day, stage.key_days[1])
        match episode.kind:
            case "spinoff" | "stock_distribution":
                return [evolve(episode, priced=True)]
            case "fund_disruption":
                return [evolve(episode, cells={"disruption": "fund_limitation_event"})]
            case "determined_volatility":
                cells = {"volatility": terms.figure(dice.number(0.02, 0.2)), "until": day + ONE_DAY}
                return [evolve(episode, id="", cells=cells)]
            case "termination":
                return [Episode(day=stage.days[-2], id="", kind="termination")]
            case "index_holiday":
                return [evolve(episode, id="", day=later)]
            case "nav_adjustment":
                return [evolve(episode, kind="special_dividend", size=0.07, priced=True)]
            case "gap" if day <= start:
                return [evolve(episode, until=day)]
        return [episode]

    def entries(self, market: Market) -> Iterator[Entry]:
        days = market.story.days
        yield from rate_rows(market, find_calendar("nyse").between(days[0], days[-1]))
        yield from _substitutions(market)
        for one in market.of_kind("special_dividend"):
            if one.episode.priced:  # a decision stands for all the fund's actions of that day
                day, id = one.episode.day, one.episode.id
                same = [
                    x
                    for x in market.of_kind(*terms.ACTIONS)
                    if (x.episode.day, x.episode.id) == (day, id)
                ]
                factor = terms.figure(same[-1].after / same[0].before)
                yield decision(day, "nav_adjustment", id=id, factor=factor)

    def after_fees(self, days: int) -> float:
        return 1 - _FEE * days / 360

    def rounding(self, market: Market) -> float:
        # 2.2: NAVs to two places, at both closes.
        return _MOST_EXPOSURE * 0.01 / lowest_price(market)

    def restart_day(self, market: Market) -> datetime.date | None:
        return market.story.probed_days[0]


def _substitutions(market: Market) -> Iterator[Entry]:
    """A fund of the basket gives way to an outsider after an event that 4.3 has no rule for."""
    basket = set(_FUNDS)
    events = [
        one.episode
        for one in market.of_kind(*terms.EVENTS, "fund_disruption")
        if one.episode.cells.keys().isdisjoint(("retained", "relisted"))
    ]
    concerned = {one.id for one in events}
    spare = [
        id for id, one in market.stocks.items() if one.role == "outsider" and id not in concerned
    ]
    for episode in events:
        if episode.id in basket and spare:
            basket.remove(episode.id)
            yield decision(
                episode.day, "substitution", id=episode.id, other=spare.pop(), nav_places=2
            )
