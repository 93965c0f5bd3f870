"""Put generated scenarios through the invariants, and save each kind of failure, shrunk."""

import argparse
import collections
import gc
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from indexspec import IndexSpecError
from indexspec.audit.generated import INVARIANTS, generate_scenario, shrink_violation
from indexspec.audit.generated.invariants import Trial, check_scenario, violations
from indexspec.audit.generated.settings import SETTINGS

# This share of the seeds runs under the built-in specs, whose folders take longer.
BUILT_IN_EVERY = 25
# Every scenario is held to `ends`, `flat` and `departed`, and by its seed to a group of these.
TURNS = (
    ("resumed",),
    ("split", "known"),
    ("renamed", "restarted"),
    ("reordered",),
    ("resumed",),
    ("requoted", "known"),
    ("split", "restarted"),
    ("traced",),
)


class Report(NamedTuple):
    index: str
    seed: int
    gave_levels: bool
    broken: list[str]


def scenario_of(index, seed):
    return generate_scenario(index, seed, built_in=seed % BUILT_IN_EVERY == BUILT_IN_EVERY - 1)


def collect_seldom():
    """At its default pace the garbage collector takes a twentieth of the time."""
    gc.freeze()
    gc.set_threshold(100_000)


def tried(task):
    index, seed, invariants = task
    invariants = invariants or ("flat", "departed", *TURNS[seed % len(TURNS)])
    trial = Trial(scenario_of(index, seed), None)
    broken = [one.invariant for one in violations(trial, dict.fromkeys(("ends", *invariants)))]
    gave_levels = "ends" not in broken and not isinstance(trial.ending, IndexSpecError)
    return Report(index, seed, gave_levels, broken)


def shrunk(task):
    index, seed, invariant, out = task
    violation = shrink_violation(check_scenario(scenario_of(index, seed), [invariant])[0])
    folder = out / f"{index}-{invariant}-{seed}"
    violation.write(folder)
    tables = violation.scenario.folder.tables
    rows = (row for name in ("actions", "disruptions", "decisions") for row in tables.get(name, ()))
    lines = (" ".join(f"{k}={v}" for k, v in row.items() if k != "reason") for row in rows)
    return "\n    ".join((str(violation), *lines, f"saved in {folder}"))


def with_progress(reports, total):
    began, failed = time.monotonic(), 0
    for done, report in enumerate(reports, 1):
        if report.broken:
            failed += 1
            print(f"{report.index}, seed {report.seed}:", *report.broken, file=sys.stderr)
        if done % max(total // 20, 100) == 0:
            seconds = time.monotonic() - began
            print(f"{done} of {total}, {failed} failed, {seconds:.0f} s", file=sys.stderr)
        yield report


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--index", action="append", choices=SETTINGS, help="may be repeated; default: all")
    add(
        "--invariant", action="append", choices=INVARIANTS, help="may be repeated; default: in turn"
    )
    add("--thorough", action="store_true", help="hold each scenario to every invariant")
    add("--count", type=int, default=4000, help="scenarios for each index (%(default)s)")
    add("--first-seed", type=int, default=0)
    add("--jobs", type=int, default=os.cpu_count(), help="processes (one for each core)")
    add("--shrink", type=int, default=3, help="failures of each group to shrink (%(default)s)")
    add("--out", type=Path, default=Path("build/stress"), help="where they go (%(default)s)")
    given = parser.parse_args()
    if min(given.count, given.jobs) < 1:
        parser.error("--count and --jobs must be 1 or more")
    return given


def main():
    given = options()
    indices = given.index or list(SETTINGS)
    invariants = INVARIANTS if given.thorough else given.invariant
    seeds = range(given.first_seed, given.first_seed + given.count)
    tasks = [(index, seed, invariants) for seed in seeds for index in indices]
    with ProcessPoolExecutor(given.jobs, initializer=collect_seldom) as pool:
        reports = list(with_progress(pool.map(tried, tasks, chunksize=20), len(tasks)))
        for index in indices:
            own = [report for report in reports if report.index == index]
            share = sum(report.gave_levels for report in own) / len(own)
            failed = sum(bool(report.broken) for report in own)
            print(f"{index}: {len(own)} scenarios, {share:.1%} end in levels, {failed} failed")
        groups = collections.defaultdict(list)
        for report in reports:
            for invariant in report.broken:
                groups[report.index, invariant].append(report.seed)
        for (index, invariant), failed in sorted(groups.items()):
            print(f"\n{index}, {invariant}: {len(failed)} failed; seeds", *failed[:20], flush=True)
            first = [(index, seed, invariant, given.out) for seed in failed[: given.shrink]]
            for text in pool.map(shrunk, first):
                print(f"  {text}", flush=True)
    return bool(groups)


if __name__ == "__main__":
    sys.exit(main())
