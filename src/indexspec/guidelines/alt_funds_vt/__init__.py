"""Solactive Alternative Funds VT Index, guideline version 1.0 of 2023-07-17."""

from .assets import FundAssets
from .decisions import (
    DeterminedNav,
    DeterminedVolatility,
    FundDisruption,
    IndexHoliday,
    NavAdjustment,
    Substitution,
    Termination,
)
from .index import AltFundsVT
from .operations import accrue, apply_action, rebalance, value_of
from .parameters import AltFundsSpec

GUIDELINE = AltFundsVT

__all__ = [
    "GUIDELINE",
    "AltFundsSpec",
    "DeterminedNav",
    "DeterminedVolatility",
    "FundAssets",
    "FundDisruption",
    "IndexHoliday",
    "NavAdjustment",
    "Substitution",
    "Termination",
    "accrue",
    "apply_action",
    "rebalance",
    "value_of",
]
