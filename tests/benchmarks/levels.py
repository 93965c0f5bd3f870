"""Index levels beside vectorbt, py-beacon-kit and bt; the command line; memory; import time.

`make bench` runs this. Each job has a fresh process, so its peak memory is its own. A time is the
least CPU time of several runs, which leaves out vectorbt's compilation. It exits 1 if a goal is
missed.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import real_folders
from measuring import MEGABYTE, NOISE, in_fresh_process, peak_megabytes

# The fastest peer sets the goals, so it has as many runs as we do. The others compile nothing.
RUNS = 7
PEERS = {"vectorbt": 1 + RUNS, "py_beacon_kit": 2, "bt": 1}
RUN = (sys.executable, "-m", "indexspec", "run", "dillon-valuation")
missed = []


def timed(name, runs, **size):
    import warnings

    import contenders
    import workload

    warnings.simplefilter("ignore")  # ten times the stocks is more than the guideline holds
    run, best = getattr(contenders, name)(workload.workload(**size)), float("inf")
    for _ in range(runs):
        began = time.process_time()
        levels = run()
        best = min(best, time.process_time() - began)
    peak = peak_megabytes()
    return best, peak, [float(level) for level in levels]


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
    own, peak, levels = in_fresh_process(timed, "indexspec", RUNS)
    row("indexspec", own, peak, own)
    paying, peak, _ = in_fresh_process(timed, "indexspec_with_dividends", RUNS)
    row("with 24,000 dividends", paying, peak, own)
    reading, peak, _ = in_fresh_process(timed, "indexspec_with_history", RUNS)
    row("and events, holdings read", reading, peak, own)
    foreign, peak, _ = in_fresh_process(timed, "indexspec_with_a_currency", 3)
    row("with 5 stocks in CAD", foreign, peak, own)
    times, gaps = [], []
    for peer, runs in PEERS.items():
        seconds, peak, theirs = in_fresh_process(timed, peer, runs)
        times.append(seconds)
        gaps.append(gap(levels, theirs))
        row(peer.replace("_", "-"), seconds, peak, own, f"; levels within {gaps[-1]:.0e}")
    goal("every level agrees within a millionth", max(gaps) < 1e-6)
    ahead, ahead_paying = min(times) / own, min(times) / paying
    goal(f"12 times as fast as the fastest peer (it is {ahead:.1f})", ahead >= 12)
    goal(f"with dividends, 5 times as fast as it without ({ahead_paying:.1f})", ahead_paying >= 5)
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


def first_run(**size):
    """A repeated small job reuses its memory, as a large one cannot; so time each only once."""
    timed("indexspec", 1, calendar="weekdays", stocks=5, days=100)
    return timed("indexspec", 1, calendar="weekdays", **size)[:2]


def scaling():
    print("Ten times the job")
    sizes = ({}, {"stocks": 5000}, {"days": 30_000})
    rounds = [[in_fresh_process(first_run, **size) for size in sizes] for _ in range(5)]
    (seconds, peak), *larger = map(min, zip(*rounds, strict=True))
    for name, (more, higher) in zip(("stocks", "days"), larger, strict=True):
        print(f"  {name}: time x {more / seconds:.1f}, memory x {higher / peak:.1f}")
        goal(f"linear in {name}", more <= 10 * NOISE * seconds and higher <= 10 * peak)


if __name__ == "__main__":
    from_files(in_memory())
    real_folders.report()
    large_universe()
    import_time()
    scaling()
    sys.exit(bool(missed))
