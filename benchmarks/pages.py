"""What a visitor waits for, in Chromium, on a server that is warm but has not run the scenario."""

import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from playwright.sync_api import Browser, FilePayload, Page

from benchmarks.browser import (
    CURVE,
    FIND_ALL,
    FROM_CHECKOUT,
    ROOT,
    chromium,
    serving,
    settle,
    type_in,
)
from benchmarks.measuring import row
from rmab.model.scenario_file import to_token
from rmab.programme import storage
from rmab.programme.example import example_programme
from rmab.ui.presets import DEFAULT, PRESETS

_ROUNDS = 7
_BARE = (
    *FROM_CHECKOUT[:-1],
    str(ROOT / "benchmarks" / "bare_page.py"),
    "--server.address=localhost",
    "--browser.gatherUsageStats=false",
)
_POINT = ".js-plotly-plot .scatterlayer .point"
_DOT = ".diagonal .dot"
_TARGETS = {  # as multiples of the floor
    "first screen: first curve": None,
    "first screen: finished, with both pictures": 2,
    "first screen, browser's first visit: first curve": None,
    "a changed setting: finished": None,
    "a cached page": None,
    "budget sweep: first points": None,
    "budget sweep: finished": 5,
    "the preset with LP: finished": None,
    "the example programme's Budget: finished": 8,
}
_MOST_SECONDS = {
    "first screen: first curve": 1,
    "a cached page": 0.5,
    "budget sweep: first points": 2,
}


def _waits(page: Page, act: Callable[[], object], *signs: tuple[str, str]) -> list[float]:
    """Seconds from the action until each (selector, text) is on the page."""
    started, waits = time.perf_counter(), []
    act()
    for sign in signs:
        page.wait_for_function(
            f"([css, text]) => ({FIND_ALL})(css).some(found => found.textContent.includes(text))",
            arg=sign,
            polling=20,
        )
        waits.append(time.perf_counter() - started)
    return waits


def _app_waits(page: Page, act: Callable[[], object], *signs: tuple[str, str]) -> list[float]:
    waits = _waits(page, act, *signs)
    settle(page)
    return waits


def _follow(page: Page, name: str) -> None:
    page.evaluate(
        "name => [...document.querySelectorAll('a')].find(a => a.innerText == name).click()", name
    )


def _round(browser: Browser, url: str, seed: int) -> list[float]:
    """In the order of _TARGETS."""
    curve, last_week = (CURVE, ""), (".player label", "Week 80 of 80")
    finished = ("td", "±"), (_DOT, "Pooled"), last_week
    with browser.new_context() as context:
        page = context.new_page()
        first, second = (
            f"{url}/?s={to_token(DEFAULT.with_changes(seed=2 * seed + at))}" for at in (0, 1)
        )
        cold = _app_waits(page, partial(page.goto, first, wait_until="commit"), curve)
        # The floor's browser has Plotly cached, and the first screen does not load it.
        _app_waits(page, partial(_follow, page, "Indices"), (".legendtext", "Exact"))
        warm = _app_waits(page, partial(page.goto, second, wait_until="commit"), curve, *finished)
        _app_waits(page, partial(_follow, page, "Plan my programme"), ("h3", "your records"))
        sweep = _app_waits(
            page,
            partial(_follow, page, "3 Budget"),
            (".curves circle", ""),
            ("h3", "visits a week"),
        )
        cached = _app_waits(
            page,
            partial(_follow, page, "Explore policies"),
            ("h3", "does best"),
            last_week,
        )
        changed = _app_waits(
            page,
            partial(type_in, page, "Mothers (N)", 510),
            ("p", "510 mothers"),
            ("h3", "does best"),
            last_week,
        )
        link = f"{url}/?s={to_token(PRESETS['Where OPT fails'].with_changes(seed=seed))}"
        planned = _app_waits(
            page, partial(page.goto, link, wait_until="commit"), ("p", "OPT gets only")
        )
        own = _own_budget(page, url, seed)
    return [warm[0], warm[-1], *cold, changed[-1], cached[-1], *sweep, *planned, own]


def _own_budget(page: Page, url: str, seed: int) -> float:
    """Open the example programme, simulated with this seed, and time its Budget page."""
    programme, export = example_programme(seed)
    page.goto(f"{url}/Your_data")
    settle(page)
    renamed = replace(programme, name="Timed")  # the example itself takes no export
    files = {"example.rmab": storage.to_bytes(renamed), "export.csv": export}
    page.locator("input[type=file]").set_input_files(
        [FilePayload(name=name, mimeType="text/plain", buffer=data) for name, data in files.items()]
    )
    _app_waits(page, lambda: None, ("h3", "Visit 60 people"))
    done = ("h2", "What other budgets would give"), (_POINT, "")
    return _app_waits(page, partial(_follow, page, "3 Budget"), *done)[-1]


def _floor(browser: Browser, url: str) -> float:
    """Until the bare page's curve, on a browser's second visit."""
    with browser.new_context() as context:
        page = context.new_page()
        visit = partial(page.goto, url, wait_until="commit")
        _waits(page, visit, (CURVE, ""))
        page.wait_for_timeout(500)  # as long as `settle` pauses between the app's visits
        return _waits(page, visit, (CURVE, ""))[0]


def rows() -> Iterator[str]:
    times, floors = defaultdict(list), []
    with serving() as server, serving(_BARE) as bare, chromium() as browser:
        _round(browser, server.url, seed=_ROUNDS)
        for seed in range(_ROUNDS):
            floors.append(_floor(browser, bare.url))
            for name, wait in zip(_TARGETS, _round(browser, server.url, seed), strict=True):
                times[name].append(wait)
    floor = statistics.median(floors)
    yield row("the floor: a bare Streamlit page with one chart", floor, "{:.2f} s")
    for name, target in _TARGETS.items():
        wait = statistics.median(times[name])
        ratio, most = wait / floor, _MOST_SECONDS.get(name)
        if target:
            yield row(name, ratio, "{:.1f} × the floor", most=target, remark=f" ({wait:.2f} s)")
        else:
            yield row(name, wait, "{:.2f} s", most=most, remark=f" ({ratio:.1f} × the floor)")
