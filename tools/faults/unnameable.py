"""Faults without a remedy: any cause that is named for one is wrong."""

from decimal import Decimal

import indexspec as ix
from faults.planting import Fault, mistyped, pick, position, repriced, reweighted


def unknown_dividend(random, m):
    day, id, _ = position(random, m)
    paid = round(m.data.prices.close(id, day) * pick(random, "0.01 0.03 0.08"), 2)
    if any(x.id == id and x.date == day for x in m.data.actions):
        raise LookupError("it would be another amount of a known event")
    return Fault(
        m.levels(actions=[*m.data.actions, ix.SpecialDividend(date=day, id=id, amount=paid)])
    )


def three_closes(random, m):
    day, _, _ = position(random, m)
    held = [x for x in m.result.holdings if x.date < day][-1].shares
    closes = {id: m.data.prices.close(id, day) for id in random.sample(sorted(held), 3)}
    return Fault(repriced(m, {(day, id): mistyped(random, x)[0] for id, x in closes.items() if x}))


def other_listing(random, m):
    day, id, _ = position(random, m)
    closes = m.data.prices.history(id, day, m.end)
    wrong = {(x, id): round(float(close) * random.gauss(1, 0.01), 2) for x, close in closes.items()}
    return Fault(repriced(m, wrong))


def all_weights(random, m):
    def change(weights):
        for id in sorted(weights):
            weights[id] *= Decimal(random.randint(80, 120)) / 100

    return Fault(reweighted(random, m, change)[0])


def manual_step(random, m):
    day, factor = position(random, m)[0], 1 + Decimal(random.randint(-300, 300)) / 100_000
    return Fault({x: level * factor if x >= day else level for x, level in m.levels().items()})


def mistyped_level(random, m):
    levels, day = m.levels(), position(random, m)[0]
    return Fault({**levels, day: levels[day] + Decimal(random.randint(-99, 99)) / 100})


UNNAMEABLE = (
    unknown_dividend,
    three_closes,
    other_listing,
    all_weights,
    manual_step,
    mistyped_level,
)
