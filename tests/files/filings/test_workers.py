import subprocess
import sys

import pytest

from indexspec.files.filings import corpus, count_filings, workers

KEYWORDS = ["aircraft", "café"]


@pytest.fixture
def rows(tmp_path, row):
    for number in range(150):
        (tmp_path / f"é{number}").write_text("aircraft café " * number, "utf-8")
    return [row(f"é{number}") for number in range(150)]


@pytest.fixture
def started(monkeypatch):
    """Treat any job as large and the machine as having two cores; list the processes started."""
    processes = []

    class Listed(subprocess.Popen):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            processes.append(self)

    monkeypatch.setattr(subprocess, "Popen", Listed)
    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    monkeypatch.setattr(corpus, "_BYTES_PER_WORKER", 1)
    return processes


def assert_all_counted(filings):
    assert "empty" in filings[0].problem
    assert [f.counts for f in filings[1:]] == [dict.fromkeys(KEYWORDS, n) for n in range(1, 150)]


def test_workers_count_as_one_process_does_and_then_end(tmp_path, rows, started, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(workers, "of_file", None)  # so that nothing is counted in this process
        parallel = count_filings(tmp_path, rows, KEYWORDS)
    assert_all_counted(parallel[0])
    assert [process.returncode is not None for process in started] == [True, True]
    monkeypatch.setattr(corpus, "_BYTES_PER_WORKER", 2**25)
    assert count_filings(tmp_path, rows, KEYWORDS) == parallel
    assert len(started) == 2  # a small job starts none


def test_an_interruption_leaves_no_worker_behind(tmp_path, rows, started):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count_filings(tmp_path, rows, KEYWORDS, progress=interrupt)
    assert started
    assert all(process.returncode is not None for process in started)


def test_a_worker_that_dies_costs_one_filing_and_is_replaced(tmp_path, rows, started):
    worker = workers._Worker(tmp_path, KEYWORDS)
    assert worker.count("é1").tokens == 2
    started[0].kill()
    started[0].wait()
    assert "process that read it ended" in worker.count("é2").problem
    assert worker.count("é3").tokens == 6
    worker.stop()


def test_the_work_stays_in_process_if_no_worker_starts(tmp_path, rows, started, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    assert_all_counted(count_filings(tmp_path, rows, KEYWORDS)[0])


def test_a_host_program_that_is_not_python_is_never_started(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/usr/bin/uwsgi")
    assert workers.usable_cores() == 1


SCRIPT = """
import datetime, multiprocessing, pathlib
from indexspec.files.filings import corpus, count_filings, workers
from indexspec.model.records import Filing

corpus._BYTES_PER_WORKER, workers.usable_cores, workers.of_file = 1, lambda: 2, None

def count():
    rows = [Filing(id="A", form="10-K", filed=datetime.date.min, file=f"é{n}") for n in (2, 3)]
    print([filing.tokens for filing in count_filings(pathlib.Path(), rows, ["jet"])[0]])
"""
UNGUARDED = """
multiprocessing.set_start_method("spawn")
count()
"""
DAEMONIC = """
if __name__ == "__main__":
    child = multiprocessing.get_context("spawn").Process(target=count, daemon=True)
    child.start()
    child.join()
"""


@pytest.mark.parametrize("ending", [UNGUARDED, DAEMONIC], ids=["unguarded", "daemonic"])
def test_workers_start_from_any_kind_of_caller(tmp_path, rows, ending):
    (tmp_path / "job.py").write_text(SCRIPT + ending, "utf-8")
    ended = subprocess.run([sys.executable, "job.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (ended.stdout, ended.stderr) == ("[4, 6]\n", "")
