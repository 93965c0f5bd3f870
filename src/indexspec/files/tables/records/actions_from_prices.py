"""Join a vendor's dividends and splits with `actions`: apply them, or warn that they are not."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

import numpy as np
from attrs import evolve

from indexspec.files.tables.findings import Findings, listed, shown
from indexspec.files.tables.layouts.price_panel import Prices
from indexspec.files.tables.layouts.vendor_actions import VendorAction
from indexspec.files.tables.layouts.vendor_headings import Adjustment
from indexspec.files.tables.records.unadjusting import (
    ByDate,
    is_split_adjusted,
    later_splits,
    undo_dividends,
    undo_splits,
)
from indexspec.files.tables.records.vendor_matching import lacking
from indexspec.model.actions import CorporateAction, Dividend, SpecialDividend, Split
from indexspec.model.clause import exact
from indexspec.model.prices import Floats, PricePanel

A = TypeVar("A", VendorAction, CorporateAction)


def with_vendor_actions(
    prices: Prices, actions: Sequence[CorporateAction], findings: Findings
) -> tuple[PricePanel, list[CorporateAction]]:
    """The prices, as traded wherever a vendor's actions are applied, and the actions to add."""
    panel, on_file = prices.panel, _by_id(actions if prices.actions else ())
    restoring = any(action.applied for action in prices.actions)
    closes = panel.closes.copy() if restoring else panel.closes
    volumes = panel.volumes.copy() if restoring and panel.volumes is not None else None
    added: list[VendorAction] = []
    unused: list[VendorAction] = []
    for id, given in _by_id(prices.actions).items():
        own, column = on_file.get(id, []), panel.columns.get(id)
        applied, adjustment = any(x.applied for x in given), prices.adjustments.get(id)
        given = list(_merged(given, findings))
        splits = _splits(given, own, adjustment)
        adjusted = False
        if column is not None and adjustment is not None:
            adjusted = is_split_adjusted(adjustment, panel.dates, closes[:, column], splits)
            if applied and adjustment is Adjustment.SPLITS_AND_DIVIDENDS:
                undo_dividends(panel.dates, closes[:, column], _cash(given))
            if applied and adjustment is Adjustment.UNKNOWN:
                _warn_if_unrounded(closes[:, column], given, findings)
            if applied and adjusted:
                traded = None if volumes is None else volumes[:, column]
                undo_splits(panel.dates, closes[:, column], traded, splits)
            elif adjusted:
                _warn_of_splits_on_file(panel, own, splits, findings)
        new = lacking([_as_paid(one, splits, adjusted) for one in given], own, findings)
        (added if applied else unused).extend(new)
    _warn_of_unused(unused, findings)
    if restoring:
        panel = evolve(panel, closes=closes, volumes=volumes)
    return panel, list(map(_record, added))


def _by_id(actions: Iterable[A]) -> dict[str, list[A]]:
    groups: dict[str, list[A]] = {}
    for action in actions:
        groups.setdefault(action.id, []).append(action)
    return groups


def _merged(given: Sequence[VendorAction], findings: Findings) -> Iterator[VendorAction]:
    """One action of a kind for a day: the rows of one file add up, and the first file wins."""
    merged: dict[tuple[datetime.date, str], VendorAction] = {}
    for one in given:
        first = merged.setdefault((one.date, one.kind), one)
        if first is not one and first.source.file == one.source.file:
            size = first.size * one.size if one.kind == "split" else first.size + one.size
            merged[one.date, one.kind] = first._replace(size=size)
    for one in merged.values():
        dividend = merged.get((one.date, "dividend"))
        if one.kind != "capital_gain":
            yield one
        elif dividend is None or dividend.size < one.size:
            yield one._replace(kind="special_dividend")
        elif one.applied:
            message = "Yahoo's dividends mostly include that day's capital gains, so none are added"
            findings.warn("capital-gains", message, evolve(one.source, row=None))


def _splits(
    given: Sequence[VendorAction], own: Sequence[CorporateAction], adjustment: Adjustment | None
) -> ByDate:
    """The splits that the vendor may have adjusted for. Where it lists none, those on file."""
    splits = {one.date: one.size for one in given if one.kind == "split"}
    if splits or adjustment in (Adjustment.SPLITS, Adjustment.SPLITS_AND_DIVIDENDS):
        return splits
    return {x.date: Fraction(x.new) / Fraction(x.held) for x in own if isinstance(x, Split)}


def _cash(given: Sequence[VendorAction]) -> ByDate:
    amounts: dict[datetime.date, Fraction] = {}
    for one in given:
        if one.kind != "split":
            amounts[one.date] = amounts.get(one.date, 0) + one.size
    return amounts


def _as_paid(action: VendorAction, splits: ByDate, closes_adjusted: bool) -> VendorAction:
    restated = closes_adjusted if action.restated is None else action.restated
    if action.kind == "split" or not restated:
        return action
    return action._replace(size=action.size * later_splits(action.date, splits))


@exact
def _record(action: VendorAction) -> CorporateAction:
    id, date, kind, size, source, *_ = action
    new, held = map(Decimal, size.as_integer_ratio())
    if kind == "split":
        return Split(date=date, id=id, new=new, held=held, source=source)
    cash = Dividend if kind == "dividend" else SpecialDividend
    return cash(date=date, id=id, amount=new / held, source=source)


def _warn_if_unrounded(closes: Floats, given: Sequence[VendorAction], findings: Findings) -> None:
    """Exchanges quote few decimals, so many suggest that dividends were taken out."""
    dividends = [one for one in given if one.kind != "split"]
    if (
        dividends
        and np.count_nonzero(abs(closes - closes.round(4)) > 1e-9) * 2 > (closes > 0).sum()
    ):
        message = (
            "the closes have more decimals than an exchange quotes. If they are adjusted for "
            "dividends, as yfinance's are by default, these count twice"
        )
        findings.warn("adjusted-close", message, evolve(dividends[0].source, row=None))


def _warn_of_splits_on_file(
    panel: PricePanel, own: Sequence[CorporateAction], splits: ByDate, findings: Findings
) -> None:
    for action in own:
        is_within = panel.dates[0] < action.date <= panel.dates[-1]
        if isinstance(action, Split) and action.date in splits and is_within:
            message = (
                f"the closes of {shown(action.id)} are already adjusted for this split, so it "
                "would count twice. Give --actions-from-prices to restore them"
            )
            findings.warn("adjusted-close", message, action.source)


def _warn_of_unused(unused: Sequence[VendorAction], findings: Findings) -> None:
    if unused:
        counts = Counter("split" if one.kind == "split" else "dividend" for one in unused)
        what = " and ".join(f"{n:,} {kind}{'s' * (n > 1)}" for kind, n in sorted(counts.items()))
        ids = listed(list(dict.fromkeys(shown(one.id) for one in unused)))
        message = (
            f"the vendor gives {what} of {ids} that the table of actions lacks. "
            "Add them there, or apply them with --actions-from-prices"
        )
        findings.warn("unused-vendor-actions", message, unused[0].source)
