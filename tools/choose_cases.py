"""Choose the cases of `indexspec conform` anew, and write them to specs/cases/."""

import argparse
import json
import lzma
import warnings
from collections import defaultdict
from itertools import chain, count
from pathlib import Path

from cases.choosing import Choice
from cases.footprints import Tracer, footprints
from cases.planted import planted_cases
from cases.pool import candidates, from_fixtures, generated, wide
from cases.trying import Bench

from indexspec import Case, index_names, load_cases, load_register, load_spec
from indexspec.model.codec import FORMAT, to_plain

FOLDER = Path(__file__).parents[1] / "specs" / "cases"
_MUTANTS_OF_A_FUNCTION = 6


class Shipment:
    """The files of an index: a list of its cases, their tables, and the footprints of faults."""

    def __init__(self, index: str) -> None:
        self.index, self.entries, self.tables = index, {}, {}

    def keep(self) -> None:
        """Take the cases that are shipped now."""
        self.entries = {x["name"]: x for x in json.loads(self._path(".json").read_text())["cases"]}
        self.tables = json.loads(lzma.decompress(self._path(".xz").read_bytes()))

    def add(self, case: Case, clauses: list[str], name: str = "") -> None:
        """Under a name that is given, it takes the place of any case of that name."""
        numbered = (f"{clauses[0] if clauses else 'mixed'}_{n}" for n in count(1 + bool(clauses)))
        name = name or next(x for x in chain(clauses[:1], numbered) if x not in self.tables)
        built_in = to_plain(load_spec(self.index))
        spec = {key: x for key, x in to_plain(case.spec).items() if x != built_in[key]}
        self.entries[name] = {"name": name, "clauses": clauses, "origin": case.name, "spec": spec}
        self.tables[name] = dict(case.tables)

    def save(self) -> None:
        cases = ",\n".join(map(json.dumps, self.entries.values()))
        self._path(".json").write_text(f'{{"format": {FORMAT},\n"cases": [\n{cases}\n]}}\n')
        self._path(".xz").write_bytes(lzma.compress(json.dumps(self.tables).encode()))

    def save_footprints(self) -> None:
        """Each is stored under the clauses that its function cites."""
        tracer, found = Tracer(self.index, load_cases(self.index)), defaultdict(list)
        for ids, outcome in footprints(tracer, _MUTANTS_OF_A_FUNCTION):
            known = found[" ".join(map(short, ids))]
            known += [x for x in [to_plain(outcome.failed)] if x and x not in known]
        self._path(".footprints.xz").write_bytes(lzma.compress(json.dumps(found).encode()))

    def _path(self, suffix: str) -> Path:
        return FOLDER / f"{self.index}{suffix}"


def short(clause: str) -> str:
    return clause.partition("/")[2]


def choose(shipment: Shipment, scenarios: int) -> None:
    index = shipment.index
    pool = chain(from_fixtures(index), wide(index, 0), generated(index, range(scenarios)))
    choice = Choice(index, bench := Bench(index, candidates(pool)))
    choice.for_clauses()
    choice.for_readings()
    choice.for_lines()
    for number, ids in choice.cases:
        shipment.add(bench.pool[number].case, [*map(short, ids)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indices", nargs="*", default=index_names())
    parser.add_argument("--scenarios", type=int, default=30, help="generated for the pool")
    parser.add_argument("--keep", action="store_true", help="only add planted faults and edges")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for index in options.indices:
        shipment = Shipment(index)
        if options.keep:
            shipment.keep()
        else:
            choose(shipment, options.scenarios)
        for name, case in planted_cases(index, set(shipment.tables) if options.keep else set()):
            shipment.add(case, [name.partition("_")[0]], name)
        shipment.save()
        shipment.save_footprints()
        rules = (short(x.id) for x in load_register(index).clauses if x.kind != "informational")
        lacking = (id for id in rules if id not in shipment.tables)
        print(f"{index}: {len(shipment.entries)} cases, and none for", *lacking)


if __name__ == "__main__":
    main()
