import os

import pytest
from playwright.sync_api import expect

from benchmarks.browser import chromium, chromium_path, serving, settle

expect.set_options(timeout=60_000)


@pytest.fixture(scope="package")
def browser():
    if not chromium_path():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def server():
    with serving() as started:
        yield started
        assert "Traceback" not in started.log.read_text()


@pytest.fixture
def tab(browser):
    """Opens an address in a new browser profile. Errors and calls to other hosts fail the test."""
    contexts, problems = [], []

    def open_address(address, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        own = ("http://localhost:", "data:", "blob:", "file:")
        page.on("request", lambda call: call.url.startswith(own) or problems.append(call.url))
        page.goto(address)
        if address.startswith("http"):
            settle(page)
        return page

    yield open_address
    for context in contexts:
        problems += context.pages[0].get_by_test_id("stException").all_inner_texts()
        context.close()
    assert problems == []
