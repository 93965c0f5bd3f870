"""Mutation testing of the guidelines and the shared methods, against the golden fixtures alone.

A mutant that survives them is run on generated scenarios. If it changes a level, status, weight or
verdict there, it needs a fixture, and the command exits 1.
"""

import argparse
import json
import multiprocessing
import os
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from types import FunctionType
from typing import NamedTuple

from mutation.mutants import Mutant, mutants_of
from mutation.sources import functions, modules, name_of
from mutation.trials import Suite, Trial, golden, unchanged

from indexspec import index_names
from indexspec.audit.generated import generate_scenario
from indexspec.guidelines.lookup import package_of

RECORD = Path(__file__).parents[1] / "build" / "mutants.json"


class Fate(NamedTuple):
    """`end` is killed, ill-formed, survived or needs-fixture; `by` names the deciding trial."""

    name: str
    kind: str
    place: str
    end: str
    by: str = ""


class Job(NamedTuple):
    fixtures: Suite
    generated: Suite
    functions: Sequence[FunctionType]
    earlier: dict[str, Fate]
    only_open: bool
    most_scenarios: int
    share: float


job: Job  # set before the workers fork


def fates_of(number: int) -> list[Fate]:
    """The fates of one function's mutants. A fixture that has killed one is tried first."""
    killers: list[int] = []
    found = []
    for mutant in mutants_of(job.functions[number], job.fixtures.scopes):
        if Random(f"sample {mutant.name}").random() >= job.share:
            continue
        earlier = job.earlier.get(mutant.name)
        if job.only_open and earlier and earlier.end != "needs-fixture":
            found.append(earlier)
        else:
            with mutant.in_place():
                found.append(fate_of(mutant, killers, earlier.by if earlier else ""))
    return found


def fate_of(mutant: Mutant, killers: list[int], last_time: str) -> Fate:
    fixtures, generated = job.fixtures, job.generated
    file = Path(mutant.function.__globals__["__file__"])
    fate = Fate(mutant.name, mutant.change.kind, f"{file.name}:{mutant.change.place.lineno}", "")
    trials = fixtures.reaching(mutant.lines)
    trials.sort(key=lambda n: (fixtures.name(n) != last_time, n not in killers))
    answer, number = fixtures.first_to_object(trials)
    if answer != "same":
        killers.append(number)
        end = "killed" if answer == "differs" else answer
        return fate._replace(end=end, by=fixtures.name(number))
    trials = generated.reaching(mutant.lines)
    trials = Random(mutant.name).sample(sorted(trials), min(len(trials), job.most_scenarios))
    answer, number = generated.first_to_object(trials)
    if answer == "same":
        return fate._replace(end="survived")
    end = "needs-fixture" if answer == "differs" else answer
    return fate._replace(end=end, by=generated.name(number))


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
    earlier = {x[0]: Fate(*x) for x in json.loads(RECORD.read_text())} if RECORD.exists() else {}
    fixtures = Suite(golden(indices), files, typed=True)
    generated = Suite(scenarios(indices, options.scenarios), files)
    job = Job(fixtures, generated, chosen, earlier, options.open, options.most, options.share)
    fates: list[Fate] = []
    # A fresh process for each function, so that no mutant can spoil the verdict on another's.
    with multiprocessing.get_context("fork").Pool(options.jobs, maxtasksperchild=1) as pool:
        for done, found in enumerate(pool.imap(fates_of, range(len(chosen))), 1):
            fates += found
            if done % 25 == 0:
                print(f"{done} of {len(chosen)} functions", file=sys.stderr)
    kept = [x for x in earlier.values() if not f"{x.name.partition(':')[0]}.".startswith(prefixes)]
    RECORD.parent.mkdir(exist_ok=True)
    RECORD.write_text("[\n" + ",\n".join(map(json.dumps, kept + fates)) + "\n]\n")
    report(fates)
    return any(fate.end == "needs-fixture" for fate in fates)


if __name__ == "__main__":
    sys.exit(main())
