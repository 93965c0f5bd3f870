"""Warnings about input that is valid but probably wrong, the same for every guideline.

`scan` goes through the data a quarter at a time and collects doubts, without regard to the index.
`watch` turns into warnings those that concern what the index uses. No doubt rests on later data.
"""

from indexspec.engine.plausibility.watch import Plausibility, of_review

__all__ = ["Plausibility", "of_review"]
