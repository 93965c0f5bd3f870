"""What happens in a scenario, before any price is worked out.

Amounts are fractions of the price at the time. So an episode can be added or taken away, and the
prices that follow from the story are still the theoretical ones.
"""

import datetime
from collections.abc import Mapping
from typing import Literal, TypeAlias

from attrs import frozen

from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec

Row: TypeAlias = Mapping[str, object]
"""The filled cells of a row, by column."""

Role = Literal["company", "outsider", "spun_off", "etf"]
"""A company is a candidate for the index; an outsider is not, but may buy or stand in for one."""

USD = "USD"
CHANGED = ".NEW"
"""What an id gains in an `id_change`."""
ONE_DAY = datetime.timedelta(days=1)


@frozen(kw_only=True)
class Stock:
    """A security. `price` is its first in dollars, and `moves` its own return on each day."""

    id: str
    role: Role
    price: float
    shares: float
    currency: str = USD
    moves: tuple[float, ...] = ()


@frozen(kw_only=True)
class Episode:
    """An action or a decision, by its type; or a `gap` in the closes, or a `disruption`.

    `size` is the main amount and `part` a second one (a dividend disadvantage, a merger's cash),
    each as a fraction of the price. With `priced`, a row states the price of what it hands out.
    `until` is the last day of a gap or disruption, or the last close of a stock that has left.
    `cells` go into the row as they are.
    """

    day: datetime.date
    id: str
    kind: str
    size: float = 0
    part: float = 0
    other: str = ""
    priced: bool = False
    until: datetime.date | None = None
    cells: Row = FrozenMap()


@frozen(kw_only=True)
class Snapshot:
    """Given weights or members, or else a universe. A `late` one follows its selection day."""

    day: datetime.date
    ids: tuple[str, ...]
    given: bool
    late: bool = False


@frozen(kw_only=True)
class Story:
    """One scenario. `days` have prices, and the basket is first bought on `opening`.

    The invariants cut the run on the `probed_days`, and split or requote the stock `probed_id`.
    In a `still` story nothing moves a price but its actions, and interest is zero.
    """

    index: str
    seed: int
    spec: Spec
    days: tuple[datetime.date, ...]
    opening: datetime.date
    stocks: tuple[Stock, ...]
    snapshots: tuple[Snapshot, ...] = ()
    episodes: tuple[Episode, ...] = ()
    probed_days: tuple[datetime.date, ...] = ()
    probed_id: str = ""
    still: bool = False


def first_id(id: object) -> str:
    """The id by which a story knows a stock, from either of those in its tables."""
    return str(id).removesuffix(CHANGED)
