"""The recent results of a function of one number."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memo(dict[K, V]):
    """`memo[x]` is `function(x)`. It starts afresh when full, and is twice as quick as an LRU."""

    def __init__(self, function: Callable[[K], V], size: int) -> None:
        self._function, self._size = function, size

    def __missing__(self, argument: K) -> V:
        if len(self) >= self._size:
            self.clear()
        self[argument] = result = self._function(argument)
        return result
