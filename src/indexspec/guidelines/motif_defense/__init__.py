"""Motif Capital National Defense Price Return Index, methodology of 2017-04-18."""

from indexspec.guidelines.defense.operations import value_of
from .index import MotifDefense
from .inputs import Candidate, Revenue
from .operations import apply_action, rebalance
from .parameters import MotifSpec

GUIDELINE = MotifDefense

__all__ = [
    "GUIDELINE",
    "Candidate",
    "MotifSpec",
    "Revenue",
    "apply_action",
    "rebalance",
    "value_of",
]
