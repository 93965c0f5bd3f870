"""Index levels beside vectorbt, py-beacon-kit and bt; the command line; memory; import time.

`make bench` runs this. Each job has a process of its own, and so its own peak memory. Jobs that are
compared take turns, as the speed of a shared machine changes from second to second. It exits 1 if a
goal is missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from statistics import median

import real_folders
from measuring import MEGABYTE, NOISE, fresh_process, in_fresh_process, peak_megabytes

ROUNDS, TURN = 11, 0.5  # a turn repeats its job for at least these CPU seconds
OWN = {
    "indexspec": "indexspec",
    "indexspec_with_dividends": "with 24,000 dividends",
    "indexspec_with_history": "and events, holdings read",
    "indexspec_with_a_currency": "with 5 stocks in CAD",
}
SLOW_PEERS = ("py_beacon_kit", "bt")  # they compile nothing, so one run tells
RUN = (sys.executable, "-m", "indexspec", "run", "dillon-valuation")
missed = []


@cache
def prepared(name, **size):
    import warnings

    import contenders
    import workload

    warnings.simplefilter("ignore")  # ten times the stocks is more than the guideline holds
    return getattr(contenders, name)(workload.workload(**size))


def timed(name, least=0, **size):
    """The mean CPU time of the runs that fill `least` seconds, the peak memory, and the levels."""
    run, runs, began = prepared(name, **size), 0, time.process_time()
    while not runs or time.process_time() - began < least:
        levels, runs = run(), runs + 1
    seconds = (time.process_time() - began) / runs
    return seconds, peak_megabytes(), [float(level) for level in levels]


def in_turns(jobs, rounds):
    """Each job's median time, peak memory and levels. A first round only warms up."""
    with ExitStack() as stack:
        processes = [(stack.enter_context(fresh_process()), *job) for job in jobs]
        turns = [
            [
                process.submit(timed, name, TURN, **size).result()
                for process, name, size in processes
            ]
            for _ in range(1 + rounds)
        ]
    return [(median(x[0] for x in own), *own[-1][1:]) for own in zip(*turns[1:], strict=True)]


def command(*words, runs=5):
    """The least CPU time of a command, its peak memory, and its output."""
    best = float("inf")
    for _ in range(runs):
        with tempfile.TemporaryFile("w+") as output:
            _, status, usage = os.wait4(subprocess.Popen(words, stdout=output).pid, 0)
            best = min(best, usage.ru_utime + usage.ru_stime)
            output.seek(0)
            text = output.read()
        assert status == 0, words
    return best, usage.ru_maxrss / MEGABYTE, text


def goal(text, met):
    print(f"  {'met' if met else 'MISSED'}: {text}")
    if not met:
        missed.append(text)


def gap(levels, others):
    return max(abs(one / other - 1) for one, other in zip(levels, others, strict=True))


def row(name, seconds, peak, own, remark=""):
    print(f"  {name:26}{seconds:7.3f} s {peak:6.0f} MB {seconds / own:6.1f} times as long{remark}")


def in_memory():
    print("500 stocks, 3,000 days, 48 rebalances, in memory")
    *ours, fastest = in_turns([(name, {}) for name in (*OWN, "vectorbt")], ROUNDS)
    peers = {"vectorbt": fastest} | {name: in_fresh_process(timed, name) for name in SLOW_PEERS}
    (own, _, levels), (paying, _, _), *_ = ours
    for label, (seconds, peak, _) in zip(OWN.values(), ours, strict=True):
        row(label, seconds, peak, own)
    gaps = {name: gap(levels, theirs) for name, (_, _, theirs) in peers.items()}
    for name, (seconds, peak, _) in peers.items():
        row(name.replace("_", "-"), seconds, peak, own, f"; levels within {gaps[name]:.0e}")
    goal("every level agrees within a millionth", max(gaps.values()) < 1e-6)
    best = min(seconds for seconds, _, _ in peers.values())
    goal(f"12 times as fast as the fastest peer (it is {best / own:.1f})", best >= 12 * own)
    goal(f"with dividends, 5 times as fast as it without ({best / paying:.1f})", best >= 5 * paying)
    return levels


def write_job(folder):
    import workload

    workload.write_folder(workload.workload(), Path(folder))


def write_universe(folder):
    import workload

    workload.write_universe(Path(folder))


def large_universe():
    print("The whole command, for 10,000 companies over 40 reviews")
    with tempfile.TemporaryDirectory() as folder:
        in_fresh_process(write_universe, folder)
        seconds, peak, _ = command(*RUN, folder, "--start", "2013-02-01", runs=1)
    print(f"  indexspec run {seconds:.1f} s, {peak:.0f} MB")
    goal("in under 400 MB", peak < 400)


def from_files(levels):
    print("The whole command, from a CSV of 1.5 million rows")
    with tempfile.TemporaryDirectory() as folder:
        in_fresh_process(write_job, folder)
        options = ("--start", "2013-02-01", "--base-level", "1000000")
        seconds, peak, text = command(*RUN, folder, *options)
    importing = command(sys.executable, "-c", "import bt", runs=2)[0]
    print(f"  indexspec run {seconds:.2f} s, {peak:.0f} MB; import bt {importing:.2f} s")
    printed = [float(line.split(",")[1]) for line in text.splitlines()[1:]]
    goal("the same levels as in memory", printed == levels)
    goal("quicker than importing bt, in under 300 MB", seconds < importing and peak < 300)


def import_time():
    print("Importing")
    code = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    both = [code.format(names) for names in ("indexspec", "numpy, attrs, cattrs")]
    rounds = [[command(sys.executable, "-c", x, runs=1)[2] for x in both] for _ in range(15)]
    own, base = (min(map(float, times)) for times in zip(*rounds, strict=True))
    print(f"  indexspec {own:.3f} s; numpy, attrs and cattrs {base:.3f} s; ratio {own / base:.2f}")
    goal("within twice the time of its dependencies", own <= 2 * base)


def scaling():
    print("Ten times the job")
    sizes = ({}, {"stocks": 5000}, {"days": 30_000})
    jobs = [("indexspec", {"calendar": "weekdays", **size}) for size in sizes]
    (seconds, peak, _), *larger = in_turns(jobs, ROUNDS)
    for name, (more, higher, _) in zip(("stocks", "days"), larger, strict=True):
        print(f"  {name}: time x {more / seconds:.1f}, memory x {higher / peak:.1f}")
        goal(f"linear in {name}", more <= 10 * NOISE * seconds and higher <= 10 * peak)


if __name__ == "__main__":
    from_files(in_memory())
    real_folders.report()
    large_universe()
    import_time()
    scaling()
    sys.exit(bool(missed))
