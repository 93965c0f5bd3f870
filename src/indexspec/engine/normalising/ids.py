"""One lasting id for a security whose id changes, and the id to show for it on each day."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from attrs import evolve

from indexspec.model.actions import IdChange
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.prices import Floats, PricePanel
from indexspec.model.records import Record

R = TypeVar("R", bound=Record)

_NO_REUSE = "An id must stand for one security only: give the other one an id of its own"


class IdHistory:
    """The changes of id. A security's lasting id is its first, or one that is already in use.

    `in_use` lists, most binding first, collections of ids that a guideline knows securities by.
    """

    def __init__(
        self, changes: Iterable[IdChange] = (), in_use: Sequence[Collection[str]] = ()
    ) -> None:
        distinct = {(change.date, change.id, change.other): change for change in changes}
        self.changes = tuple(distinct[key] for key in sorted(distinct))
        self._chains: dict[str, list[IdChange]] = {}
        self._lasting: dict[str, str] = {}
        for chain in _chains(self.changes):
            names = [chain[0].id, *(change.other for change in chain)]
            lasting = next((id for ids in in_use for id in names if id in ids), names[0])
            self._chains[lasting] = chain
            self._lasting |= dict.fromkeys(names, lasting)

    def lasting(self, id: str) -> str:
        """The id under which a guideline knows a security."""
        return self._lasting.get(id, id)

    def shown(self, day: datetime.date) -> Mapping[str, str]:
        """The id of that day, for each other id that a security has had or will have."""
        current = {
            id: next((x.other for x in reversed(chain) if x.date <= day), chain[0].id)
            for id, chain in self._chains.items()
        }
        return {id: current[x] for id, x in self._lasting.items() if id != current[x]}

    def joined(self, data: MarketData) -> MarketData:
        """The data under lasting ids, without the changes themselves."""
        if not self.changes:
            return data
        tables: dict[str, Any] = {
            name: tuple(self._row(x) for x in getattr(data, name) if not isinstance(x, IdChange))
            for name in ("actions", "disruptions", "weights", "filings", "decisions", "records")
        }
        if basket := data.basket:
            held = [evolve(x, id=self.lasting(x.id)) for x in basket.components]
            tables["basket"] = evolve(basket, components=held)
        return evolve(data, prices=data.prices and self._panel(data.prices), **tables)

    def _row(self, row: R) -> R:
        ids = {name: getattr(row, name, "") for name in ("id", "other")}
        changed: dict[str, Any] = {
            name: self.lasting(id) for name, id in ids.items() if id != self.lasting(id)
        }
        return evolve(row, **changed) if changed else row

    def _panel(self, prices: PricePanel) -> PricePanel:
        parts: dict[str, list[str]] = {}
        for id in prices.ids:
            parts.setdefault(self.lasting(id), []).append(id)
        for names in parts.values():
            for name in names[1:]:
                _require_one_security(prices, names[0], name)

        def merged(cells: Floats) -> Floats:
            result = cells[:, [prices.columns[names[0]] for names in parts.values()]]
            for column, names in enumerate(parts.values()):
                for own in map(prices.columns.__getitem__, names[1:]):
                    np.copyto(result[:, column], cells[:, own], where=prices.closes[:, own] > 0)
            return result

        return PricePanel(
            dates=prices.dates,
            ids=tuple(parts),
            closes=merged(prices.closes),
            volumes=None if prices.volumes is None else merged(prices.volumes),
            currencies={self.lasting(id): name for id, name in prices.currencies.items()},
            files={self.lasting(id): file for id, file in prices.files.items()},
            file_rows=None if prices.file_rows is None else merged(prices.file_rows),
        )


def _chains(changes: Sequence[IdChange]) -> list[list[IdChange]]:
    """The changes of each security, oldest first."""
    chains: list[list[IdChange]] = []
    by_id: dict[str, list[IdChange]] = {}
    for change in changes:
        if change.id not in by_id:
            chains.append(by_id.setdefault(change.id, []))
        chain = by_id[change.id]
        if chain and chain[-1].other != change.id:
            cause = f"{change.id} is no longer in use on {change.date}: it is {chain[-1].other}"
            raise InputError(cause, change.source, _NO_REUSE)
        if by_id.setdefault(change.other, chain) is not chain:
            cause = f"{change.id} becomes {change.other}, which is an id of another security"
            raise InputError(cause, change.source, _NO_REUSE)
        chain.append(change)
    return chains


def _require_one_security(prices: PricePanel, one: str, other: str) -> None:
    """Vendors repeat the history under the new id, so both may have closes, but the same ones."""
    ours, theirs = (prices.closes[:, prices.columns[id]] for id in (one, other))
    same = f"{one} and {other} are one security by an id_change"
    if len({prices.currencies[id] for id in (one, other) if id in prices.currencies}) > 1:
        cause = f"{same}, but are quoted in different currencies"
        raise InputError(cause, remedy="Give all its prices in one currency")
    for row in np.flatnonzero(np.abs(ours - theirs) > 0)[:1]:
        day = prices.dates[row]
        cause = f"{same}, but have different closes on {day}"
        raise InputError(cause, prices.source(other, day), f"Remove one. {_NO_REUSE}")
