"""Dillon Valuation Based Index, guidelines version 2.0 of 2019-12-31."""

from .decisions import (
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
from .index import DillonValuation
from .inputs import Candidate
from .operations import apply_action, rebalance, value_of
from .parameters import DillonSpec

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
