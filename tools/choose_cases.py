"""Choose the cases of `indexspec conform` anew, and write them to specs/cases/."""

import argparse
import json
import lzma
import warnings
from itertools import chain, count
from pathlib import Path

from cases.choosing import Choice
from cases.planted import planted_cases
from cases.pool import candidates, from_fixtures, generated, wide
from cases.trying import Bench

from indexspec import Case, index_names, load_register, load_spec
from indexspec.model.codec import FORMAT, to_plain

FOLDER = Path(__file__).parents[1] / "specs" / "cases"


class Shipment:
    """The two files of an index: a list of its cases with the footprints, and their tables."""

    def __init__(self, index: str, keep: bool) -> None:
        self.index, self.files = index, (FOLDER / f"{index}.json", FOLDER / f"{index}.xz")
        listing = json.loads(self.files[0].read_text()) if keep else {"cases": [], "footprints": {}}
        self.entries, self.footprints = listing["cases"], listing["footprints"]
        self.tables = json.loads(lzma.decompress(self.files[1].read_bytes())) if keep else {}

    def add(self, case: Case, clauses: list[str], name: str = "") -> str:
        """Add a candidate, and return its new name."""
        numbered = (f"{clauses[0] if clauses else 'mixed'}_{n}" for n in count(1 + bool(clauses)))
        name = name or next(x for x in chain(clauses[:1], numbered) if x not in self.tables)
        built_in = to_plain(load_spec(self.index))
        spec = {key: x for key, x in to_plain(case.spec).items() if x != built_in[key]}
        self.entries.append({"name": name, "clauses": clauses, "origin": case.name, "spec": spec})
        self.tables[name] = dict(case.tables)
        return name

    def save(self) -> None:
        cases = ",\n".join(map(json.dumps, self.entries))
        self.files[0].write_text(
            f'{{"format": {FORMAT},\n"cases": [\n{cases}\n],\n'
            f'"footprints": {json.dumps(self.footprints, indent=0)}}}\n'
        )
        self.files[1].write_bytes(lzma.compress(json.dumps(self.tables).encode()))


def short(clause: str) -> str:
    return clause.partition("/")[2]


def choose(shipment: Shipment, scenarios: int) -> None:
    index = shipment.index
    pool = chain(from_fixtures(index), wide(index, 0), generated(index, range(scenarios)))
    choice = Choice(index, bench := Bench(index, candidates(pool)))
    choice.for_clauses()
    choice.for_readings()
    choice.for_lines()
    names = [shipment.add(bench.pool[n].case, [*map(short, ids)]) for n, ids in choice.cases]
    shipment.footprints = {short(id): found for id, found in choice.footprints(names).items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("indices", nargs="*", default=index_names())
    parser.add_argument("--scenarios", type=int, default=30, help="generated for the pool")
    parser.add_argument("--keep", action="store_true", help="only add the cases of planted faults")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for index in options.indices:
        shipment = Shipment(index, options.keep)
        if not options.keep:
            choose(shipment, options.scenarios)
        for name, case in planted_cases(index, shipment.tables):
            id = name.partition("_")[0]
            shipment.footprints.setdefault(id, [name])
            shipment.add(case, [id], name)
        shipment.save()
        rules = (short(x.id) for x in load_register(index).clauses if x.kind != "informational")
        lacking = (id for id in rules if id not in shipment.footprints)
        print(f"{index}: {len(shipment.entries)} cases, and none for", *lacking)


if __name__ == "__main__":
    main()
