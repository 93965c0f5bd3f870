"""Solactive National Defense Merged Series 7 ER Index, rulebook of the June 2020 transition."""

from indexspec.guidelines.defense.operations import value_of
from .index import Defense7
from .inputs import (
    EstimatedRate,
    FilingExcluded,
    Listing,
    RateCorrection,
    Relevance,
    SuccessorRate,
    TerminatingLevel,
    VolatilityPrice,
    WrongRate,
)
from .operations import accrue, apply_action, rebalance
from .parameters import Defense7Spec

GUIDELINE = Defense7

__all__ = [
    "GUIDELINE",
    "Defense7Spec",
    "EstimatedRate",
    "FilingExcluded",
    "Listing",
    "RateCorrection",
    "Relevance",
    "SuccessorRate",
    "TerminatingLevel",
    "VolatilityPrice",
    "WrongRate",
    "accrue",
    "apply_action",
    "rebalance",
    "value_of",
]
