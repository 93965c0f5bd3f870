"""What holds on which day: the annual period, the ETF and the keywords."""

import datetime

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.defense import schedule
from indexspec.guidelines.defense.decisions import EtfSuccessor, KeywordAdded, KeywordRemoved
from indexspec.guidelines.defense.parameters import DefenseMarket
from indexspec.model.calendar import RebalancePeriod, ScheduledDay


def period(market: DefenseMarket, year: int) -> RebalancePeriod:
    """That year's selection day and rebalancing days."""
    spec = market.spec
    day = schedule.selection_day(year, market.calendar, spec.schedule, spec.readings)
    return schedule.rebalancing_period(day, market.calendar, spec.schedule)


def scheduled_days(market: DefenseMarket, year: int, selection: str) -> list[ScheduledDay]:
    """The selection day, under the guideline's name for it, and the rebalancing days."""
    dates = period(market, year)
    selects = Cite("schedule.selection-day").of(market.spec)
    rebalances = Cite("schedule.rebalancing-period").of(market.spec)
    return [
        ScheduledDay(date=dates.selection_day, event=selection, clause=selects),
        *(ScheduledDay(date=day, event="rebalancing", clause=rebalances) for day in dates.days),
    ]


def etfs(market: DefenseMarket, day: datetime.date) -> list[str]:
    """Each Underlying ETF up to a day, the current one last."""
    successors = market.decided(EtfSuccessor, datetime.date.min, day)
    return [market.spec.weighting.etf, *(row.id for row in successors)]


def keywords(market: DefenseMarket, day: datetime.date) -> tuple[str, ...]:
    """The keywords in force on a selection day."""
    changes = [x for x in market.decisions.rows if isinstance(x, KeywordAdded | KeywordRemoved)]
    return schedule.keywords_in_force(day, changes, market.spec)


def all_keywords(market: DefenseMarket) -> tuple[str, ...]:
    """Every keyword that is ever in force."""
    added = (row.keyword for row in market.data.rows(KeywordAdded))
    return tuple(sorted({*market.spec.keywords, *added}))
