"""Components of the Index: the screens that are this guideline's own, and Theme Revenue."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.defense.parameters import ScreenRules
from indexspec.guidelines.defense.screens import is_listed_class
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from indexspec.model.records import Filing
from .inputs import Revenue
from .parameters import ThemeRules


@clause("motif-defense/selection.gics")
def passes_gics_screen(sub_industry: str, rules: ThemeRules) -> bool:
    """A company stays if its GICS Sub-Industry is one of the six listed."""
    return is_listed_class(sub_industry, rules.sub_industries)


@clause("motif-defense/selection.keywords")
def latest_annual_filing(
    filings: Sequence[Filing], day: datetime.date, rules: ThemeRules
) -> Filing | None:
    """A company's most recent Form 10-K, 40-F or 20-F filed by the Observation Day."""
    annual = [x for x in filings if x.form.upper() in rules.forms and x.filed <= day]
    return max(annual, key=lambda filing: (filing.filed, filing.file), default=None)


@clause("motif-defense/selection.keywords")
def keyword_hits(filing: Filing, keywords: Collection[str]) -> int:
    """How often the keywords occur in a filing and its exhibits; one hit keeps the company."""
    return sum(filing.counts.get(word, 0) + filing.exhibit_counts.get(word, 0) for word in keywords)


@clause("motif-defense/selection.addv-window")
def addv_window(
    day: datetime.date, calendar: Calendar, rules: ScreenRules
) -> tuple[datetime.date, ...]:
    """The trading days from the 30th calendar day before the day, up to but without the day."""
    first = day - datetime.timedelta(days=rules.addv_days)
    return calendar.between(first, day - ONE_DAY)


@clause("motif-defense/selection.history-screen")
def days_of_returns(
    closes: Mapping[datetime.date, Decimal], day: datetime.date, rules: ThemeRules
) -> int:
    """The days among the last 90 that have a close, and an earlier close to compare it with."""
    before_window = day - datetime.timedelta(days=rules.history_window)
    return sum(before_window < on <= day for on in sorted(closes)[1:])


@clause("motif-defense/selection.history-screen")
def passes_history_screen(days: int, rules: ScreenRules) -> bool:
    """A stock is dropped if it has fewer than 60 days of returns."""
    return days >= rules.min_history_days


@clause("motif-defense/theme-revenue.sub-step-1")
def defense_revenue(amounts: Sequence[Revenue]) -> Decimal:
    """The sum of the amounts earned solely from Defense Organizations or Defense-Related Sales."""
    return sum((x.amount for x in amounts if x.customers == "defense"), Decimal(0))


@clause("motif-defense/theme-revenue.sub-step-2")
def mixed_defense_revenue(amounts: Sequence[Revenue]) -> Decimal:
    """The sum of the amounts earned from defense and other customers together."""
    return sum((x.amount for x in amounts if x.customers == "mixed_defense"), Decimal(0))


@clause("motif-defense/theme-revenue.sub-step-3")
def government_revenue(amounts: Sequence[Revenue]) -> Decimal:
    """The sum of the amounts earned solely from the US or foreign governments."""
    return sum((x.amount for x in amounts if x.customers == "government"), Decimal(0))


@clause("motif-defense/theme-revenue.total")
def total_theme_revenue(amounts: Sequence[Revenue]) -> Decimal:
    """The result of the first sub-step that finds any Theme Revenue; later ones are not taken."""
    return defense_revenue(amounts) or mixed_defense_revenue(amounts) or government_revenue(amounts)


@clause("motif-defense/selection.exposure")
def theme_exposure(theme_revenue: Decimal, total_revenue: Decimal) -> Decimal:
    """beta = Total Theme Revenue / Total Revenue."""
    if theme_revenue > total_revenue:
        raise InputError(
            f"Theme Revenue of {theme_revenue} exceeds total revenue of {total_revenue}",
            remedy="Give both in the same unit, and each amount once",
        )
    return theme_revenue / total_revenue if theme_revenue else Decimal(0)


@clause("motif-defense/selection.exposure-screen")
def passes_exposure_screen(exposure: Decimal, rules: ThemeRules) -> bool:
    """A company is dropped if less than 10% of its revenue belongs to the theme."""
    return exposure >= rules.min_exposure
