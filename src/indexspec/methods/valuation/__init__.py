"""Valuing a basket in numpy, to the very figure that Decimal gives."""

from indexspec.methods.valuation.basket import Basket
from indexspec.methods.valuation.bulk_rounding import rounded_each
from indexspec.methods.valuation.sheet import Closes, PriceSheet

__all__ = ["Basket", "Closes", "PriceSheet", "rounded_each"]
