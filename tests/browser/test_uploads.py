import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import settle
from benchmarks.simulated_records import randomly_visited

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def held(page, server):
    """The bytes of uploads that Streamlit itself keeps, by its own count."""
    response = page.request.get(f"{server.url}/_stcore/metrics")
    assert response.ok
    return sum(map(int, re.findall(r'"UploadedFileManager".*} (\d+)', response.text())))


def test_a_removed_or_replaced_upload_is_freed(tab, server, tmp_path):
    page = tab(f"{server.url}/Your_data")
    before = held(page, server)
    for name in ("first.csv", "second.csv"):
        (records := tmp_path / name).write_bytes(randomly_visited(100, 10))
        page.locator("input[type=file]").set_input_files(records)
        expect(page.get_by_text("Put them in order")).to_be_visible()
        assert held(page, server) - before <= records.stat().st_size
        page.get_by_role("button", name="Remove, or use another file").click()
        settle(page)
        assert held(page, server) <= before
