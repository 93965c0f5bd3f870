"""The liquidity figures of one selection day: given in the universe, or else calculated."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from indexspec.guidelines.armada_reit import liquidity
from indexspec.guidelines.armada_reit.inputs import Candidate
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market
from indexspec.methods.snapshots import Window
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.prices import PricePanel


def quarterly(name: str, back: int) -> str:
    """The column of a figure some quarters back."""
    return f"{name}_{back}q" if back else name


class Trading:
    """Measures a share class from its US listings. `gaps` collects ids with missing volumes."""

    def __init__(self, market: Market, day: datetime.date) -> None:
        self._market, self._day = market, day
        self._adtv = liquidity.adtv_windows(day, market.calendar, market.spec.liquidity)
        self._months = liquidity.volume_windows(day, market.calendar, market.spec.liquidity)
        self._totals: dict[tuple[str, Window], tuple[Decimal, Decimal]] = {}
        self.gaps: set[str] = set()

    def is_too_recent(self, row: Candidate) -> bool:
        """Whether a security was listed after the earliest of the quarters."""
        return row.listed is not None and row.listed > self._adtv[-1][1]

    def own_adtv(self, row: Candidate) -> Decimal:
        """The current ADTV of one listing."""
        return self._listing_adtv(row, "adtv", self._adtv[0])

    def adtv(self, rows: Sequence[Candidate]) -> list[Decimal]:
        """The ADTV of each quarter."""
        return [
            liquidity.composite_volume(
                [self._listing_adtv(row, quarterly("adtv", back), window) for row in rows]
            )
            for back, window in enumerate(self._adtv)
        ]

    def monthly_shares(self, rows: Sequence[Candidate]) -> list[Decimal]:
        """The shares traded per month at each quarter."""
        figures = []
        for back, months in enumerate(self._months):
            column = quarterly("monthly_shares", back)
            volumes = [
                liquidity.composite_volume([self._volume(row, column, month) for row in rows])
                for month in months
            ]
            figures.append(liquidity.shares_per_month(volumes, self._market.spec.readings))
        return figures

    def since(self, rows: Sequence[Candidate], listed: datetime.date) -> tuple[Decimal, Decimal]:
        """The ADTV and the shares per month of a new listing."""
        window, rules = (listed, self._day), self._market.spec.fast_track
        days = self._market.calendar.count(listed - ONE_DAY, self._day)
        monthly = [
            liquidity.shares_per_22_days(self._volume(row, "monthly_shares", window), days, rules)
            if row.monthly_shares is None
            else row.monthly_shares
            for row in rows
        ]
        adtv = [self._listing_adtv(row, "adtv", window) for row in rows]
        return liquidity.composite_volume(adtv), liquidity.composite_volume(monthly)

    def _listing_adtv(self, row: Candidate, column: str, window: Window) -> Decimal:
        given: Decimal | None = getattr(row, column, None)
        if given is not None:
            return given
        first = max(window[0], row.listed or window[0])
        days = self._market.calendar.count(first - ONE_DAY, window[1])
        return liquidity.average_traded_value(self._traded(row, column, window)[0], days)

    def _volume(self, row: Candidate, column: str, window: Window) -> Decimal:
        given: Decimal | None = getattr(row, column, None)
        return self._traded(row, column, window)[1] if given is None else given

    def _traded(self, row: Candidate, column: str, window: Window) -> tuple[Decimal, Decimal]:
        """The value and the number of shares traded."""
        if (row.id, window) not in self._totals:
            value = shares = Decimal(0)
            days = self._market.calendar.between(max(window[0], row.listed or window[0]), window[1])
            if days:
                panel = self._covering(row, column, days)
                for day, close in panel.history(row.id, days[0], days[-1]).items():
                    if (volume := panel.volume(row.id, day)) is None:
                        self.gaps.add(row.id)
                    else:
                        price = self._market.corrected(row.id, day, close)
                        value += price * volume * self._market.rate(row.id, day)
                        shares += volume
            self._totals[row.id, window] = value, shares
        return self._totals[row.id, window]

    def _covering(self, row: Candidate, column: str, days: Sequence[datetime.date]) -> PricePanel:
        panel, needs = self._market.data.prices, f"the {column} of {row.id} needs"
        remedy = f"Add them to prices.csv, or give {column} in universe.csv"
        if panel is None or panel.volumes is None or row.id not in panel.columns:
            raise InputError(f"{needs} its closes and volumes", row.source, remedy)
        if panel.dates[0] > days[0] or panel.dates[-1] < days[-1]:
            first = min(self._months[-1][-1][0], self._adtv[-1][0])
            raise InsufficientHistoryError(
                f"{needs} closes and volumes from {max(first, row.listed or first)} to "
                f"{self._day}, but prices run from {panel.dates[0]} to {panel.dates[-1]}",
                row.source,
                remedy,
            )
        return panel
