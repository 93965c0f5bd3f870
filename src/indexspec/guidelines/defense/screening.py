"""Taking one candidate through screens, and keeping the figures."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from indexspec.guidelines.defense import screens
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.targets import Finalist
from indexspec.model.errors import InputError, InsufficientHistoryError, Source
from indexspec.model.results import Caution, Verdict


class Screening:
    """One candidate on one selection day. Each screen gives the verdict that drops it, or None."""

    def __init__(self, market: Market, day: datetime.date, id: str, source: Source | None) -> None:
        self.market = market
        self.day = day
        self.id = id
        self.source = source
        self.figures: dict[str, Decimal] = {}
        self.warnings: list[Caution] = []

    def dropped(self, clause: str, reason: str) -> Verdict:
        """The verdict that a clause drops this candidate."""
        return Verdict(
            id=self.id,
            selected=False,
            clause=self.market.cite(clause),
            reason=reason,
            figures=self.figures,
            source=self.source,
        )

    def finalist(self, market_cap: Decimal, exposure: Decimal) -> Finalist:
        """This candidate as one to be weighted."""
        return Finalist(
            id=self.id,
            market_cap=market_cap,
            exposure=exposure,
            addv=self.figures["addv"],
            figures=self.figures,
            source=self.source,
        )

    def warn(self, code: str, message: str) -> None:
        """Record a warning about this candidate."""
        self.warnings.append(
            Caution(code=code, message=message, date=self.day, id=self.id, source=self.source)
        )

    def required(self, value: Decimal | None, column: str) -> Decimal:
        """A figure of the universe that may be empty only until a screen needs it."""
        if value is None:
            raise InputError(
                f"{column} is needed, as {self.id} passes the screens before", self.source
            )
        return value

    def addv(self, trading_days: Sequence[datetime.date]) -> Verdict | None:
        """The liquidity screen, over the guideline's own window."""
        prices, spec = self.market.data.require_prices(), self.market.spec
        if prices.currencies.get(self.id, spec.currency) != spec.currency:
            cause = (
                f"{self.id} is quoted in {prices.currencies[self.id]}, so it is not a US listing"
            )
            raise InputError(cause, self.source)
        addv = self.figures["addv"] = self.market.addv(self.id, trading_days)
        if prices.last_close(self.id, self.day) is None:
            self.warn("no-prices", f"{self.id} has no prices, so it fails the ADDV screen")
        passes = screens.passes_addv_screen(addv, spec.screens)
        return self._below(passes, "selection.addv-screen", "ADDV", addv, spec.screens.min_addv)

    def market_cap(self, market_cap: Decimal) -> Verdict | None:
        """The size screen."""
        rules, self.figures["market_cap"] = self.market.spec.screens, market_cap
        passes = screens.passes_market_cap_screen(market_cap, rules)
        clause = "selection.market-cap-screen"
        return self._below(passes, clause, "market cap", market_cap, rules.min_market_cap)

    def price(self) -> Verdict | None:
        """The penny-stock screen."""
        rules = self.market.spec.screens
        first = self.day - datetime.timedelta(days=rules.price_days)
        closes = self.market.data.require_prices().history(self.id, first, self.day)
        lowest = self.figures["lowest_close"] = screens.lowest_close(closes, self.day, rules)
        passes = screens.passes_price_screen(lowest, rules)
        return self._below(
            passes, "selection.price-screen", "lowest close", lowest, rules.min_price
        )

    def revenue(self, total_revenue: Decimal) -> Verdict | None:
        """The revenue screen."""
        rules, self.figures["total_revenue"] = self.market.spec.screens, total_revenue
        passes = screens.passes_revenue_screen(total_revenue, rules)
        clause = "selection.revenue-screen"
        return self._below(passes, clause, "total revenue", total_revenue, rules.min_revenue)

    def history(self, days: int, passes: bool, needed_from: datetime.date) -> Verdict | None:
        """The outcome of the guideline's own history screen, unless the data is at fault."""
        self.figures["history_days"] = Decimal(days)
        first = self.market.data.require_prices().dates[0]
        if not passes and first > needed_from:
            raise InsufficientHistoryError(
                f"the history screen of {self.day} needs prices from {needed_from}, and they "
                f"begin on {first}"
            )
        least = self.market.spec.screens.min_history_days
        reason = f"{days} days of history, fewer than {least}"
        return None if passes else self.dropped("selection.history-screen", reason)

    def _below(
        self, passes: bool, clause: str, name: str, figure: Decimal, least: Decimal
    ) -> Verdict | None:
        shown = f"{figure:,.4f}".rstrip("0").rstrip(".")
        return None if passes else self.dropped(clause, f"{name} {shown} is below {least:,f}")
