"""Writing a run's output folder."""

import json
from os import PathLike
from pathlib import Path

from indexspec.files.output import csv_table, write_folder
from indexspec.files.results import event_table, holdings_table, level_table, manifest
from indexspec.model.data import MarketData
from indexspec.model.results import Result
from indexspec.model.spec import Spec


def write_result(spec: Spec, data: MarketData, result: Result, folder: str | PathLike[str]) -> None:
    """Write `levels.csv`, `holdings.csv`, `events.csv` and, last, `manifest.json`."""
    files = {
        "levels.csv": csv_table(*level_table(result.levels, layers=True)),
        "holdings.csv": csv_table(*holdings_table(result.holdings)),
        "events.csv": csv_table(*event_table(result.events)),
        "manifest.json": json.dumps(manifest(spec, data, result), indent=2) + "\n",
    }
    write_folder(Path(folder), files, seal="manifest.json")
