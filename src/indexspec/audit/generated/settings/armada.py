"""Scenarios for `armada-reit`."""

import datetime
from collections.abc import Iterable, Iterator

from attrs import evolve

from indexspec.audit.generated import terms
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.market import Happening, Market
from indexspec.audit.generated.settings.armada_rows import drawn_past, review_entries
from indexspec.audit.generated.settings.base import (
    Allowance,
    Entry,
    Setting,
    Stage,
    decision,
    lowest_price,
)
from indexspec.audit.generated.settings.snapshots import drawn_snapshots, names
from indexspec.audit.generated.story import ONE_DAY, Episode, Story
from indexspec.audit.generated.terms import figure
from indexspec.methods.calendars import FRIDAY, find_calendar, nth_weekday
from indexspec.model.spec import Spec

_TAXED = (*terms.CASH, "treasury_dividend")
_NO_RULE = ("takeover_bid", "insolvency", "nationalization")


class ArmadaSetting(Setting):
    """From before a selection day to after its implementation, or only across a month's end."""

    decisions = (
        *("removal", "removal", "addition", "addition", "price_correction"),
        *("replacement", "no_replacement", "discretion", "methodology_change"),
    )
    has_disruptions = False

    def stage(self, dice: Dice, spec: Spec, built_in: bool) -> Stage:
        calendar, given = find_calendar(spec.calendar), dice.chance(0.35)
        year, month = dice.whole(2019, 2030), dice.pick((3, 6, 9, 12))
        selection = calendar.shift(datetime.date(year, month, 1), -1)
        weighting = calendar.preceding(nth_weekday(year, month, FRIDAY, 2) - 2 * ONE_DAY)
        implementation = calendar.preceding(nth_weekday(year, month, FRIDAY, 3))
        start = calendar.shift(selection, -dice.whole(1, 6))
        key_days = [selection, calendar.shift(selection, 1)]
        last = calendar.shift(selection, 4)
        if dice.chance(0.7):
            key_days = [selection, weighting, implementation, implementation]
            last = calendar.shift(implementation, dice.whole(1, 3))
        companies = names("C", (25 if given else 43) if built_in else 7 if given else 8)
        small = {
            "selection": {"components": 5, "top": 3, "buffer": 6},
            "weighting": {"cap": "0.45", "ladder": ["0.45", "0.35"], "others": "0.3"},
            "maintenance": {"min_components": 2 if given else dice.pick((4, 5, 5))},
        }
        variant = dice.pick(("price", "gross", "gross", "net"))
        has_past = not given and dice.chance(0.4)
        return Stage(
            changes={"start": start, "variant": variant, **({} if built_in else small)},
            days=calendar.between(start, last),
            opening=start,
            key_days=key_days,
            companies=companies,
            outsiders=names("X", 1),
            snapshots=drawn_snapshots(dice, calendar, companies, start, selection, given),
            episodes=tuple(drawn_past(dice, companies[:4], start)) if has_past else (),
        )

    def adapted(self, dice: Dice, episode: Episode, stage: Stage) -> Iterable[Episode]:
        def sequel(day: datetime.date) -> Episode:
            cells = {"eligible": dice.chance(0.7)}
            return Episode(day=day, id=episode.other, kind="eligibility", cells=cells)

        if episode.kind in _TAXED or (episode.kind == "stock_dividend" and dice.chance(0.15)):
            cells = {**episode.cells, "withholding": dice.pick(("0", "0", "0.15", "0.3"))}
            if episode.kind in terms.CASH and dice.chance(0.1):  # unknown until it is confirmed
                confirmed = find_calendar("nyse").shift(episode.day, dice.whole(1, 4))
                return [evolve(episode, until=confirmed, cells={**cells, "amount": None})]
            return [evolve(episode, cells=cells)]
        if episode.kind == "spinoff":
            episode = evolve(episode, priced=episode.priced and dice.chance(0.7))
            following = find_calendar("nyse").shift(episode.day, 1)
            return [episode, sequel(following)] if dice.chance(0.3) else [episode]
        if episode.kind == "merger" and episode.other and dice.chance(0.3):
            return [episode, sequel(episode.day)]
        if episode.kind in ("no_replacement", "discretion"):
            return [evolve(episode, id="")]
        return [episode]

    def entries(self, market: Market) -> Iterator[Entry]:
        yield from review_entries(market)
        for one in market.of_kind(*terms.CASH):
            if day := one.episode.until:
                paid = {"ex_date": one.episode.day, "special": one.episode.kind != "dividend"}
                yield decision(day, "dividend_confirmation", id=one.episode.id, **paid, **one.cells)
        for one in market.of_kind(*_NO_RULE):
            kind = "removal" if terms.ends_listing(one.episode) else "no_adjustment"
            yield decision(one.episode.day, kind, id=one.episode.id)
        for one in market.of_kind("addition", "replacement", "eligibility"):
            episode = one.episode
            eve = max(day for day in market.shares if day < episode.day)
            size = {
                "shares": figure(market.shares[eve][episode.id].outstanding),
                "free_float": "0.8",
            }
            yield decision(episode.day, episode.kind, id=episode.id, **size, **episode.cells)

    def decided_price(self, happening: Happening) -> float:
        return happening.before  # decisions come before the day's actions

    def left_out(self, spec: Spec, episode: Episode) -> float:
        # 4.2 and 6.4: the price index takes only special dividends, and all but the gross pay tax.
        variant, is_special = getattr(spec, "variant", ""), episode.kind == "special_dividend"
        if episode.kind == "treasury_dividend":
            as_printed = getattr(spec.readings, "treasury_dividends", "") == "as_printed"
            is_special = episode.cells.get("special", False) != as_printed
        is_unknown = "amount" in episode.cells
        if is_unknown or (variant == "price" and episode.kind in _TAXED and not is_special):
            return 1
        return 0 if variant == "gross" else float(str(episode.cells.get("withholding", 0)))

    def allowances(self, market: Market) -> Iterator[Allowance]:
        yield from super().allowances(market)
        for one in market.of_kind(*terms.CASH):
            if day := one.episode.until:  # 4.2: a Japanese dividend counts once it is confirmed
                yield Allowance(day, day, 0, one.before / one.after - 1)
        for one in market.of_kind("spinoff"):
            # 5.3: without an indicative price, a spun-off company counts as zero until it trades.
            episode = one.episode
            if not episode.priced and episode.day not in market.closes.get(episode.other, ()):
                last = max(market.next_close(id, episode.day) for id in (episode.id, episode.other))
                yield Allowance(episode.day, last, episode.size, episode.size / (1 - episode.size))

    def rounding(self, market: Market) -> float:
        # 6.2: prices to four places, at both closes; the divisor, above 100, to six.
        return 1e-4 / lowest_price(market) + 1e-8

    def looks_back(self, story: Story, after: datetime.date, until: datetime.date) -> bool:
        announces = getattr(story.spec.readings, "selection_list", "") == "announced"
        fridays = (nth_weekday(until.year, until.month, FRIDAY, n) for n in {3, 3 - announces})
        return any(after < find_calendar("nyse").preceding(day) <= until for day in fridays)

    def settled_on(self, story: Story, selection_day: datetime.date) -> datetime.date:
        # 2.1: weights rest on later closes, and are announced on the second Friday.
        month = selection_day + 7 * ONE_DAY
        return nth_weekday(month.year, month.month, FRIDAY, 2)
