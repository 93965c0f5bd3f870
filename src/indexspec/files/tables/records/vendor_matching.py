"""Tell which of a vendor's dividends and splits are in `actions` already."""

import datetime
from collections.abc import Sequence
from fractions import Fraction

from indexspec.files.tables.findings import Findings, shown
from indexspec.files.tables.layouts.vendor_actions import VendorAction
from indexspec.model.actions import CashDividend, CorporateAction, Split

# What a vendor may enter as a dividend, and as a split.
_HANDOUTS = ("spinoff", "stock_distribution")
_AS_DIVIDEND = ("dividend", "special_dividend", *_HANDOUTS)
_AS_SPLIT = (
    *("split", "par_value_conversion", "capital_reduction"),
    *("stock_dividend", "treasury_dividend", "rights", *_HANDOUTS),
)
_NEARBY = [datetime.timedelta(days) for days in (-1, 1, -2, 2, -3, 3, -4, 4)]
_SAME_SIZE = 0.02
_HALF_A_CENT = 0.005


def lacking(
    given: Sequence[VendorAction], on_file: Sequence[CorporateAction], findings: Findings
) -> list[VendorAction]:
    """One security's actions that are not on file. Where the two disagree, the file stands."""
    theirs: dict[tuple[datetime.date, bool], list[VendorAction]] = {}
    for one in given:
        theirs.setdefault((one.date, one.kind == "split"), []).append(one)
    ours: dict[datetime.date, list[CorporateAction]] = {}
    for action in on_file:
        ours.setdefault(action.date, []).append(action)
    new = []
    for (day, is_split), same in theirs.items():
        size, tags = sum(one.size for one in same), _AS_SPLIT if is_split else _AS_DIVIDEND
        days = [day, *(day + x for x in _NEARBY if (day + x, is_split) not in theirs)]
        alike = ([x for x in ours.get(near, ()) if x.tag in tags] for near in days)
        found = next((x for x in alike if x and (x[0].date == day or _agree(x, size))), None)
        if found is None:
            new += same
        elif found[0].date != day or not (_agree(found, size) or _is_beyond(found, is_split)):
            message = (
                f"the vendor has a {'split' if is_split else 'dividend'} of {float(size):g} for "
                f"{shown(same[0].id)} on {day} ({same[0].source}). This row is used instead"
            )
            findings.warn("conflicting-action", message, found[0].source)
    return new


def _agree(found: Sequence[CorporateAction], size: Fraction | int) -> bool:
    if isinstance(split := found[0], Split):
        return abs(float(split.new) / float(split.held) / size - 1) <= _SAME_SIZE
    cash = sum(float(one.amount or 0) for one in found if isinstance(one, CashDividend))
    return cash > 0 and abs(cash - float(size)) <= max(_HALF_A_CENT, _SAME_SIZE * cash)


def _is_beyond(found: Sequence[CorporateAction], is_split: bool) -> bool:
    """Whether the file says what a vendor's one number cannot be compared with."""
    if is_split:
        return not all(isinstance(one, Split) for one in found)
    return any(getattr(one, "currency", None) for one in found)
