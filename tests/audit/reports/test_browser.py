"""Both reports in a real browser, driven over its DevTools pipe."""

import contextlib
import json
import os
import select
import shutil
import signal
import subprocess

import pytest

from indexspec.audit.export import write_result, write_verification

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
)


class Tab:
    def __init__(self, process):
        self.process, self.unread, self.events, self.session = process, b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 120)[0], "the browser hangs"
            chunk = self.process.stdout.read(2**16)
            assert chunk, "the browser has ended"
            self.unread += chunk
        message, _, self.unread = self.unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        request = {"id": 1, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        while "id" not in (message := self.receive()):
            pass
        return message["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while self.value("[location.href, document.readyState]") != [path.as_uri(), "complete"]:
            pass

    def value(self, code):
        outcome = self.call(
            "Runtime.evaluate", expression=code, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in outcome
        return outcome["result"].get("value")

    def search(self, text):
        self.value("document.getElementById('search').select()")
        self.call("Input.insertText", text=text)
        self.value("new Promise((done) => setTimeout(done, 200))")  # after the page's own timer

    def shown(self, selector, what):
        everything = f"[...document.querySelectorAll({selector!r})]"
        return self.value(f"{everything}.filter((x) => x.checkVisibility()).map((x) => {what})")

    def assert_harmless(self, path):
        assert self.value("[typeof hacked, document.images.length]") == ["undefined", 0]
        fetched = {event["request"]["url"] for event in self.seen("Network.requestWillBeSent")}
        assert fetched - {"data:,"} == {path.as_uri()}
        # A request that the page's security policy had to block would be logged.
        assert self.seen("Log.entryAdded") == self.seen("Runtime.exceptionThrown") == []


@contextlib.contextmanager
def browser(profile):
    flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    # Chromium reads commands on descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        try:
            yield Tab(process)
        finally:
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.skipif(not CHROMIUM or os.name != "posix", reason="Chromium is not on PATH")
def test_the_reports_search_print_run_no_foreign_script_and_fetch_nothing(
    tmp_path, hostile, hostile_run, verified_with
):
    run_page, evidence = tmp_path / "run" / "report.html", tmp_path / "evidence.html"
    write_result(*hostile_run, run_page.parent)
    write_verification(verified_with(derivation=f"{hostile} aardvark"), evidence)
    with browser(tmp_path / "profile") as tab:
        tab.open(run_page)
        assert tab.shown(".events tbody tr", "x.cells[1].textContent") == []
        tab.search("s17 SPLIT")
        assert tab.shown("main tbody tr", "x.cells[1].textContent") == ["S17"]
        tab.search(hostile)
        assert tab.shown(".events tbody tr", "x.cells[1].textContent") == [hostile]
        tab.assert_harmless(run_page)

        tab.open(evidence)
        assert len(tab.shown("article", "x.id")) > 50
        tab.search("aardvark")
        assert tab.shown("article", "x.id") == ["motif-defense/actions.split"]
        tab.value(
            "addEventListener('beforeprint', "
            "() => (window.printed = document.querySelector('.fixture').open))"
        )
        assert tab.call("Page.printToPDF")["data"].startswith("JVBER")  # %PDF
        assert tab.value("[printed, document.querySelector('.fixture').open]") == [True, False]
        tab.search("no such words anywhere aardvark")
        assert tab.shown("article", "x.id") == []
        tab.value("document.querySelector('nav a').click()")
        assert len(tab.shown("article", "x.id")) > 50
        tab.assert_harmless(evidence)
