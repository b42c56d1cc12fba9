"""A class of 20 browsers on one local server, all changing settings at once."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import psutil
from playwright.sync_api import Page

from benchmarks.browser import FROM_CHECKOUT, chromium, serving, settle, type_in
from benchmarks.measuring import row, seconds
from benchmarks.simulated_records import randomly_visited

STUDENTS, ROUNDS = 20, 10  # enough scenarios to overflow the cache


def _everyone_sets(pages: list[Page], mothers: list[int], strays: list[int]) -> None:
    for page, count in zip(pages, mothers, strict=True):
        type_in(page, "Mothers (N)", count)
    for page, count in zip(pages, mothers, strict=True):
        page.get_by_text(f"{count} mothers, 100 visits").wait_for()
        page.get_by_text("does best").wait_for()
    for page, count in zip(pages, mothers, strict=True):
        strays.append(re.findall(r"(\d+) mothers, ", page.inner_text("body")) != [str(count)])


def _everyone_uploads(pages: list[Page], strays: list[int]) -> None:
    for at, page in enumerate(pages):
        page.get_by_role("link", name="Your data").click()
        records = randomly_visited(20 + at, 5).replace(b"id,", f"student {at} id,".encode())
        page.get_by_text("Try an example").wait_for()
        page.locator("input[type=file]").set_input_files(
            {"name": f"student {at}.csv", "mimeType": "text/csv", "buffer": records}
        )
    for at, page in enumerate(pages):
        page.get_by_text("Put them in order").wait_for()
        strays.append(set(re.findall(r"student (\d+)", page.content())) != {str(at)})


def _give_way_to_the_server() -> None:
    """A real class's browsers would not compete for its cores."""
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError):  # threads come and go
            for thread in child.threads() if "chrom" in child.name() else ():
                os.setpriority(os.PRIO_PROCESS, thread.id, 10)


def rows() -> Iterator[str]:
    errors: list[object] = []
    strays: list[int] = []
    with serving([*FROM_CHECKOUT, "--logger.level", "debug"]) as server, chromium() as browser:
        pages = [browser.new_context(reduced_motion="reduce").new_page() for _ in range(STUDENTS)]
        _give_way_to_the_server()
        for page in pages:
            page.set_default_timeout(300_000)
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(server.url)
        for page in pages:
            settle(page)
        same = seconds(partial(_everyone_sets, pages, [499] * STUDENTS, strays))
        waits, memory = [], []
        for first in range(501, 501 + ROUNDS * STUDENTS, STUDENTS):
            own = list(range(first, first + STUDENTS))
            waits.append(seconds(partial(_everyone_sets, pages, own, strays)))
            memory.append(psutil.Process(server.pid).memory_info().rss / 1e6)
        _everyone_uploads(pages, strays)
        log = server.log.read_text()
    runs = Counter(re.findall(r"Computed (.*)", log))
    yield row(
        "errors in the browsers and the server", len(errors) + log.count("Traceback"), "{}", most=0
    )
    yield row(
        "views of another's scenario or upload",
        sum(strays),
        "{}",
        most=0,
        remark=f" of {len(strays)}",
    )
    yield row(
        "most times that one run was computed",
        max(runs.values()),
        "{}",
        most=1,
        remark=f", of {len(runs):,} runs",
    )
    yield row("all set the same N: until the last has its answer", same, "{:.0f} s")
    yield row("each sets its own N: the same", sum(waits) / ROUNDS, "{:.0f} s")
    for done in (1, ROUNDS - 2, ROUNDS):
        yield row(
            f"server memory after {done * STUDENTS} scenarios", memory[done - 1], "{:,.0f} MB"
        )
