"""Where every close is the theoretical price after the day's actions, total return is flat."""

import datetime
from random import Random

import pytest

from indexspec import run
from indexspec.methods.calendars import find_calendar

# An ordinary day, the selection and weighting days, and those around the implementation.
BUSY = ("2019-02-22", "2019-02-28", "2019-03-06", "2019-03-14", "2019-03-15", "2019-03-18")
EXITS = ("merger,,1,2,{}", "merger,,1,2,{}", "cash_acquisition,,,,{}", "delisting,,,,")


def busy_day(random, prices, exits):
    """Random actions as `id,type,amount,new,held,other`, with their effect on `prices`."""
    ids = list(prices)
    for id in ids:
        if random.random() < 0.2:
            prices[id] /= 2
            yield f"{id},split,,2,1,"
        if random.random() < 0.2:
            prices[id] -= (cash := round(prices[id] / 30, 4))
            yield f"{id},dividend,{cash},,,"
        if random.random() < 0.1:
            offer = round(prices[id] / 2, 4)
            prices[id] = (4 * prices[id] + offer) / 5
            yield f"{id},rights,{offer},1,4,"
        if random.random() < 0.4:
            child, worth = f"{id}{random.randrange(10**6)}", round(prices[id] / 5, 4)
            prices[id], prices[child] = prices[id] - worth, worth
            yield f"{id},{random.choice(['spinoff', 'stock_distribution'])},{worth},1,1,{child}"
    if exits:
        id, buyer = random.sample([id for id in ids if len(id) == 1], 2)
        del prices[id]
        yield f"{id},{random.choice(EXITS).format(buyer)}"


@pytest.mark.parametrize("seed", range(30))
def test_coinciding_actions_exits_and_a_review_leave_the_level_flat(small, seed):
    random = Random(seed)
    prices = {id: random.uniform(400, 900) for id in small.ids}
    closes, actions = ["date,id,close"], ["date,id,type,amount,new,held,other"]
    busy = random.sample(BUSY, 3)
    for day in map(str, find_calendar("nyse").between(small.start, datetime.date(2019, 3, 21))):
        if day in busy:
            actions += (f"{day},{row}" for row in busy_day(random, prices, day in busy[:2]))
        closes += (f"{day},{id},{price:.4f}" for id, price in prices.items())
    later = small.universe("2019-02-28", order=random.sample(small.ids, 7))
    universe = [*small.universe(small.start), *later[1:]]
    data = small.data(prices=closes, actions=actions, universe=universe)
    result = run(small.spec(variant="gross"), data)
    assert {level.value for level in result.levels} == {1000}
    assert len(result.holdings[-1].shares) >= 4
