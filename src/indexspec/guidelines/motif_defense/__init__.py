"""Motif Capital National Defense Price Return Index, methodology of 2017-04-18."""

from indexspec.guidelines.defense.operations import value_of
from indexspec.guidelines.motif_defense.index import MotifDefense
from indexspec.guidelines.motif_defense.inputs import Candidate, Revenue
from indexspec.guidelines.motif_defense.operations import apply_action, rebalance
from indexspec.guidelines.motif_defense.parameters import MotifSpec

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
