"""Valuing a basket in numpy, to the very figure that Decimal gives."""

from indexspec.methods.valuation.figures import Figures, sum_of_products
from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.methods.valuation.stretch import Stretch

__all__ = ["Figures", "PriceSheet", "Stretch", "sum_of_products"]
