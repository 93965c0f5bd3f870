"""The manual is current, its links lead somewhere, and every example in it runs."""

import doctest
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from indexspec.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def test_the_generated_pages_are_current():
    pages = runpy.run_path(ROOT / "tools" / "write_docs.py")["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text("utf-8") != text]
    assert stale == [], "run `make docs`"


@each(PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_tutorial_shows_the_files_that_are_tested():
    tutorial = (ROOT / "docs" / "adding-an-index.md").read_text("utf-8")
    for name in ("top_three.py", "top_three.toml"):
        assert (ROOT / "examples" / name).read_text() in tutorial


def ran(command):
    """A command's exit status and output. One that needs no shell is spared a process."""
    words = shlex.split(command.replace("\\\n", ""), comments=True)
    if words[0] == "indexspec" and not re.search(r"[|<>&;$*]", command):
        result = CliRunner().invoke(main, words[1:], catch_exceptions=False, prog_name="indexspec")
        return result.exit_code, result.stdout + result.stderr
    ended = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
    return ended.returncode, ended.stdout + ended.stderr


def run_commands(block):
    """Each `$` line must succeed, unless it ends in `# exits N`, and print the lines below it."""
    for command, shown in re.findall(
        r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE
    ):
        code, printed = ran(command)
        status = re.search(r"# exits (\d)$", command)
        output = " ".join(printed.split())
        assert code == (int(status[1]) if status else 0), (command, printed)
        for part in re.split(r"\.\.\.|\n", shown):
            assert " ".join(part.split()) in output, command


@each([page for page in PAGES if BLOCK.search(page.read_text("utf-8"))])
def test_examples_run_as_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    shutil.copytree(ROOT / "examples", "examples")
    names = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_commands(block)
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed == 0
            names = test.globs
