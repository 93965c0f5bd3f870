"""The wheel, outside the checkout and with its core dependencies alone."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from indexspec import index_names

ROOT = Path(__file__).parents[2]
MISUSE = Path(__file__).with_name("misuse.py")
WRONG = {
    ("misuse.py", number)
    for number, line in enumerate(MISUSE.read_text().splitlines(), 1)
    if "# wrong" in line
}
EXAMPLES = """
import contextlib, indexspec, indexspec.cli

for index in indexspec.index_names():
    for words in (["example", index, index], ["run", index, index, "--out", f"{index}-out"]):
        with contextlib.redirect_stdout(open(f"{index}.{words[0]}", "w")):
            assert not indexspec.cli.main(words, standalone_mode=False), words
"""


def call(*words, cwd, check=True):
    caching = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}  # or each command compiles it all
    ended = subprocess.run(words, cwd=cwd, env=caching, capture_output=True, text=True)
    assert not check or ended.returncode == 0, ended.stderr[-3000:]
    return ended.stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", home, ROOT, cwd=home)
    call(sys.executable, "-m", "venv", "--without-pip", "env", cwd=home)
    pip = (sys.executable, "-m", "pip", "--python", home / "env/bin/python")
    call(*pip, "install", "--no-compile", *home.glob("*.whl"), cwd=home)
    for program in (ROOT / "examples" / "consumer.py", MISUSE):
        shutil.copy(program, home)
    return home


def test_it_verifies_itself(home):
    results = {
        line.rsplit(",", 1)[1]
        for line in call("env/bin/indexspec", "verify", "motif-defense", cwd=home).splitlines()[1:]
    }
    assert results <= {"passed", "input", "informational"}
    assert "passed" in results


def test_it_runs_each_example_and_writes_the_report(home):
    call("env/bin/python", "-c", EXAMPLES, cwd=home)
    for index in index_names():
        header, *levels = (home / f"{index}.run").read_text().splitlines()
        assert (header, len(levels) > 100) == ("date,level,status", True), index
        assert index in (home / f"{index}-out" / "report.html").read_text("utf-8")


def test_the_consumer_runs(home):
    # 100 / 100 shares, doubled, at 51; a fifth of the way; 3.6% for one day of 360
    assert call("env/bin/python", "consumer.py", cwd=home) == "2-for-1 split 102.00\n0.2 0.000100\n"


def test_mypy_accepts_the_consumer_and_rejects_each_misuse(home):
    mypy = (sys.executable, "-m", "mypy", "--strict", "--python-executable", "env/bin/python")
    report = call(*mypy, "consumer.py", "misuse.py", cwd=home, check=False)
    errors = re.findall(r"^(\S+):(\d+): error", report, re.MULTILINE)
    assert {(file, int(line)) for file, line in errors} == WRONG, report


def test_pyright_accepts_the_consumer_and_rejects_each_misuse(home):
    pyright = (
        sys.executable,
        "-m",
        "pyright",
        "--outputjson",
        "--pythonpath",
        home / "env/bin/python",
    )
    report = json.loads(call(*pyright, "consumer.py", "misuse.py", cwd=home, check=False))
    errors = [x for x in report["generalDiagnostics"] if x["severity"] == "error"]
    found = {(Path(x["file"]).name, x["range"]["start"]["line"] + 1) for x in errors}
    assert found == WRONG, errors
