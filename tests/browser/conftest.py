import os

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browser import QUIET, chromium_path, serving, settle
from tests.browser.actions import LAPTOP

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def profile(tmp_path_factory):
    """One for all the tests, so that Chromium compiles Streamlit's scripts only once."""
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        started = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"),
            executable_path=chromium_path(),
            args=QUIET,
            reduced_motion="reduce",
            permissions=["clipboard-read", "clipboard-write"],
        )
        yield started
        started.close()


@pytest.fixture(scope="package")
def server():
    with serving() as started:
        yield started
        assert "Traceback" not in started.log.read_text()


@pytest.fixture
def tab(profile):
    """Opens an address in a new tab. Errors and calls to other hosts fail the test."""
    pages, problems = [], []

    def open_address(address, viewport=LAPTOP):
        pages.append(page := profile.new_page())
        page.set_viewport_size(viewport)
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        is_served = address.startswith("http")
        own = ("http://localhost:" if is_served else "file:", "data:", "blob:")
        page.on("request", lambda call: call.url.startswith(own) or problems.append(call.url))
        page.goto(address)
        if is_served:
            settle(page)
        return page

    yield open_address
    for page in pages:
        problems += page.get_by_test_id("stException").all_inner_texts()
        if page.url != "about:blank":
            page.evaluate("localStorage.clear()")
        page.close()
    assert problems == []
