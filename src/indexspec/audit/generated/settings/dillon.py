"""Scenarios for `dillon-valuation`."""

import datetime
from collections.abc import Iterable, Iterator

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Happening, Market
from indexspec.audit.generated.settings.base import (
    UNBOUNDED,
    Allowance,
    Entry,
    Setting,
    Stage,
    decision,
    lowest_price,
)
from indexspec.audit.generated.settings.snapshots import (
    drawn_snapshots,
    given_weights,
    listed,
    names,
)
from indexspec.audit.generated.story import ONE_DAY, Episode, Row, Snapshot
from indexspec.audit.generated.terms import figure
from indexspec.methods.calendars import FRIDAY, find_calendar, nth_weekday
from indexspec.model.spec import Spec

_ETP = "ETP"
_NO_FORMULA = ("treasury_dividend", *terms.HANDOUTS, "share_change")


class DillonSetting(Setting):
    """A few days on either side of an Adjustment Day, and sometimes up to the month's end."""

    decisions = (
        *("removal", "removal", "trading_price", "trading_price", "etp", "liquidity"),
        *("estimate_error", "market_cap", "methodology_change"),
    )
    has_disadvantages = True

    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        calendar = find_calendar(spec.calendar)
        adjustment = _adjustment_day(dice.whole(2014, 2030), dice.pick((3, 6, 9, 12)))
        selection = calendar.shift(adjustment, -3)
        start = calendar.shift(selection, -dice.whole(1, 5))
        last = calendar.shift(adjustment, dice.pick((2, 3, 4, 5, 17)))
        companies, given = names("C", 6), dice.chance(0.5)
        snapshots = drawn_snapshots(dice, calendar, companies, start, selection, given)
        key_days, episodes = [selection, adjustment, adjustment], []
        if (extra := calendar.shift(adjustment, 10)) < last and dice.chance(0.5):
            key_days.append(extra)
            episodes.append(Episode(day=extra, id="", kind="extra_adjustment"))
            snapshots.append(evolve(snapshots[0], day=calendar.shift(extra, -3)))
        small = {
            "selection": {"pool": 5, "components": 4},
            "disruption": {"trading_days": dice.pick((2, 3, 8))},
        }
        return Stage(
            changes={"start": start, **({} if built_in else small)},
            days=calendar.between(start, last),
            opening=start,
            key_days=key_days,
            companies=companies,
            outsiders=names("X", 1),
            etfs=(_ETP,),
            snapshots=snapshots,
            episodes=episodes,
        )

    def follows_splits(self, market: Market, id: str) -> bool:
        # Under one reading a fixed price also sets new shares, unless it has missed an action.
        buys_fixed = getattr(market.story.spec.readings, "rebought_at", "") == "fixed_price"
        missing = market.of_kind(*terms.EVENTS) if buys_fixed else _unfixed(market)
        return all(one.episode.id != id for one in missing)

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        early = min(episode.day, stage.key_days[0])
        cells: Row
        match episode.kind:
            case "etp":
                cells = {"weight": dice.pick(("0.005", "0.01", "0.05"))}
                return [evolve(episode, day=early, id=_ETP, cells=cells)]
            case "liquidity":
                cells = {"eligible": False}
            case "market_cap":
                cells = {"amount": dice.whole(500, 90_000) * 10**6}
            case "estimate_error":
                cells = {}
            case _:
                return [episode]
        return [evolve(episode, day=early, cells=cells)]

    def entries(self, market: Market) -> Iterator[Entry]:
        for snapshot in market.story.snapshots:
            yield from (given_weights if snapshot.given else _universe)(market, snapshot)
        days: dict[tuple[datetime.date, str], list[Happening]] = {}
        for one in market.of_kind(*_NO_FORMULA, "rights"):
            days.setdefault((one.episode.day, one.episode.id), []).append(one)
        for (day, id), actions in days.items():
            if any(one.episode.kind in _NO_FORMULA for one in actions):
                yield decision(day, "share_adjustment", id=id, factor=figure(_factor(actions)))

    def allowances(self, market: Market) -> Iterator[Allowance]:
        yield from super().allowances(market)
        for one in market.of_kind("insolvency"):
            # 4.2: an insolvent component counts as zero on a day without a close.
            id, days = one.episode.id, market.story.days
            for day, following in zip(days, (*days[1:], days[-1]), strict=True):
                if day >= one.episode.day and day not in market.closes.get(id, ()):
                    yield Allowance(day, following, 1, UNBOUNDED)
        for one in _unfixed(market):
            yield Allowance(one.episode.day, one.episode.day, 1, UNBOUNDED)

    def rounding(self, market: Market) -> float:
        # 3.2: prices to four places at both closes, and each Number of Shares to six.
        highest = max(max(closes.values()) for closes in market.closes.values())
        shares = len(market.stocks) * 1e-6 * highest / float(market.story.spec.require_base_level())
        return 1e-4 / lowest_price(market) + shares

    def restart_day(self, market: Market) -> datetime.date | None:
        # A start selects for itself and buys at its closes, so it equals an Adjustment Day only if
        # that has given weights and every close, and buys nothing at a fixed price.
        story = market.story
        middle = story.opening + 7 * ONE_DAY
        day = _adjustment_day(middle.year, middle.month)
        listed = (id for id in market.shares.get(day, ()) if market.is_listed(id, day))
        is_priced = all(day in market.closes.get(id, ()) for id in listed)
        is_given = all(one.given for one in story.snapshots)
        return day if is_priced and is_given and not _rebuys_at_fixed_price(market, day) else None


def _adjustment_day(year: int, month: int) -> datetime.date:
    return find_calendar("nyse").following(nth_weekday(year, month, FRIDAY, 2))


def _rebuys_at_fixed_price(market: Market, day: datetime.date) -> bool:
    """4.2, as one reading has it: a component outlasts its event, and is selected again."""
    story = market.story
    readings = (getattr(story.spec.readings, x) for x in ("extraordinary_event", "rebought_at"))
    if any(reading != "fixed_price" for reading in readings):
        return False
    kept = set.intersection(*(set(one.ids) for one in story.snapshots))
    events = (one.episode for one in market.of_kind(*terms.EVENTS))
    return any(
        one.id in kept and one.day < day and market.is_listed(one.id, day) and _is_large(one)
        for one in events
    )


def _is_large(event: Episode) -> bool:
    """4.2: a bid for over a tenth, or a merger or a nationalization that takes over half."""
    stake, retained = event.cells.get("stake", 0), event.cells.get("retained", 1)
    taken = max(float(str(stake)), 1 - float(str(retained)))
    return taken > (0.1 if event.kind == "takeover_bid" else 0.5)


def _unfixed(market: Market) -> Iterator[Happening]:
    """4.2: a fixed price misses the later actions, and these put the market's in its place."""
    events = [one.episode for one in market.of_kind(*terms.EVENTS)]
    for one in market.of_kind("trading_price", "insolvency", "removal"):
        episode = one.episode
        is_priced = episode.size or episode.kind == "insolvency"
        if is_priced and any(x.id == episode.id and x.day < episode.day for x in events):
            yield one


def _factor(actions: list[Happening]) -> float:
    """A share_adjustment follows the formulas, and so a rights issue at the price before it."""
    price = actions[0].before
    for one in actions:
        if one.episode.kind == "rights":
            new = terms.ratio(one.episode)
            cost = one.before * (one.episode.size + one.episode.part)
            price = min(price, (price + new * cost) / (1 + new))
    return price / actions[-1].after


def _universe(market: Market, snapshot: Snapshot) -> Iterator[Entry]:
    for id, dice in listed(market, snapshot):
        price, shares = (
            market.dollars(id, snapshot.day),
            market.shares[snapshot.day][id].outstanding,
        )
        row = {
            "date": snapshot.day,
            "id": id,
            "market_cap": figure(price * shares),
            "domicile": "US",
            "structure": "mlp" if dice.chance(0.05) else "common",
            "diluted_shares": figure(shares),
            "intrinsic_value": figure(price * dice.number(0.6, 1.5)) if dice.chance(0.9) else None,
        }
        yield "universe", row
