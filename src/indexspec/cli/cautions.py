"""The warnings of a file outside the data folder, such as a basket."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from indexspec.engine.strictness import explained_by
from indexspec.model.results import Caution


@contextmanager
def held_back() -> Iterator[list[Caution]]:
    """Collect what the block's readers warn of, so that it can count as the data's warnings do."""
    cautions: list[Caution] = []
    show = warnings.showwarning

    def collect(message: Warning | str, *place: Any, **more: Any) -> None:
        match message:
            case Warning(args=[Caution() as caution]):
                cautions.append(caution)
            case _:
                show(message, *place, **more)

    with warnings.catch_warnings(), explained_by(cautions):
        warnings.showwarning = collect
        yield cautions
