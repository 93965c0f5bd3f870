"""Dillon Valuation Based Index, guidelines version 2.0 of 2019-12-31."""

from indexspec.guidelines.dillon_valuation.decisions import (
    Domicile,
    EstimateError,
    Etp,
    ExtraAdjustment,
    Ipo,
    Liquidity,
    MarketCap,
    MethodologyChange,
    Removal,
    ShareAdjustment,
    TradingPrice,
)
from indexspec.guidelines.dillon_valuation.index import DillonValuation
from indexspec.guidelines.dillon_valuation.inputs import Candidate
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec

GUIDELINE = DillonValuation

__all__ = [
    "GUIDELINE",
    "Candidate",
    "DillonSpec",
    "Domicile",
    "EstimateError",
    "Etp",
    "ExtraAdjustment",
    "Ipo",
    "Liquidity",
    "MarketCap",
    "MethodologyChange",
    "Removal",
    "ShareAdjustment",
    "TradingPrice",
]
