"""What a visitor waits for, in Chromium, on a server that is warm but has not run the scenario."""

import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from playwright.sync_api import Browser, Page

from benchmarks.browser import CURVE, FROM_CHECKOUT, ROOT, chromium, serving, settle, type_in
from benchmarks.measuring import row
from rmab.model.scenario_file import to_token
from rmab.ui.presets import DEFAULT, PRESETS

_ROUNDS = 7
_BARE = (
    *FROM_CHECKOUT[:-1],
    str(ROOT / "benchmarks" / "bare_page.py"),
    "--server.address=localhost",
    "--browser.gatherUsageStats=false",
)
_POINT = ".js-plotly-plot .scatterlayer .point"
_TARGETS = {
    "first screen: first curve": 1,
    "first screen: finished": 3,
    "first screen, browser's first visit: first curve": None,
    "a changed setting: finished": None,
    "a cached page": 0.5,
    "budget sweep: first points": 2,
    "budget sweep: finished": 20,
    "the preset with LP: finished": None,
}


def _waits(page: Page, act: Callable[[], object], *signs: tuple[str, str]) -> list[float]:
    """Seconds from the action until each (selector, text) is on the page."""
    started, waits = time.perf_counter(), []
    act()
    for sign in signs:
        page.wait_for_function(
            "([css, text]) => [...document.querySelectorAll(css)]"
            ".some(found => found.textContent.includes(text))",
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
    curve, finished = (CURVE, ""), ("td", "±")
    with browser.new_context() as context:
        page = context.new_page()
        first, second = (
            f"{url}/?s={to_token(DEFAULT.with_changes(seed=2 * seed + at))}" for at in (0, 1)
        )
        cold = _app_waits(page, partial(page.goto, first, wait_until="commit"), curve)
        warm = _app_waits(page, partial(page.goto, second, wait_until="commit"), curve, finished)
        _app_waits(page, partial(_follow, page, "Plan my programme"), ("h3", "your records"))
        sweep = _app_waits(
            page, partial(_follow, page, "3 Budget"), (_POINT, ""), ("h3", "visits a week")
        )
        cached = _app_waits(
            page,
            partial(_follow, page, "Explore policies"),
            (".legendtext", "Pooled"),
            ("h3", "does best"),
            ("text", "Week"),
        )
        changed = _app_waits(
            page,
            partial(type_in, page, "Mothers (N)", 510),
            ("p", "510 mothers"),
            ("h3", "does best"),
        )
        link = f"{url}/?s={to_token(PRESETS['Where OPT fails'].with_changes(seed=seed))}"
        planned = _app_waits(
            page, partial(page.goto, link, wait_until="commit"), ("p", "OPT gets only")
        )
    return [*warm, *cold, changed[-1], cached[-1], *sweep, *planned]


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
        yield row(name, wait, "{:.2f} s", most=target, remark=f" ({wait / floor:.1f} × the floor)")
