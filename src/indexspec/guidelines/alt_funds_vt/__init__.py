"""Solactive Alternative Funds VT Index, guideline version 1.0 of 2023-07-17."""

from indexspec.guidelines.alt_funds_vt.assets import FundAssets
from indexspec.guidelines.alt_funds_vt.decisions import (
    DeterminedNav,
    DeterminedVolatility,
    FundDisruption,
    IndexHoliday,
    NavAdjustment,
    Substitution,
    Termination,
)
from indexspec.guidelines.alt_funds_vt.index import AltFundsVT
from indexspec.guidelines.alt_funds_vt.operations import accrue, apply_action, rebalance, value_of
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec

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
