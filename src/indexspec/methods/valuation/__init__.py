"""Valuing a basket in numpy, to the very figure that Decimal gives."""

from indexspec.methods.valuation.basket import Basket
from indexspec.methods.valuation.sheet import Closes, PriceSheet, picked

__all__ = ["Basket", "Closes", "PriceSheet", "picked"]
