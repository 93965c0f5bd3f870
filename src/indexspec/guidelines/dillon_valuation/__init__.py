"""Dillon Valuation Based Index, guidelines version 2.0 of 2019-12-31."""

from indexspec.guidelines.dillon_valuation.decisions import (
    Domicile,
    Etp,
    ExtraAdjustment,
    Ipo,
    Liquidity,
    MarketCap,
    MethodologyChange,
    Removal,
    ShareAdjustment,
    TradingPrice,
    WrongEstimate,
)
from indexspec.guidelines.dillon_valuation.index import DillonValuation
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.operations import apply_action, rebalance, value_of
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec

GUIDELINE = DillonValuation

__all__ = [
    "GUIDELINE",
    "Candidate",
    "DillonSpec",
    "Domicile",
    "Etp",
    "ExtraAdjustment",
    "Ipo",
    "Liquidity",
    "MarketCap",
    "MethodologyChange",
    "Removal",
    "ShareAdjustment",
    "TradingPrice",
    "WrongEstimate",
    "apply_action",
    "rebalance",
    "value_of",
]
