"""The whole of alt-funds-vt in plain floats, without indexspec: a data folder in, levels out.

    indexspec conform alt-funds-vt --engine "python examples/engines/alt_funds.py {}"

It reads the tables in the form that the cases have, and takes the default readings.
"""

import csv
import functools
import math
import sys
import tomllib
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise
from pathlib import Path

ORDER = (
    *("split", "par_value_conversion", "capital_reduction", "stock_dividend", "dividend"),
    *("special_dividend", "treasury_dividend", "spinoff", "stock_distribution", "rights"),
)


def table(folder, name):
    path = folder / f"{name}.csv"
    rows = csv.DictReader(path.read_text("utf-8").splitlines()) if path.exists() else ()
    return [{key: cell for key, cell in row.items() if cell} for row in rows]


@functools.cache
def rounded(text, places):
    return float(Decimal(text).quantize(Decimal(10) ** -places, ROUND_HALF_UP))


def days_between(first, last):
    return (date.fromisoformat(last) - date.fromisoformat(first)).days


def ex_nav(nav, action):
    """4.3: the previous NAV, restated so that the action alone moves nothing."""
    amount, new, held, lacking = (
        float(action.get(name, 0)) for name in ("amount", "new", "held", "disadvantage")
    )
    match action["type"]:
        case "dividend" | "special_dividend":
            return nav - amount
        case "split" | "capital_reduction":
            return nav * held / new
        case "par_value_conversion":
            return nav * float(action["new_par"]) / float(action["former_par"])
        case "stock_dividend" | "treasury_dividend":
            return (nav * held + lacking * new) / (held + new)
        case "rights":
            return min(nav, (nav * held + (amount + lacking) * new) / (held + new))
        case "spinoff" | "stock_distribution":
            return nav - amount * new / held
        case "merger":
            return nav - amount  # the fund survives, or else a decision has replaced it
        case "nav_adjustment":
            return nav * float(action["factor"])
    return nav


class Index:
    """Dates are ISO text, which sorts as they do."""

    def __init__(self, folder):
        self.spec = tomllib.loads((folder / "spec.toml").read_text("utf-8"))
        actions, decisions, prices = (table(folder, x) for x in ("actions", "decisions", "prices"))
        former = {row["other"]: row["id"] for row in actions if row["type"] == "id_change"}
        for row in (*actions, *decisions, *prices):  # a fund goes by its first id throughout
            row |= {key: former[row[key]] for key in ("id", "other") if row.get(key) in former}
        self.decisions = sorted(decisions, key=lambda row: row["date"])
        self.rates = sorted((row["date"], float(row["rate"])) for row in table(folder, "rates"))
        self.navs = {(x["date"], x["id"]): x.get("close") for x in prices}
        self.navs |= {(x["date"], x["id"]): x["price"] for x in self.decided("determined_nav")}
        self.actions = self.in_order(actions)

    def decided(self, kind):
        return [row for row in self.decisions if row["type"] == kind]

    def in_force(self, kind, day):
        return [x for x in self.decided(kind) if x["date"] <= day <= x.get("until", x["date"])]

    def in_order(self, actions):
        """A decided factor stands for all the fund's actions of its date."""
        factors = self.decided("nav_adjustment")
        replaced = {(row["date"], row["id"]) for row in factors}
        kept = [row for row in actions if (row["date"], row["id"]) not in replaced]
        ranks = {kind: rank for rank, kind in enumerate(ORDER)}
        return sorted(kept + factors, key=lambda x: (x["date"], ranks.get(x["type"], len(ORDER))))

    def funds(self, day):
        """2.2 and 4.6: the weight and the NAV's decimals of each fund."""
        funds = {
            x["id"]: (float(x["weight"]), x["nav_places"]) for x in self.spec["basket"]["funds"]
        }
        for row in self.decided("substitution"):
            if row["date"] <= day:
                funds[row["other"]] = funds.pop(row["id"])[0], int(row["nav_places"])
        return funds

    def is_calculation_day(self, day):
        """1.4, 4.5 and 5.4."""
        return (
            day >= str(self.spec["basket"]["start"])
            and date.fromisoformat(day).weekday() < 5
            and all(self.navs.get((day, id)) for id in self.funds(day))
            and not self.in_force("index_holiday", day)
            and not any(row["date"] < day for row in self.decided("termination"))
        )

    def basket_growth(self, before, day):
        """4.1: the funds return to their weights every day."""
        growth = 0
        for id, (weight, places) in self.funds(day).items():
            previous = rounded(self.navs[before, id], places)
            for action in self.actions:
                if action["id"] == id and before < action["date"] <= day:
                    previous = ex_nav(previous, action)
            growth += weight * rounded(self.navs[day, id], places) / previous
        return growth

    def volatility(self, day, growths):
        """4.1 and 4.6: the larger of two windows, unless the administrator determines it."""
        for row in self.in_force("determined_volatility", day):
            return float(row["volatility"])
        rules = self.spec["volatility"]
        return max(
            math.sqrt(rules["days_per_year"] / n * sum(math.log(x) ** 2 for x in growths[-n:]))
            for n in rules["windows"]
        )

    def exposure(self, volatilities):
        """4.1: `volatilities` ends with that of the day."""
        rules = self.spec["volatility"]
        lagged, most = volatilities[-1 - rules["lag"]], float(rules["max_exposure"])
        return min(most, float(rules["target"]) / lagged) if lagged else most

    def sofr(self, day):
        """4.1: a rate is published on the next day that has one, or else within a week."""
        dated = [(on, rate) for on, rate in self.rates if on <= day]
        is_unpublished = days_between(dated[-1][0], day) <= 7
        return dated[-2 if is_unpublished else -1][1] / 100

    def levels(self):
        """4.1: each day from the start, with its unrounded level."""
        days = sorted(filter(self.is_calculation_day, {day for day, _ in self.navs}))
        start, accrual = str(self.spec["start"]), self.spec["accrual"]
        level, growths, volatilities = float(self.spec["base_level"]), [], []
        for before, day in pairwise(days):
            growths.append(self.basket_growth(before, day))
            if day > start:
                years = days_between(before, day) / accrual["day_count_basis"]
                excess = growths[-1] - 1 - self.sofr(before) * years
                fee = float(accrual["adjustment_factor"]) * years
                level *= 1 + self.exposure(volatilities) * excess - fee
            if day >= days[days.index(start) - self.spec["volatility"]["lag"]]:
                volatilities.append(self.volatility(day, growths))
            if day >= start:
                yield day, level


if __name__ == "__main__":
    index = Index(Path(sys.argv[1]))
    print("date,level")
    for day, level in index.levels():
        print(f"{day},{level:.{index.spec['level_places']}f}")
