"""Mutation testing of the guidelines and the shared methods, against the golden fixtures alone.

A mutant that survives them is run on generated scenarios. If it changes a level, status, weight or
verdict there, it needs a fixture, and the command exits 1. An interrupted run resumes, if the
code and the fixtures are the same. After adding fixtures, use --open.
"""

import argparse
import gc
import multiprocessing
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from random import Random
from types import FunctionType
from typing import NamedTuple

from mutation import record
from mutation.mutants import Mutant, mutants_of
from mutation.record import RECORD, Fate
from mutation.sources import functions, modules, name_of
from mutation.trials import Suite, Trial, golden, reading_anew, unchanged

from indexspec import index_names
from indexspec.audit.generated import generate_scenario
from indexspec.guidelines.lookup import package_of


class Job(NamedTuple):
    fixtures: Suite
    generated: Suite
    functions: Sequence[FunctionType]
    settled: dict[str, Fate]
    killers: record.Killers
    stamp: str
    most_scenarios: int
    share: float


job: Job  # set before the workers fork


def fates_of(number: int) -> list[Fate]:
    """The fates of one function's mutants."""
    function, found = job.functions[number], []
    checks_input = function.__name__ == "__attrs_post_init__"
    for mutant in mutants_of(function, job.fixtures.scopes):
        if mutant.name in job.settled:
            found.append(job.settled[mutant.name])
        elif Random(f"sample {mutant.name}").random() < job.share:
            with mutant.in_place(), reading_anew() if checks_input else nullcontext():
                end, by = end_of(mutant)
            file = Path(function.__globals__["__file__"])
            place = f"{file.name}:{mutant.change.place.lineno}"
            found.append(Fate(mutant.name, mutant.change.kind, place, end, by, job.stamp))
            job.killers.add(found[-1])
    return found


def end_of(mutant: Mutant) -> tuple[str, str]:
    """What becomes of the mutant that is in place, and the trial that decides it."""
    fixtures, generated = job.fixtures, job.generated
    trials, killers = fixtures.reaching(mutant.lines), job.killers.first(mutant.name)
    trials.sort(key=lambda number: [fixtures.name(number) not in x for x in killers])
    answer, number = fixtures.first_to_object(trials)
    if answer != "same":
        return "killed" if answer == "differs" else answer, fixtures.name(number)
    trials = sorted(generated.reaching(mutant.lines))[: job.most_scenarios]
    answer, number = generated.first_to_object(trials)
    if answer == "same":
        return "survived", ""
    return "needs-fixture" if answer == "differs" else answer, generated.name(number)


def scenarios(indices: Sequence[str], count: int) -> Iterator[Trial]:
    for seed in range(count):
        for index in indices:
            scenario = generate_scenario(index, seed)
            yield unchanged(f"{index} seed {seed}", scenario.spec, scenario.data)


def indices_of(chosen: Sequence[FunctionType]) -> list[str]:
    """The indices whose fixtures can reach these functions."""
    packages = {".".join(x.__module__.split(".")[:3]) for x in chosen}
    users = {package_of(index): {index} for index in index_names()}
    users[package_of("defense")] = {"motif-defense", "defense-7-er"}
    return sorted({index for one in packages for index in users.get(one, index_names())})


def report(fates: Sequence[Fate]) -> None:
    for fate in fates:
        if fate.end == "needs-fixture":
            print(f"needs a fixture ({fate.by}): {fate.place} {fate.name}")
    counted = [fate for fate in fates if fate.end != "ill-formed"]
    groups = {
        "package": lambda fate: fate.name.partition(".")[0],
        "kind": lambda fate: fate.kind,
        "": lambda _: "all",
    }
    for heading, group_of in groups.items():
        print(f"\n{heading:18} mutants  killed  need a fixture")
        ends = Counter((group_of(fate), fate.end) for fate in counted)
        for group, count in sorted(Counter(map(group_of, counted)).items()):
            killed, needy = ends[group, "killed"], ends[group, "needs-fixture"]
            print(f"{group:18} {count:7} {killed:7} {needy:7}   {killed / count:.1%}")
    print(f"\nNot counted: {len(fates) - len(counted)} that only raise a type or name error.")
    print(f"Every mutant's fate is in {RECORD}.")


def run(processes: int, earlier: dict[str, Fate]) -> list[Fate]:
    """Do the job, and keep the record up to date in case of an interruption."""
    fates: list[Fate] = []
    gc.freeze()  # or each worker's first collection would copy all of this process's memory
    # A fresh process for each function, so that no mutant can spoil the verdict on another's.
    with multiprocessing.get_context("fork").Pool(processes, maxtasksperchild=1) as pool:
        for done, found in enumerate(pool.imap_unordered(fates_of, range(len(job.functions))), 1):
            fates += found
            if done % 20 == 0:
                record.write((earlier | {fate.name: fate for fate in fates}).values())
                print(f"{done} of {len(job.functions)} functions", file=sys.stderr)
    return sorted(fates)


def main() -> int:
    global job
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", help="such as armada_reit.day or methods.capping")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--scenarios", type=int, default=120, help="for each index")
    parser.add_argument("--most", type=int, default=25, help="scenarios for each survivor")
    parser.add_argument("--share", type=float, default=1, help="try a seeded sample, such as 0.1")
    parser.add_argument("--open", action="store_true", help="only new mutants and those in need")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    prefixes = tuple(f"{prefix}." for prefix in options.prefixes) or ("",)
    chosen = [f for x in modules() for f in functions(x) if f"{name_of(f)}.".startswith(prefixes)]
    if not chosen:
        parser.error("no function has such a name")
    files, indices = {x.__code__.co_filename for x in chosen}, indices_of(chosen)
    earlier, stamp = (
        record.read(),
        record.stamp_of(options.scenarios, options.most),
    )
    settled = {
        name: fate
        for name, fate in earlier.items()
        if fate.stamp == stamp or (options.open and fate.end != "needs-fixture")
    }
    job = Job(
        fixtures=Suite(golden(indices), files, typed=True),
        generated=Suite(scenarios(indices, options.scenarios), files),
        functions=chosen,
        settled=settled,
        killers=record.Killers(earlier.values()),
        stamp=stamp,
        most_scenarios=options.most,
        share=options.share,
    )
    fates = run(options.jobs, earlier)
    others = [x for x in earlier.values() if not f"{x.name.split(':')[0]}.".startswith(prefixes)]
    record.write(others + fates)
    report(fates)
    return any(fate.end == "needs-fixture" for fate in fates)


if __name__ == "__main__":
    sys.exit(main())
