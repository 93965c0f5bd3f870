"""Each index on real prices: the least CPU time of a run whose data is already loaded.

It uses only the public API, so it can also be run by itself under an earlier release.
"""

import datetime
import time
import warnings
from decimal import Decimal
from pathlib import Path

from measuring import in_fresh_process

# Third-party market data that may not be redistributed, kept beside the checkout.
REAL_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
RUNS = (
    ("alt-funds-vt", "funds", {}),
    ("armada-reit", "reits", {"variant": "gross"}),
    ("defense-7-er", "defense", {"start": datetime.date(2015, 4, 2), "base_level": Decimal(100)}),
    ("dillon-valuation", "large-caps", {}),
    ("motif-defense", "defense", {}),
)


def timed(index, folder, changes, runs=7):
    import indexspec

    warnings.simplefilter("ignore")
    spec, times = indexspec.load_spec(index, **changes), []
    data = indexspec.load_data(spec, REAL_DATA / folder)
    for _ in range(runs):
        began = time.process_time()
        levels = indexspec.run(spec, data).levels
        times.append(time.process_time() - began)
    return min(times), len(data.prices.ids), len(levels)


def report():
    print("Real prices, in memory")
    for index, folder, changes in RUNS:
        if (REAL_DATA / folder).is_dir():
            seconds, securities, days = in_fresh_process(timed, index, folder, changes)
            print(f"  {index:26}{seconds:7.3f} s for {securities} securities and {days} days")
        else:
            print(f"  {index:26}skipped, as the data is absent")


if __name__ == "__main__":
    report()
