"""Record an index's results before a change, and compare them afterwards.

A recording covers the example, generated scenarios and any real folders. It holds the files of the
first two, so later changes to the example or the generator do not spoil it.
"""

import argparse
import collections
import datetime
import gzip
import json
import sys
import tempfile
import warnings
from decimal import Context, Decimal
from pathlib import Path

import indexspec
from indexspec.audit.generated import generate_scenario
from indexspec.audit.generated.folder import spec_text
from indexspec.files.folder import data_from_texts
from indexspec.files.output import write_folder

# Third-party market data that may not be redistributed, kept beside the checkout.
REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
REAL_RUNS = {
    "alt-funds-vt": [("funds", {})],
    "armada-reit": [("reits", {"variant": "price"}), ("reits", {"variant": "gross"})],
    "defense-7-er": [("defense", {"start": datetime.date(2015, 4, 2), "base_level": Decimal(100)})],
    "dillon-valuation": [("large-caps", {})],
    "motif-defense": [("defense", {})],
}
# The order of a sum can change the last of 50 digits, and that is no change of result.
DIGITS = Context(prec=25)


def inputs(index, seeds, real_data):
    """Each case has a name and its files. A real folder is named, not copied."""
    spec = indexspec.load_spec(index)
    with tempfile.TemporaryDirectory() as folder:
        indexspec.write_example(spec, folder)
        paths = (path for path in Path(folder).rglob("*") if path.is_file())
        files = {path.relative_to(folder).as_posix(): path.read_text() for path in paths}
    yield {"name": "example", "files": {"spec.toml": spec_text(spec), **files}}
    for number, (name, changes) in enumerate(REAL_RUNS[index] if real_data.is_dir() else (), 1):
        files = {"spec.toml": spec_text(indexspec.load_spec(index, **changes))}
        yield {"name": f"real-{number}", "files": files, "folder": str(real_data.resolve() / name)}
    for seed in seeds:
        yield {"name": f"seed-{seed}", "files": generate_scenario(index, seed).files()}


def results(case, scratch):
    """Each part of a case's result, as lines of text."""
    (scratch / "spec.toml").write_text(case["files"]["spec.toml"])
    try:
        spec = indexspec.load_spec(scratch / "spec.toml")
        if "folder" in case:
            data = indexspec.load_data(spec, case["folder"])
        else:
            data = data_from_texts(spec, case["files"])
        result = indexspec.run(spec, data)
    except indexspec.IndexSpecError as error:
        return {"error": [type(error).__name__], "wording": [str(error)]}
    events = result.events
    verdicts = [(review.date, one) for review in result.reviews for one in review.verdicts]
    parts = {
        "levels": [(x.date, x.value, x.backtested, x.layers) for x in result.levels],
        "statuses": [(x.date, x.status) for x in result.levels],
        "holdings": [
            (x.date, id, x.shares[id], x.prices[id])
            for x in result.holdings
            for id in sorted(x.shares)
        ],
        "events": [(x.date, x.id, x.kind, x.clause, x.quantity, x.before, x.after) for x in events],
        "verdicts": [(day, x.id, x.selected, x.weight, x.clause, x.figures) for day, x in verdicts],
        "warnings": [(x.date, x.code, x.id, x.source) for x in result.warnings],
        "wording": [
            *((x.date, x.id, x.detail, x.source) for x in events if x.detail or x.source),
            *((day, x.id, x.reason) for day, x in verdicts),
            *((x.date, x.message) for x in result.warnings),
        ],
    }
    return {name: [" ".join(map(text, row)) for row in rows] for name, rows in parts.items()}


def text(value):
    if isinstance(value, Decimal):
        return f"{DIGITS.normalize(value):f}"
    if hasattr(value, "items"):
        return ",".join(f"{name}={text(item)}" for name, item in sorted(value.items()))
    return str(value)


def save(given, scratch):
    seeds = range(given.first_seed, given.first_seed + given.count)
    lines = [
        json.dumps({"format": 1, **case, "results": results(case, scratch)}) + "\n"
        for case in inputs(given.index, seeds, given.real_data)
    ]
    given.file.write_bytes(gzip.compress("".join(lines).encode(), 1))
    real = "" if given.real_data.is_dir() else f"; there are no real folders in {given.real_data}"
    print(f"{len(lines)} cases recorded{real}")
    return 0


def compare(given, scratch):
    changed, total = collections.defaultdict(list), 0
    with gzip.open(given.file, "rt") as lines:
        for case in map(json.loads, lines):
            total += 1
            before, now = case["results"], results(case, scratch)
            parts = ["error"] if before.get("error") != now.get("error") else before
            for part in (part for part in parts if before.get(part) != now.get(part)):
                changed[part].append(case["name"])
                if len(changed[part]) <= given.show:
                    shown = "wording" if part == "error" else part
                    one, other = (x[shown] if part in x else ["levels"] for x in (before, now))
                    print(f"{case['name']}, {part}: {difference(one, other)}")
                    write_folder(given.out / case["name"], case["files"])
    for part, names in changed.items():
        print(f"{part}: {len(names)} of {total} cases differ:", *names[:12])
    print(
        f"The cases shown are in {given.out}" if changed else f"All {total} cases are as recorded"
    )
    return bool(changed)


def difference(before, now):
    gone, new = (
        list(collections.Counter(a) - collections.Counter(b))
        for a, b in ((before, now), (now, before))
    )
    lines = [f"\n  - {line}" for line in gone[:2]] + [f"\n  + {line}" for line in new[:2]]
    return "".join(lines) or "the same, in another order"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    saving = commands.add_parser("save", help="record the results")
    saving.add_argument("index", choices=REAL_RUNS)
    saving.add_argument("file", type=Path)
    saving.add_argument("--count", type=int, default=600, help="scenarios (%(default)s)")
    saving.add_argument("--first-seed", type=int, default=0)
    saving.add_argument("--real-data", type=Path, default=REAL_DATA, help="has the real folders")
    saving.set_defaults(command=save)
    comparing = commands.add_parser("compare", help="run the recorded cases again")
    comparing.add_argument("file", type=Path)
    comparing.add_argument("--show", type=int, default=3, help="differences to show of each part")
    comparing.add_argument("--out", type=Path, default=Path("build/record"), help="for their files")
    comparing.set_defaults(command=compare)
    given = parser.parse_args()
    warnings.simplefilter("ignore", indexspec.IndexSpecWarning)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return given.command(given, Path(scratch))
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
