"""The record of each mutant's fate, which lets a run resume, and tells a later one what to try."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
RECORD = ROOT / "build" / "mutants.json"
_DECISIVE = ("src/**/*.py", "tools/mutation/*.py", "specs/*.toml", "golden/*/*.json")


class Fate(NamedTuple):
    """`end` is killed, ill-formed, survived or needs-fixture; `by` names the deciding trial.

    `stamp` stands for the code, fixtures and options on which it was decided.
    """

    name: str
    kind: str
    place: str
    end: str
    by: str = ""
    stamp: str = ""


def stamp_of(*options: object) -> str:
    digest = hashlib.sha256(repr(options).encode())
    for path in sorted(path for pattern in _DECISIVE for path in ROOT.glob(pattern)):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]


def read() -> dict[str, Fate]:
    return {x[0]: Fate(*x) for x in json.loads(RECORD.read_text())} if RECORD.exists() else {}


def write(fates: Iterable[Fate]) -> None:
    RECORD.parent.mkdir(exist_ok=True)
    draft = RECORD.with_suffix(".draft")
    draft.write_text("[\n" + ",\n".join(map(json.dumps, sorted(fates))) + "\n]\n")
    draft.replace(RECORD)


class Killers:
    """The fixtures that have ended mutants, found even after a function has moved."""

    def __init__(self, fates: Iterable[Fate]) -> None:
        self._by_key: dict[str, set[str]] = defaultdict(set)
        for fate in fates:
            self.add(fate)

    def add(self, fate: Fate) -> None:
        for key in _keys(fate.name):
            self._by_key[key].add(fate.by)

    def first(self, mutant: str) -> list[set[str]]:
        """The killers of this mutant, of the same change anywhere, and of its function's others."""
        return [self._by_key[key] for key in _keys(mutant)]


def _keys(mutant: str) -> tuple[str, ...]:
    function, _, change = mutant.partition(": ")
    return mutant, change, function.rpartition(".")[2].lstrip("_")
