"""Faults of the kinds that `reconcile` has a remedy for."""

from decimal import Decimal

from attrs import evolve, fields, has

import indexspec as ix
from faults.planting import Fault, action, mistyped, pick, position, repriced, reweighted, shifted


def rebased(random, m):
    levels = list(m.levels().items())[random.choice((0, 20, 90)) :]
    factor = pick(random, "100 1000 250 5000") / levels[0][1]
    return Fault({day: x * factor for day, x in levels}, ["base_level"])


def fee(random, m):
    rate, basis = pick(random, "0.001 0.0025 0.005 0.0075 0.012"), random.choice((360, 365))
    if hasattr(m.spec, "accrual") or hasattr(m.spec, "interest"):
        return parameter(random, m, ("accrual.adjustment_factor", "interest.deduction"))
    levels, kept, before = {}, Decimal(1), m.spec.start
    for day, level in m.levels().items():
        kept, before = kept * (1 - rate * (day - before).days / basis), day
        levels[day] = level * kept
    return Fault(levels, ["fee"], value=rate, rivals=10)


def rate_spread(random, m):
    spread = pick(random, "0.05 0.1 0.26161 -0.25 0.5")
    rates = [evolve(x, percent=x.percent + spread) for x in m.data.rates]
    return Fault(m.levels(rates=rates), ["rate"], ["every"], spread, rivals=10)


def fixing(random, m):
    used = {x.source for x in m.result.events if x.source}
    rows = [x for x in m.data.rates if m.spec.start < x.date < m.end]
    row = random.choice([x for x in rows if x.source in used] or rows)
    wrong = row.percent * 10 if random.random() < 0.5 else row.percent + pick(random, "1 -1 0.25")
    rates = [evolve(x, percent=wrong) if x is row else x for x in m.data.rates]
    return Fault(m.levels(rates=rates), ["rate"], [row.date], wrong, rivals=5)


def withholding(random, m):
    rate, cash = pick(random, "0.15 0.3 0.25 0.35 0.1"), ix.Dividend | ix.SpecialDividend
    if sum(getattr(x, "kind", "").endswith("dividend") for x in m.result.changes) < 4:
        raise LookupError("too few dividends are applied")
    net = [
        evolve(x, amount=x.amount * (1 - rate)) if isinstance(x, cash) else x
        for x in m.data.actions
    ]
    return Fault(m.levels(actions=net), ["withholding"], value=rate, rivals=10)


def amount(random, m):
    row, others, near = action(random, m, "dividend", "special_dividend")
    slip = (row.amount * pick(random, "10 0.1"), 1)
    wrong, ways = slip if random.random() < 0.5 else mistyped(random, row.amount)
    levels = m.levels(actions=[*others, evolve(row, amount=wrong)])
    return Fault(levels, ["amount"], [row.id, row.date], wrong, near * ways)


def ratio(random, m):
    row, others, near = action(random, m, "split", "stock_dividend", "capital_reduction", "rights")
    wrong = row.new * pick(random, "2 1.5 0.5 3")
    levels = m.levels(actions=[*others, evolve(row, new=wrong)])
    return Fault(levels, ["ratio", "repetition", "omission"], [row.id, row.date], wrong, near)


def twice(random, m):
    row, others, near = action(random, m, "dividend", "special_dividend", "split")
    split = row.tag == "split"
    double = evolve(row, new=row.new**2 / row.held) if split else evolve(row, amount=2 * row.amount)
    kinds = ["repetition", "amount", "ratio"]
    return Fault(m.levels(actions=[*others, double]), kinds, [row.id, row.date], rivals=near)


def missed(random, m):
    row, others, near = action(random, m)
    return Fault(m.levels(actions=others), ["omission"], [row.id, row.date], rivals=near)


def misdated(random, m):
    row, others, near = action(random, m, "dividend", "special_dividend", "split", "stock_dividend")
    day = shifted(m, row.date, random.choice((-1, 1)))
    levels = m.levels(actions=[*others, evolve(row, date=day)])
    return Fault(levels, ["shift"], [row.id, row.date, day], rivals=2 * near)


def wrong_close(random, m):
    day, id, held = position(random, m)
    close = m.data.prices.close(id, day)
    slip = (close * pick(random, "10 0.1 100"), 1)
    wrong, ways = slip if random.random() < 0.4 else mistyped(random, close)
    return Fault(repriced(m, {(day, id): wrong}), ["close"], [id, day], wrong, held * ways)


def stale_close(random, m):
    day, id, held = position(random, m)
    close = m.data.prices.last_close(id, shifted(m, day, -1))[1]
    days = [shifted(m, day, n) for n in range(random.choice((1, 1, 3, 5)))]
    return Fault(repriced(m, {(x, id): close for x in days}), ["close"], [id], close, held)


def exchange_rate(random, m):
    day, _, held = position(random, m)
    rates = {x.date: x.rate for x in m.data.fx}
    stale = rates[shifted(m, day, -1)]
    wrong = random.choice((stale, round(1 / rates[day], 4), rates[day] + Decimal("0.1")))
    fx = [evolve(x, rate=wrong) if x.date == day else x for x in m.data.fx]
    return Fault(
        m.levels(fx=fx), ["exchange_rate"], [day], wrong, held * (1 if wrong == stale else 10)
    )


def weight(random, m):
    if hasattr(m.spec, "basket"):
        funds, moved = list(m.spec.basket.funds), pick(random, "0.01 0.02 0.05")
        places = random.sample(range(len(funds)), 2)
        for n, by in zip(places, (moved, -moved), strict=True):
            funds[n] = evolve(funds[n], weight=funds[n].weight + by)
        spec = evolve(m.spec, basket=evolve(m.spec.basket, funds=funds))
        return Fault(m.levels(spec), ["weight"], [funds[n].id for n in places], rivals=30)

    if rows := [x for x in m.data.records if type(x).__name__ == "Member"]:
        row = random.choice([x for x in rows if x.date > m.spec.start])
        other = evolve(row, shares=row.shares * pick(random, "2 0.5 1.2 0.1"))
        levels = m.levels(records=[other if x is row else x for x in m.data.records])
        return Fault(levels, ["weight"], [row.id], rivals=4 * len(m.result.holdings[0].shares))

    def change(weights):
        one, other = random.sample(sorted(weights), 2)
        if random.random() < 0.3:
            weights[one], weights[other] = weights[other], weights[one]
            return [one, other], len(weights) ** 2 // 2
        weights[one] *= pick(random, "0 2 0.5 1.2")
        return [one], 4 * len(weights)

    levels, (ids, rivals) = reweighted(random, m, change)
    return Fault(levels, ["weight"], ids, rivals=rivals)


def holiday(random, m):
    review = random.choice([x for x in m.result.reviews if m.spec.start < x.date < m.end])
    traded = next(x.date for x in m.result.holdings if x.date > review.date)
    calendar = ix.find_calendar(m.spec.calendar, m.data.calendars)
    other = evolve(calendar, closed=calendar.closed | {traded})
    return Fault(m.levels(calendars=[other]), ["holiday"], [traded], rivals=10)


def reading(random, m):
    switch = random.choice(fields(type(m.spec.readings)))
    taken = getattr(m.spec.readings, switch.name)
    value = random.choice([x for x in switch.type.__args__ if x != taken])
    spec = evolve(m.spec, readings=evolve(m.spec.readings, **{switch.name: value}))
    return Fault(m.levels(spec), ["reading"], [f"{switch.name}={value}"], rivals=10)


def numbers(value: object, name: str = "") -> list[str]:
    """The dotted names of a spec's numbers."""
    if has(type(value)):
        parts = {x.name: getattr(value, x.name) for x in fields(type(value))}
    elif isinstance(value, tuple) and name.endswith("windows"):
        parts = dict(enumerate(value))
    else:
        return [name] * (
            type(value) in (int, Decimal) and "level" not in name and "value" not in name
        )
    return [x for key, part in parts.items() for x in numbers(part, f"{name}.{key}".lstrip("."))]


def parameter(random, m, prefixes=("volatility", "weighting", "accrual", "interest", "selection")):
    name = random.choice([x for x in numbers(m.spec) if x.startswith(prefixes)])
    found = []

    def changed(value, path):
        if path and isinstance(value, tuple):
            return tuple(
                changed(x, path[1:]) if str(n) == path[0] else x for n, x in enumerate(value)
            )
        if path:
            return evolve(value, **{path[0]: changed(getattr(value, path[0]), path[1:])})
        if isinstance(value, Decimal):
            found.append(value * pick(random, "0.5 0.8 0.9 1.1 1.25 1.5 2"))
        else:
            usual = {360: [365], 252: [250, 260, 365]}
            step = [-1, 1] if value < 12 else [-5, -1, 1, 2, 10]
            found.append(random.choice(usual.get(value) or [value + x for x in step]))
        return found[0]

    levels = m.levels(changed(m.spec, name.split(".")))
    words = [x for x in name.split(".") if not x.isdigit()]
    return Fault(levels, ["parameter"], words, Decimal(found[0]), rivals=30)


def schedule(random, m):
    return parameter(random, m, ("schedule",))


NAMEABLE = (
    *(rebased, fee, rate_spread, fixing, withholding, amount, ratio, twice, missed, misdated),
    *(wrong_close, stale_close, exchange_rate, weight, holiday, schedule, reading, parameter),
)
