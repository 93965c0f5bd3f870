"""Solactive National Defense Merged Series 7 ER Index, rulebook of the June 2020 transition."""

from indexspec.guidelines.defense.operations import value_of
from indexspec.guidelines.defense_7_er.index import Defense7
from indexspec.guidelines.defense_7_er.inputs import (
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
from indexspec.guidelines.defense_7_er.operations import accrue, apply_action, rebalance
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec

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
