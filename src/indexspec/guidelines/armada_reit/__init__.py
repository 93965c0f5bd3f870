"""Armada US Listed Durable REIT Dividend Index, index guide version 1.00 of September 2024."""

from .decisions import (
    Addition,
    ArmadaDecision,
    Discretion,
    DividendConfirmation,
    Eligibility,
    MethodologyChange,
    NoAdjustment,
    NoReplacement,
    PriceCorrection,
    PricingSource,
    Removal,
    Replacement,
    ShareClass,
)
from .index import ArmadaReit
from .inputs import Candidate, Fundamentals, Member
from .operations import apply_action, rebalance, value_of
from .parameters import ArmadaSpec

GUIDELINE = ArmadaReit

__all__ = [
    "GUIDELINE",
    "Addition",
    "ArmadaDecision",
    "ArmadaSpec",
    "Candidate",
    "Discretion",
    "DividendConfirmation",
    "Eligibility",
    "Fundamentals",
    "Member",
    "MethodologyChange",
    "NoAdjustment",
    "NoReplacement",
    "PriceCorrection",
    "PricingSource",
    "Removal",
    "Replacement",
    "ShareClass",
    "apply_action",
    "rebalance",
    "value_of",
]
