"""Components of the Base Index: from scores to companies, their screens and Thematic Scores."""

import datetime
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from attrs import frozen
from dateutil.relativedelta import relativedelta

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.defense.parameters import ScreenRules
from indexspec.guidelines.defense.screens import is_listed_class
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.fields import NonNegative, checked
from indexspec.model.records import Record
from .inputs import Listing
from .parameters import Defense7Spec, History, SearchRules, ThemeRules
from .search import corpus_period


@frozen(kw_only=True, field_transformer=checked)
class ScoredFiling(Record):
    """The date of a filing and its BM25 score."""

    filed: datetime.date
    score: NonNegative


@clause("defense-7-er/selection.first-day")
def has_selection_rule(day: datetime.date, history: History) -> bool:
    """The rules select from 21 June 2019 on."""
    return day >= history.first_selection


@clause("defense-7-er/selection.one-filing")
def company_filing(filings: Sequence[ScoredFiling]) -> ScoredFiling | None:
    """Filings that score zero go; of a company's others, the most recent stays."""
    matching = [filing for filing in filings if filing.score]
    return max(matching, key=lambda filing: (filing.filed, filing.score), default=None)


@clause("defense-7-er/selection.one-listing")
def company_stock(listings: Sequence[Listing]) -> str | None:
    """None without a US listing; else the only share class, or the primary one of several."""
    if not listings:
        return None
    first, *others = listings
    primary = [listing.id for listing in listings if listing.primary or not others]
    if len(primary) != 1:
        cause = f"{first.issuer} has {len(listings)} share classes, {len(primary)} primary"
        raise InputError(cause, first.source, "Set primary to true for one of them")
    return primary.pop()


@clause("defense-7-er/selection.relevance-rank")
def relevance_ranking(
    scores: Mapping[str, Decimal], market_caps: Mapping[str, Decimal]
) -> tuple[str, ...]:
    """By falling score. Of equal scores, the larger market cap comes first, and then the id."""
    return tuple(sorted(scores, key=lambda id: (-scores[id], -market_caps.get(id, 0), id)))


@clause("defense-7-er/selection.relevance-rank")
def tied_by_score(
    scores: Mapping[str, Decimal], with_shares: Collection[str], rules: SearchRules
) -> list[str]:
    """Whose market cap counts: in a tie across the last rank, or above it if shares are given."""
    falling, equals = sorted(scores.values(), reverse=True), Counter(scores.values())
    inside, outside = falling[: rules.ranked], max(falling[rules.ranked :], default=0)
    above = [id for id in with_shares if scores[id] > outside and equals[scores[id]] > 1]
    return above + [id for id, score in scores.items() if score == outside == inside[-1]]


@clause("defense-7-er/selection.top-ranks")
def is_considered(rank: int, rules: SearchRules) -> bool:
    """Only the 500 companies of highest Relevance Rank go on to the screens."""
    return rank <= rules.ranked


@clause("defense-7-er/selection.trbc")
def passes_trbc_screen(industry_group: str, rules: ThemeRules) -> bool:
    """A company stays if its TRBC Industry Group is one of the six listed."""
    return is_listed_class(industry_group, rules.industry_groups)


@clause("defense-7-er/selection.addv-window")
def addv_window(
    day: datetime.date, calendar: Calendar, spec: Defense7Spec
) -> tuple[datetime.date, ...]:
    """The trading days from one month before the day to the day, both included."""
    first, last = day - relativedelta(months=spec.theme.addv_months), day
    if spec.readings.addv_window == "thirty_days":
        first = day - datetime.timedelta(days=spec.screens.addv_days)
        last = day - ONE_DAY
    return calendar.between(first, last)


@clause("defense-7-er/selection.company-market-cap")
def company_market_cap(share_classes: Mapping[str, Decimal]) -> Decimal:
    """The sum of the market capitalizations of all listed share classes."""
    return sum(share_classes.values(), Decimal(0))


@clause("defense-7-er/selection.history-screen")
def history_period(
    day: datetime.date, calendar: Calendar, rules: ThemeRules
) -> tuple[datetime.date, ...]:
    """The trading days from three months before the day to the day, both included."""
    return calendar.between(day - relativedelta(months=rules.history_months), day)


@clause("defense-7-er/selection.history-screen")
def days_traded(volumes: Sequence[Decimal]) -> int:
    """The days on which any shares changed hands."""
    return sum(volume > 0 for volume in volumes)


@clause("defense-7-er/selection.history-screen")
def passes_history_screen(days: int, rules: ScreenRules) -> bool:
    """A stock is dropped if it traded on fewer than 60 days."""
    return days >= rules.min_history_days


@clause("defense-7-er/selection.thematic-score")
def thematic_scores(ranked: Sequence[str], rules: ThemeRules) -> dict[str, Decimal]:
    """tau_1 = 2, and tau_i = tau_i-1 - (2 - 0.5) / (n - 1)."""
    spread = rules.highest_score - rules.lowest_score
    steps = max(len(ranked) - 1, 1)
    return {id: rules.highest_score - spread * above / steps for above, id in enumerate(ranked)}


@clause("defense-7-er/selection.relevance")
def determination_period(
    day: datetime.date, window: Sequence[datetime.date], rules: SearchRules
) -> tuple[datetime.date, ...]:
    """A determination is dated within the review's window, and is no older than the filings."""
    return max(window[0], corpus_period(day, rules)[0]), window[1]


@clause("defense-7-er/selection.relevance", "defense-7-er/selection.top-members")
def theme_members(
    ranked: Sequence[str], relevant: Mapping[str, bool], rules: ThemeRules
) -> tuple[str, ...]:
    """The 50 companies of highest Thematic Score among those determined to be relevant."""
    contenders = [id for id in ranked if relevant.get(id) is not False][: rules.components]
    if undecided := [id for id in contenders if id not in relevant]:
        cause = f"relevance to the theme is not determined for {', '.join(undecided)}"
        raise DecisionRequiredError(cause)
    return tuple(contenders)
