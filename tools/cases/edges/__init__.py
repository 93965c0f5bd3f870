"""Folders that put figures on both sides of a number of the spec, or expose a slip.

`measure_faults.py` shows that they do.
"""

from cases.edges import armada, defense, dillon

EDGES = {
    "armada-reit": armada.EDGES,
    "defense-7-er": defense.OF_DEFENSE_7,
    "dillon-valuation": dillon.EDGES,
    "motif-defense": defense.OF_MOTIF,
}
"""By index and name of the case: what fills an empty draft, and returns the day of any review."""
