"""Scenarios for the base index of `motif-defense` and `defense-7-er`."""

import datetime
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.folder import dated
from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import (
    UNBOUNDED,
    Allowance,
    Entry,
    Setting,
    Stage,
    decision,
    known_on,
    priced_at,
)
from indexspec.audit.generated.settings.snapshots import given_weights
from indexspec.audit.generated.story import ONE_DAY, Episode, Snapshot, Story
from indexspec.methods.calendars import FRIDAY, find_calendar, nth_weekday

ETFS = ("SHV", "BILLS")
SMALL_SCREENS = {"addv_days": 5, "price_days": 5, "min_history_days": 2}

_EXITS = ("merger", "cash_acquisition", "delisting")
_LISTED = ("split", "stock_dividend", *terms.CASH, "spinoff", *_EXITS)


def period(year: int) -> list[datetime.date]:
    """The selection day of a year, and its five rebalancing days."""
    calendar = find_calendar("nyse")
    selection = calendar.preceding(nth_weekday(year, 6, FRIDAY, 3))
    return [selection, *(calendar.shift(selection, lag) for lag in range(3, 8))]


class DefenseSetting(Setting):
    """From a few days before a selection to a few after its rebalancing period."""

    decisions: ClassVar[tuple[str, ...]] = (
        *("removal", "removal", "price_correction", "manifest_error", "etf_successor"),
        *("disrupted_price", "methodology_change"),
    )
    rebalances_at_close = False

    @abstractmethod
    def universe(self, market: Market, snapshot: Snapshot) -> Iterator[Entry]:
        """The rows from which a selection is made."""

    def follows_splits(self, market: Market, id: str) -> bool:
        return id not in dict(_never_applied(market))

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        calendar = find_calendar("nyse")
        if episode.kind in _EXITS and terms.ends_listing(episode):
            return self._exit(dice, episode)
        if episode.kind == "etf_successor":
            return [evolve(episode, id=ETFS[1])]
        if episode.kind == "disrupted_price":
            first, members = min(episode.day, stage.days[-8]), stage.snapshots[0].ids
            episode = evolve(episode, id=dice.pick(members))
            gap = evolve(episode, day=first, kind="gap", until=calendar.shift(first, 7))
            return [gap, evolve(episode, day=calendar.shift(first, 6), size=0.9)]
        if episode.kind == "price_correction" and dice.chance(0.5):
            announced = calendar.shift(episode.day, dice.whole(1, 3))
            return [evolve(episode, cells={"announced": announced})]
        if episode.kind == "manifest_error" and dice.chance(0.5):
            return [episode, evolve(episode, kind="price_correction", size=1.1)]
        if episode.kind in ("split", "special_dividend") and dice.chance(0.1):
            corrected = calendar.shift(episode.day, dice.pick((0, 1, 4)))
            cells = {"missed_on": episode.day}
            return [
                episode,
                Episode(day=corrected, id=episode.id, kind="missed_event", cells=cells),
            ]
        return [episode]

    def entries(self, market: Market) -> Iterator[Entry]:
        for snapshot in market.story.snapshots:
            yield from (given_weights if snapshot.given else self.universe)(market, snapshot)
        factors: dict[tuple[datetime.date, str], float] = {}
        for one in market.of_kind(*(kind for kind in terms.ACTIONS if kind not in _LISTED)):
            key = day, id = one.episode.day, one.episode.id
            if terms.ends_listing(one.episode):
                yield decision(day, "removal", id=id)
            else:
                factors[key] = factors.get(key, 1) * one.before / one.after
        for (day, id), factor in factors.items():
            yield decision(day, "share_adjustment", id=id, factor=terms.figure(factor))

    def allowances(self, market: Market) -> Iterator[Allowance]:
        yield from super().allowances(market)
        for one in market.of_kind("removal_price"):
            if exit := market.exits.get(one.episode.id):
                yield priced_at(one.episode, self.applied_on(exit))
        for one in market.of_kind("disrupted_price"):
            # Market Disruption Events: the committee's price stands while the disruption lasts.
            id, day, size = one.episode.id, one.episode.day, 1 / one.episode.size - 1
            last = max(self.shown_by(market, id, x) for x in (day, _resumption(market, id, day)))
            yield Allowance(day, last, size, size)
        for id, day in _never_applied(market):
            yield Allowance(day, self.shown_by(market, id, day), 1, UNBOUNDED)
        for one in market.of_kind("price_correction"):
            # Revision in the Event of Data Error: what was traded at the wrong close stands.
            id, day, size = one.episode.id, one.episode.day, abs(one.episode.size - 1)
            reading = getattr(market.story.spec.readings, "reinvestment_price", "")
            first = day if reading == "ex_date_close" else day + ONE_DAY
            yield Allowance(first, self.shown_by(market, id, day + ONE_DAY), size, size)

    def applied_on(self, exit: Episode) -> datetime.date:
        # The notice of an Ad-hoc Situation begins on the day after its announcement.
        is_ad_hoc = "ad_hoc" in exit.cells or exit.cells.get("announced") == known_on(exit)
        return find_calendar("nyse").shift(known_on(exit), is_ad_hoc)

    def looks_back(self, story: Story, after: datetime.date, until: datetime.date) -> bool:
        # Even given weights are held to a cap that rests on past volumes.
        selection, first, *_ = period(story.days[-1].year)
        return after <= first + 3 * ONE_DAY and selection <= until

    def _exit(self, dice: Dice, episode: Episode) -> list[Episode]:
        calendar = find_calendar("nyse")
        if dice.chance(0.4):
            announced = calendar.shift(episode.day, dice.whole(0, 2))
            episode = evolve(episode, until=None, cells={"announced": announced})
        elif dice.chance(0.2):
            episode = evolve(episode, until=None, cells={**episode.cells, "ad_hoc": True})
        if dice.chance(0.15):
            size = dice.pick((0.9, 1.1))
            return [
                episode,
                Episode(day=episode.day, id=episode.id, kind="removal_price", size=size),
            ]
        return [episode]


def _resumption(market: Market, id: str, day: datetime.date) -> datetime.date:
    """The first day from `day` on with a close and no disruption on file, or else the last day."""
    declared = (one.episode for one in market.of_kind("disruption"))
    own = [x for x in declared if x.id in (id, "") and x.cells.get("material", True)]
    later = (one for one in market.closes.get(id, ()) if one >= day)
    calm = (one for one in later if not any(x.day <= one <= (x.until or one) for x in own))
    return next(calm, market.story.days[-1])


def _never_applied(market: Market) -> Iterator[tuple[str, datetime.date]]:
    """Revision in the Event of Non-Data Error: what is corrected after two days stays missed."""
    for one in market.of_kind("missed_event"):
        missed_on = dated(one.episode.cells, "missed_on")
        if one.episode.day - missed_on > 2 * ONE_DAY:
            yield one.episode.id, missed_on
