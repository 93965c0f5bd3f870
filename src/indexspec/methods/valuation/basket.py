"""Shares as Decimals and as floats at once."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats, PricePanel


class Basket(FrozenMap[str, Decimal]):
    """Shares by id, none negative or of over 20 places, with their floats and panel columns."""

    __slots__ = ("columns", "floats", "ids", "panel", "positions", "unpriced")
    read_only = True

    panel: PricePanel
    ids: tuple[str, ...]
    positions: Mapping[str, int]
    columns: NDArray[np.intp]
    unpriced: bool
    floats: Floats

    @classmethod
    def of(cls, shares: Mapping[str, Decimal], panel: PricePanel) -> "Basket":
        """Line shares up with a panel, which need not have a column for each."""
        basket, count = cls(shares), len(shares)
        basket.panel, basket.ids = panel, tuple(shares)
        basket.positions = dict(zip(shares, range(count), strict=True))
        basket.columns = np.fromiter(map(panel.columns.get, shares, repeat(-1)), np.intp, count)
        basket.unpriced = bool((basket.columns < 0).any())
        basket.floats = np.fromiter(map(float, shares.values()), np.float64, count)
        return basket

    def changed(self, shares: Mapping[str, Decimal]) -> "Basket":
        """A copy with other shares for some of the same ids."""
        basket = Basket(self)
        dict.update(basket, shares)
        basket.panel, basket.ids, basket.positions = self.panel, self.ids, self.positions
        basket.columns, basket.unpriced = self.columns, self.unpriced
        floats = basket.floats = self.floats.copy()
        for id, number in shares.items():
            floats[self.positions[id]] = float(number)
        return basket
