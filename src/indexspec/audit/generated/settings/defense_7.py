"""Scenarios for `defense-7-er`."""

import datetime
import math
from collections.abc import Iterable, Iterator

from attrs import evolve

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry, Stage, decision, known_on
from indexspec.audit.generated.settings.defense import ETFS, SMALL_SCREENS, DefenseSetting, period
from indexspec.audit.generated.settings.rates import rate_rows
from indexspec.audit.generated.settings.snapshots import drawn_snapshots, listed, names
from indexspec.audit.generated.story import ONE_DAY, Episode, Snapshot, Story
from indexspec.audit.generated.terms import figure
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.methods.calendars import find_calendar
from indexspec.model.spec import Spec

_KEYWORDS = ("Aircraft", "Missiles", "Satellite")
_REVIEW_MONTH = 6
_DEDUCTION = 0.0075


class Defense7Setting(DefenseSetting):
    """The base index opens a volatility period before the start. A reset falls in the window."""

    decisions = (*DefenseSetting.decisions, "successor_rate", "estimated_rate", "rate_correction")

    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        calendar, given = find_calendar(spec.calendar), dice.chance(0.7)
        key_days = period(year := dice.whole(2021, 2030))
        start = calendar.shift(key_days[0], dice.whole(-2, 2))
        opening = calendar.shift(start, -22 if built_in else -4)
        reset = (
            datetime.date(year, 7, 2) if built_in else datetime.date(year, 6, dice.whole(18, 28))
        )
        last = calendar.shift(max(key_days[-1], reset), dice.whole(1, 3))
        history = 0 if given else 66 if built_in else 24
        companies = names("C", 5)
        members = [*companies, ETFS[0]] if given else companies
        small = {
            "screens": SMALL_SCREENS,
            "theme": {"components": 4, "history_months": 1},
            "weighting": {"cap": "0.35"},
            "volatility": {"from_lag": 3},
            "interest": {"reset_months": [3, 6, 9, 12], "reset_day": reset.day},
        }
        return Stage(
            changes={"start": start, **({} if built_in else small)},
            days=calendar.between(calendar.shift(opening, -history), last),
            opening=opening,
            key_days=(*key_days, calendar.following(reset)),
            companies=companies,
            outsiders=names("X", 1),
            etfs=ETFS,
            snapshots=drawn_snapshots(dice, calendar, members, opening, key_days[0], given),
        )

    def may_be_foreign(self, story: Story, id: str) -> bool:
        # A selected listing is quoted in dollars.
        return all(one.given or id not in one.ids for one in story.snapshots)

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        if episode.kind not in ("successor_rate", "estimated_rate", "rate_correction"):
            return super().adapted(dice, episode, stage)
        if episode.kind == "rate_correction":
            episode = evolve(episode, day=find_calendar("london").shift(stage.key_days[-1], -2))
        column = "spread" if episode.kind == "successor_rate" else "rate"
        return [evolve(episode, id="", cells={column: figure(dice.number(0.1, 3))})]

    def entries(self, market: Market) -> Iterator[Entry]:
        yield from super().entries(market)
        yield from _volatility_prices(market)
        yield from rate_rows(market, _fixing_days(market.story))

    def universe(self, market: Market, snapshot: Snapshot) -> Iterator[Entry]:
        for id, dice in listed(market, snapshot):
            figures = {
                "industry_group": "Aerospace & Defense",
                "shares": figure(market.shares[snapshot.day][id].outstanding),
                "total_revenue": 10**9,
            }
            yield "universe", {"date": snapshot.day, "id": id, **figures}
            if not snapshot.late:
                yield decision(snapshot.day, "relevance", id=id, relevant=dice.chance(0.9))
            filing = {
                "id": id,
                "form": "10-K",
                "filed": snapshot.day - ONE_DAY * (not snapshot.late),
            }
            hits = {"keyword": dice.pick(_KEYWORDS), "count": dice.whole(1, 40)}
            yield "keyword_counts", filing | hits

    def after_fees(self, days: int) -> float:
        return math.exp(-_DEDUCTION * days / 360)

    def restart_day(self, market: Market) -> datetime.date | None:
        return market.story.probed_days[0]


def _fixing_days(story: Story) -> list[datetime.date]:
    """Those of the run, and that of the quarter in which the base index opens."""
    assert isinstance(story.spec, Defense7Spec)
    london, rules = find_calendar("london"), story.spec.interest
    month = max(month for month in rules.reset_months if month < _REVIEW_MONTH)
    reset = find_calendar("nyse").following(story.opening.replace(month=month, day=rules.reset_day))
    days = london.between(london.shift(story.opening, -rules.fixing_lag), story.days[-1])
    return sorted({london.shift(reset, -rules.fixing_lag), *days})


def _volatility_prices(market: Market) -> Iterator[Entry]:
    """The committee's prices, for each day on which several stocks may be disrupted."""
    disruptions = [one.episode for one in market.of_kind("disruption")]
    for day in (day for day in market.story.days if day >= market.story.opening):
        declared = {one.id for one in disruptions if one.day <= day <= (one.until or day)}
        disrupted = [
            id
            for id in market.shares[day]
            if day not in market.closes.get(id, ()) or id in declared
            if id not in market.exits or day <= known_on(market.exits[id]) + 5 * ONE_DAY
        ]
        for id in disrupted if len(disrupted) > 1 else ():
            price = figure(market.shares[day][id].price)
            yield decision(day, "volatility_price", id=id, price=price)
