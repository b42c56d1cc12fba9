"""A server on this computer, and Chromium to visit it. The browser tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).parents[1]
FROM_CHECKOUT = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"))
CURVE = ".js-plotly-plot .scatterlayer .js-line, .curves polyline"
# Like querySelectorAll, but it also looks inside the components.
FIND_ALL = """css => [...document.querySelectorAll('[data-testid=stBidiComponentIsolated]')]
    .map(host => host.shadowRoot).filter(Boolean).concat(document)
    .flatMap(root => [...root.querySelectorAll(css)])"""
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
_SETTLED = """() => document.querySelector('[data-test-script-state=notRunning]')
    && document.querySelector('[data-testid=stPageLink]')
    && !document.querySelector('[data-testid=stProgress], [data-testid=stSkeleton]')
    && !document.querySelector('[data-stale=true]')"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


def chromium_path() -> str | None:
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


@contextmanager
def serving(
    command: Sequence[str] = FROM_CHECKOUT, programmes: Path | None = None
) -> Iterator[Server]:
    """Start in an empty folder, which also stands in for that of the user's own programmes."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = ["--server.port", str(port), "--server.headless", "true"]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        env = os.environ | {"RMAB_PROGRAMMES": str(programmes or folder)}
        process = subprocess.Popen(
            [*command, *options], cwd=folder, env=env, stdout=log, stderr=log
        )
        try:
            server = Server(f"http://localhost:{port}", process.pid, Path(log.name))
            _wait_until_healthy(server, process)
            yield server
        finally:
            process.kill()
            process.wait()


def _wait_until_healthy(server: Server, process: "subprocess.Popen[bytes]") -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        try:
            with direct.open(f"{server.url}/_stcore/health"):
                return
        except OSError:
            if process.poll() is not None:
                break
            time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{server.log.read_text()}")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def settle(page: Page) -> None:
    """Wait until the script has stopped and nothing is being computed."""
    for _ in range(2):
        page.wait_for_timeout(250)
        page.wait_for_function(_SETTLED, timeout=300_000)


def type_in(page: Page, label: str, value: object, nth: int = 0) -> None:
    box = page.get_by_role("spinbutton", name=label).nth(nth)
    box.fill(str(value))
    box.press("Enter")
