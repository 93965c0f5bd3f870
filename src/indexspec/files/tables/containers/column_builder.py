"""Gather a column's cells as its rows stream by, keeping each distinct cell once."""

from array import array
from collections.abc import Collection, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from indexspec.files.tables.cells.untyped import Cell, tidy
from indexspec.files.tables.table import Column, Indices

T = TypeVar("T")

MOST_DISTINCT = 50_000


class Coder(dict[T, int]):
    """Numbers values in the order in which they are first looked up."""

    def __missing__(self, value: T) -> int:
        code = self[value] = len(self)
        return code

    def codes(self, values: Collection[T]) -> Indices:
        """The number of each value."""
        return np.fromiter(map(self.__getitem__, values), np.int32, len(values))


class ColumnBuilder:
    """With `may_pack`, a column of mostly different texts is packed into an array in parts.

    That takes a tenth of the memory. Equal cells then share a code only within a part.
    """

    def __init__(self, *, may_pack: bool) -> None:
        self._may_pack = may_pack
        self._coder = Coder[Cell]()
        self._packed: list[NDArray[Any]] = []
        self._codes = array("i")

    def add(self, cells: Collection[Cell]) -> None:
        """Take the cells of the next rows."""
        codes = self._coder.codes(cells)
        self._codes.frombytes((codes + sum(map(len, self._packed))).tobytes())
        if self._may_pack and len(self._coder) > MOST_DISTINCT:
            self._pack()

    def column(self, heading: str, ticker: str) -> Column:
        """The finished column."""
        cells: Sequence[Cell] = self._tidied()
        if self._packed:
            self._pack()
            cells = cast(Sequence[Cell], np.concatenate(self._packed))
            self._packed.clear()
        return Column(
            heading=heading, ticker=ticker, cells=cells, codes=np.frombuffer(self._codes, np.int32)
        )

    def _tidied(self) -> list[Cell]:
        return [tidy(cell) if isinstance(cell, str) else cell for cell in self._coder]

    def _pack(self) -> None:
        self._packed.append(np.array(self._tidied(), np.dtypes.StringDType()))
        self._coder = Coder[Cell]()
