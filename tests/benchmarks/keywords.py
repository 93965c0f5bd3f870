"""Keyword counts beside bm25s, and at ten times the filings.

Run `python tests/benchmarks/keywords.py` where bm25s and PyStemmer are installed. Times are CPU
times. Each job runs in a fresh process, so that its peak memory is its own.
"""

import datetime
import os
import random
import resource
import sys
import tempfile
import time
from pathlib import Path

from measuring import NOISE, in_fresh_process, peak_megabytes

from indexspec.files.filings import count_filings
from indexspec.methods.text import STOP_WORDS, keyword_counts, words
from indexspec.model.records import Filing

REAL_FILINGS = Path(__file__).resolve().parents[3] / "shared/data/filings/docs"
KEYWORDS = (  # noqa: SIM905
    "Aircraft,Unmanned Aerial Vehicle,Ground Systems,Combat Vehicle,Tactical Vehicle,"
    "Missile Defense,Missiles,Munitions,Mission Support,Shipbuilding,Maritime Systems,Submarine,"
    "Aircraft Carrier,Space Based Systems,Launch Vehicle,Satellite,Cyberdefense,Intelligence,C4ISR,"
    "Department of Defense,Cybersecurity,Cyberattacks and Security Vulnerabilities,Cyberthreats,"
    "Cyberattacks,RDT&E"
).split(",")
SINGLE_WORDS = [keyword for keyword in KEYWORDS if keyword.isalnum()]
COPIES = 10  # of each text, so that bm25s spreads the cost of stemming its vocabulary
FILINGS = 200


def synthetic_texts():
    chance = random.Random(1)
    made_up = ["".join(chance.choices("etaoinshrdlucm", k=7)) for _ in range(5000)]
    vocabulary = made_up + sorted(STOP_WORDS) * 50 + KEYWORDS + ["1,000.50", "firm\u2019s"] * 20
    return [" ".join(chance.choices(vocabulary, k=70_000)) for _ in range(7)]


def plain_texts():
    paths = [path for path in sorted(REAL_FILINGS.glob("*.txt")) if ".full" not in path.name]
    return [path.read_text("utf-8") for path in paths] or synthetic_texts()


def peer_tokens(texts):
    import bm25s
    import Stemmer

    stemmer = Stemmer.Stemmer("porter")
    return bm25s.tokenize(texts, stopwords="en", stemmer=stemmer, show_progress=False), stemmer


def run_peer(texts):
    import bm25s

    bm25s.BM25(k1=1.2, b=0).index(peer_tokens(texts)[0], show_progress=False)


def run_indexspec(texts):
    for text in texts:
        keyword_counts(text, KEYWORDS)


def best_of_three(run):
    texts = plain_texts() * COPIES
    seconds = []
    for _ in range(3):
        start = time.process_time()
        run(texts)
        seconds.append(time.process_time() - start)
    return sum(len(text.encode()) for text in texts) / 1e6 / min(seconds), peak_megabytes()


def disagreements():
    """bm25s breaks "aircraft.The" in two and UAX #29 does not, so both get such words broken."""
    apart = str.maketrans(".:'\u2019", "    ")
    texts = [" ".join(words(text.translate(apart))) for text in plain_texts()]
    (ids, vocabulary), stemmer = peer_tokens(texts)
    return [
        (keyword, ours, theirs)
        for text, tokens in zip(texts, ids, strict=True)
        for keyword, ours in keyword_counts(text, SINGLE_WORDS).items()
        if ours != (theirs := tokens.count(vocabulary.get(stemmer.stemWord(keyword.lower()))))
    ]


def count_folder(folder, size):
    rows = [Filing(id="A", form="10-K", filed=datetime.date.min, file=str(n)) for n in range(size)]
    before = os.times()
    filings, _ = count_filings(folder, rows, KEYWORDS)
    after = os.times()
    assert not any(filing.problem for filing in filings)
    peak = max(peak_megabytes(), peak_megabytes(resource.RUSAGE_CHILDREN))
    return sum(after[:4]) - sum(before[:4]), after.elapsed - before.elapsed, peak


def compare_with_peer():
    ours, theirs = (in_fresh_process(best_of_three, run) for run in (run_indexspec, run_peer))
    for name, (speed, peak) in {"indexspec": ours, "bm25s": theirs}.items():
        print(f"{name:10} {speed:6.1f} MB/s {peak:6.0f} MB peak")
    differing = in_fresh_process(disagreements)
    print(f"ratio {ours[0] / theirs[0]:.1f}; single-word counts that differ: {differing or 'none'}")
    return {"twice as fast as bm25s": ours[0] >= 2 * theirs[0], "same counts": not differing}


def compare_sizes():
    texts = plain_texts()
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number in range(10 * FILINGS):
            if number < len(texts):
                (folder / str(number)).write_text(texts[number], "utf-8")
            else:
                (folder / str(number)).hardlink_to(folder / str(number % len(texts)))
        for size in (FILINGS, 10 * FILINGS):
            cpu, elapsed, peak = in_fresh_process(count_folder, folder, size)
            print(f"{size:5} filings {cpu:6.1f} s CPU {elapsed:6.1f} s elapsed {peak:5.0f} MB peak")
            results.append((cpu, peak))
    cpu, peak = (large / small for small, large in zip(*results, strict=True))
    print(f"ten times the filings: {cpu:.1f} times the time, {peak:.2f} times the memory")
    return {"time in proportion": cpu <= 10 * NOISE, "flat memory": peak <= NOISE}


def main():
    print("Keyword counts in", "real filings" if REAL_FILINGS.is_dir() else "synthetic text")
    missed = [goal for goal, met in (compare_with_peer() | compare_sizes()).items() if not met]
    if missed:
        sys.exit(f"Missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
