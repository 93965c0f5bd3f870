"""The liquidity figures of one selection day: given in the universe, or else calculated."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from indexspec.methods.snapshots import Window
from indexspec.model.errors import InputError, InsufficientHistoryError
from .. import liquidity
from ..inputs import Candidate
from .snapshots import Snapshot


class Trading:
    """Measures a share class from its US listings. `gaps` collects ids with missing volumes."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._market = market = snapshot.market
        self._day, self._currencies = snapshot.days.selection, snapshot.currencies
        self.quarters = liquidity.adtv_windows(self._day, market.calendar, market.spec.liquidity)
        self._months = liquidity.volume_windows(self._day, market.calendar, market.spec.liquidity)
        self._business_days = cache(market.calendar.between)
        self.gaps: set[str] = set()

    def adtv(self, rows: Sequence[Candidate]) -> dict[str, Decimal]:
        """The ADTV of each quarter, by the name of its column."""
        return {
            column: liquidity.composite_volume([self.own_adtv(row, column, window) for row in rows])
            for column, window in zip(self._columns("adtv"), self.quarters, strict=True)
        }

    def monthly_shares(self, rows: Sequence[Candidate]) -> dict[str, Decimal]:
        """The shares traded per month at each quarter, by the name of its column."""
        figures = {}
        for column, months in zip(self._columns("monthly_shares"), self._months, strict=True):
            volumes = [
                liquidity.composite_volume([self._volume(row, column, month) for row in rows])
                for month in months
            ]
            figures[column] = liquidity.shares_per_month(volumes, self._market.spec.readings)
        return figures

    def since(self, rows: Sequence[Candidate], window: Window) -> tuple[Decimal, Decimal]:
        """The ADTV and the shares per month of a new listing."""
        days, rules = len(self._business_days(*window)), self._market.spec.fast_track
        monthly = [
            liquidity.shares_per_22_days(self._volume(row, "monthly_shares", window), days, rules)
            if row.monthly_shares is None
            else row.monthly_shares
            for row in rows
        ]
        adtv = [self.own_adtv(row, "adtv", window) for row in rows]
        return liquidity.composite_volume(adtv), liquidity.composite_volume(monthly)

    def own_adtv(self, row: Candidate, column: str, window: Window) -> Decimal:
        """The ADTV of one listing."""
        given: Decimal | None = getattr(row, column, None)
        if given is not None:
            return given
        days = self._business_days(max(window[0], row.listed or window[0]), window[1])
        return liquidity.average_traded_value(self._traded(row, column, window)[0], len(days))

    def _columns(self, name: str) -> list[str]:
        return [f"{name}_{back}q" if back else name for back in range(len(self.quarters))]

    def _volume(self, row: Candidate, column: str, window: Window) -> Decimal:
        given: Decimal | None = getattr(row, column, None)
        return self._traded(row, column, window)[1] if given is None else given

    def _traded(self, row: Candidate, column: str, window: Window) -> tuple[Decimal, Decimal]:
        """The value and the number of shares traded."""
        days = self._business_days(max(window[0], row.listed or window[0]), window[1])
        if not days:
            return Decimal(0), Decimal(0)
        self._require_history(row, column, (days[0], days[-1]))
        value, volume, has_gap = self._market.traded(row.id, self._currencies[row.id], days)
        if has_gap:
            self.gaps.add(row.id)
        return value, volume

    def _require_history(self, row: Candidate, column: str, window: Window) -> None:
        panel, needs = self._market.data.prices, f"the {column} of {row.id} needs"
        remedy = f"Add them to prices.csv, or give {column} in universe.csv"
        if panel is None or panel.volumes is None or row.id not in panel.columns:
            raise InputError(f"{needs} its closes and volumes", row.source, remedy)
        if panel.dates[0] > window[0] or panel.dates[-1] < window[1]:
            first = min(self._months[-1][-1][0], self.quarters[-1][0])
            raise InsufficientHistoryError(
                f"{needs} closes and volumes from {max(first, row.listed or first)} to "
                f"{self._day}, but prices run from {panel.dates[0]} to {panel.dates[-1]}",
                row.source,
                remedy,
            )
