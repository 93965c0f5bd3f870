"""Valuing a basket in numpy, to the very figure that Decimal gives."""

from indexspec.methods.valuation.deferred import Deferred
from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.methods.valuation.stretch import Stretch

__all__ = ["Deferred", "PriceSheet", "Stretch"]
