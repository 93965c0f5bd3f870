import datetime

import pytest

from indexspec import load_spec
from indexspec.audit.scenarios import market_data
from indexspec.files.specs import changed_spec

UNIVERSE = (
    "date,id,reit_type,exchange,shares,free_float,country,withholding,net_debt,ebitda,ffo_per_share,"
    "dps,dps_1y,dps_2y,dps_3y,adtv,adtv_1q,adtv_2q,monthly_shares,monthly_shares_1q,monthly_shares_2q"
)


class Small:
    """A sibling index of four REITs out of seven, which rank in the order of their ids."""

    ids = "ABCDEFG"
    start = datetime.date(2019, 2, 20)

    def spec(self, **changes):
        changes = {
            "start": self.start,
            "selection": {"components": 4, "top": 2, "buffer": 5},
            "weighting": {"cap": "0.4", "ladder": ["0.4", "0.35"], "others": "0.3"},
            "maintenance": {"min_components": 4},
        } | changes
        return changed_spec(load_spec("armada-reit"), changes)

    def universe(self, *days, order=ids):
        rows = [
            f"{day},{id},equity,NYSE,{97 - 13 * self.ids.index(id)}1e5,0.{9 - debt % 3}3,"
            f"{'JP' if id == 'B' else 'US'},0.3,{debt},1,2,1,1,1,1,1e6,1e6,1e6,3e5,3e5,3e5"
            for day in days
            for debt, id in enumerate(order)
        ]
        return [UNIVERSE, *rows]

    def flat(self, last):
        return [f"date,{','.join(self.ids)}", f"{self.start}..{last}" + ",50" * len(self.ids)]

    def data(self, last="2019-02-25", **tables):
        usual = {"prices": self.flat(last), "universe": self.universe(self.start)}
        return market_data(self.spec(), usual | tables)


@pytest.fixture(scope="session")
def small():
    return Small()
