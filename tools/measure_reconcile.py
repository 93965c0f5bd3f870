"""Plant seeded faults in another side's levels, and count those whose cause `reconcile` names."""

import argparse
import datetime
import statistics
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from attrs import evolve
from faults.nameable import NAMEABLE
from faults.planting import Fault, Levels, Market
from faults.unnameable import UNNAMEABLE

import indexspec as ix
from indexspec.audit.reconcile import Remedy
from indexspec.guidelines.armada_reit.inputs import Candidate, Member

# A fault is identifiable if it moves the levels, summed over the days, by this many last digits
# for each rival: another fault of its sort then has about one chance in ten of the same sum.
DIGITS_PER_RIVAL = 10
# A value is right if it is off by at most this part of the way from the true one to ours.
VALUE_WITHIN = Decimal("0.05")
# Calendar days of each example: enough for a rebalance, which Motif has only once a year.
DAYS, MOTIF_DAYS = 150, 400


class Score(NamedTuple):
    """How one fault fared."""

    index: str
    kind: str
    identifiable: bool
    outcome: str
    seconds: float


def market(index: str, folder: Path | None) -> Market:
    """A folder of your own or else the synthetic example, with dividends and a second currency."""
    spec = ix.load_spec(index)
    spec = evolve(spec, variant="gross") if hasattr(spec, "variant") else spec
    if folder:
        spec = ix.load_spec(folder / "spec.toml") if (folder / "spec.toml").exists() else spec
        data = ix.load_data(spec, folder)
        end = data.prices.dates[-1]
    else:
        with tempfile.TemporaryDirectory() as scratch:
            ix.write_example(spec, Path(scratch) / index)
            data = ix.load_data(spec, Path(scratch) / index)
        end = spec.start + datetime.timedelta(MOTIF_DAYS if index == "motif-defense" else DAYS)
        data = enriched(spec, data, end)
    return Market(spec, data, ix.run(spec, data, end=end), end)


def enriched(spec: ix.Spec, data: ix.MarketData, end: datetime.date) -> ix.MarketData:
    """Give four stocks two dividends each, and quote two others in euros."""
    random, prices, result = Random(0), data.prices, ix.run(spec, data, end=end)
    if spec.guideline == "armada-reit":  # its selections would take most of the time
        data = evolve(data, records=members(data, result))
        result = ix.run(spec, data, end=end)
    eventful = {x.id for x in data.actions if x.tag != "dividend"}
    quiet = sorted(set(result.holdings[-1].shares) & set(result.holdings[0].shares) - eventful)
    days, paid = [x.date for x in result.levels[5:-5]], []
    for id in quiet[:4] if len(data.actions) < 20 else ():
        for day in random.sample(days, 2):
            if close := prices.close(id, day):
                paid.append(ix.Dividend(date=day, id=id, amount=round(close / 150, 2)))
    data = evolve(data, actions=[*data.actions, *paid])
    rates = np.round(1.1 * np.exp(np.cumsum([random.gauss(0, 0.005) for _ in prices.dates])), 4)
    closes = prices.closes.copy()
    for id in quiet[-2:]:
        closes[:, prices.columns[id]] = np.round(closes[:, prices.columns[id]] / rates, 2)
    foreign = evolve(
        data,
        prices=evolve(prices, closes=closes, currencies=dict.fromkeys(quiet[-2:], "EUR")),
        fx=[
            ix.ExchangeRate(date=day, currency="EUR", rate=rate)
            for day, rate in zip(prices.dates, rates.tolist(), strict=True)
        ],
    )
    try:
        ix.run(spec, foreign, end=end)
    except ix.InputError:  # the guideline takes the index currency only
        return data
    return foreign


def members(data: ix.MarketData, result: ix.Result) -> list[Member]:
    """The members of each review, with the figures that it had of them."""
    rows, found = sorted(data.rows(Candidate), key=lambda x: x.date), []
    for review in result.reviews:
        latest = {x.id: x for x in rows if x.date <= review.date}
        for x in map(latest.get, review.weights):
            free_float = x.free_float or Decimal(1)
            found.append(Member(date=review.date, id=x.id, shares=x.shares, free_float=free_float))
    return found


def planted(m: Market, seed: int, kinds: Sequence[str] = ()) -> tuple[str, Fault, int]:
    """The first fault of a seed that can be calculated and shows, with its size in last digits."""
    random, own, places = Random(f"{m.spec.name} {seed}"), m.levels(), m.spec.level_places
    chosen = [x for x in (*NAMEABLE, *UNNAMEABLE) if x.__name__ in kinds]
    for _ in range(100):
        plant = random.choice(chosen or (UNNAMEABLE if seed % 5 == 4 else NAMEABLE))
        for _ in range(3):
            try:
                fault = plant(random, m)
            except (ix.IndexSpecError, LookupError, StopIteration, ValueError):
                continue  # this index has no such thing, or refuses it
            levels: Levels = {day: ix.rounded(x, places) for day, x in fault.levels.items()}
            if moved := sum(abs(x - own[day]) for day, x in levels.items() if day in own):
                return plant.__name__, fault._replace(levels=levels), int(moved.scaleb(places))
    raise SystemExit(f"no such fault shows in {m.spec.name}")


def is_right(remedy: Remedy, fault: Fault) -> bool:
    """Whether a remedy names the planted cause, and its value if both have one."""
    if remedy.kind not in fault.kinds or any(str(x) not in remedy.description for x in fault.words):
        return False
    if fault.value is None or remedy.value is None or remedy.was is None:
        return True
    return abs(remedy.value - fault.value) <= VALUE_WITHIN * abs(fault.value - remedy.was)


def scored(m: Market, seed: int, kinds: Sequence[str], verbose: bool) -> Score:
    """Wrong if any break has remedies and none of them is right; else named if one has any."""
    kind, fault, moved = planted(m, seed, kinds)
    began = time.process_time()
    found = ix.reconcile(m.spec, m.data, fault.levels, end=m.end)
    seconds = time.process_time() - began
    right = [any(is_right(x, fault) for x in at.remedies) for at in found.breaks if at.remedies]
    outcome = "unnamed" if not right else "named" if all(right) else "wrong"
    identifiable = bool(fault.kinds) and moved >= DIGITS_PER_RIVAL * fault.rivals
    mark = "identifiable" if identifiable else "faint" if fault.kinds else "unnameable"
    breaks = f"{len(found.breaks)} breaks"
    print(m.spec.name, seed, kind, mark, outcome, breaks, f"{seconds:.1f} s", flush=True)
    if verbose and (outcome == "wrong" or (identifiable and outcome == "unnamed")):
        print("Planted:", *fault.words, fault.value, f"({moved} digits)", f"\n{found}\n")
    return Score(m.spec.name, kind, identifiable, outcome, seconds)


def row(name: str, scores: list[Score]) -> str:
    """One line of the table."""
    counts = Counter((x.identifiable, x.outcome) for x in scores)
    seconds = [x.seconds for x in scores]
    cells = (
        *(name, len(scores), sum(x.identifiable for x in scores)),
        *(counts[True, "named"], counts[False, "named"], sum(x.outcome == "wrong" for x in scores)),
        *(f"{statistics.median(seconds):.1f}", f"{max(seconds):.1f}"),
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    """Print a line for each fault, then the totals by index and by kind."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--index", action="append", choices=ix.index_names())
    parser.add_argument("--data", type=Path, help="a data folder in place of the example")
    parser.add_argument("--kind", action="append", default=[], help="a function in faults/")
    parser.add_argument("--count", type=int, default=40, help="faults for each index")
    parser.add_argument("--first-seed", type=int, default=6000)
    parser.add_argument("--verbose", action="store_true", help="print the report of each miss")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    seeds = range(given.first_seed, given.first_seed + given.count)
    markets = [market(index, given.data) for index in given.index or ix.index_names()]
    scores = [scored(m, seed, given.kind, given.verbose) for seed in seeds for m in markets]
    print(
        "\n| | Faults | Identifiable | Of those named | Others named | Wrong | Median s | Most s |"
    )
    print("|---" * 8 + "|")
    for column in ("kind", "index"):
        for name in sorted({getattr(x, column) for x in scores}):
            print(row(name, [x for x in scores if getattr(x, column) == name]))
    print(row("All", scores))


if __name__ == "__main__":
    main()
