"""What both benchmarks measure with."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

NOISE = 1.15  # how far repeated runs differ on a busy machine
MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3  # in the unit of ru_maxrss


def peak_megabytes(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss / MEGABYTE


def fresh_process():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def in_fresh_process(job, *arguments, **options):
    with fresh_process() as process:
        return process.submit(job, *arguments, **options).result()
