import re
from contextlib import nullcontext

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.browser import CURVE, serving, settle, type_in
from benchmarks.simulated_records import randomly_visited
from rmab.model.scenario_file import to_token
from tests.browser.actions import SIMULATING, at_rest, download, finding, open_page
from tests.helpers import AWKWARD_NAMES, awkward_document, scenario

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
SMALL_LINK = f"?s={to_token(scenario())}"
RELEASED = {
    "": "Compare",
    "Your_data": "Records",
    "Step_through": "Step through",
    **{name: name for name in ("Indices", "Budget", "Model", "Share", "Paper")},
}


@pytest.mark.parametrize("path", RELEASED)
def test_each_released_url_opens(tab, server, path):
    """One is the first visit to a fresh server, which Streamlit treats differently."""
    with serving() if path == "Share" else nullcontext(server) as fresh:
        page = tab(f"{fresh.url}/{path}{SMALL_LINK}")
        expect(page).to_have_title(f"{RELEASED[path]} · rmab")
        expect(finding(page)).to_be_visible()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
        kept = page.get_by_role("link", name="Explore policies")
        expect(kept).to_have_attribute("href", re.compile(re.escape(SMALL_LINK)))
        assert not re.search("Traceback|WARNING|deprecat", fresh.log.read_text())


def test_the_explorers_path(tab, server):
    page = tab(server.url)
    for seen in (
        page.get_by_role("heading", name="rmab"),
        page.get_by_text("whom to visit when you cannot visit everyone"),
        page.get_by_role("combobox", name="Domain"),
        *(page.get_by_label(n, exact=True) for n in ("Mothers (N)", "Visits a week (M)")),
        page.get_by_label("A responds well, in %"),
        *(page.get_by_text(name, exact=True) for name in ("Static", "Dynamic")),
        page.locator(CURVE).first,
    ):
        expect(seen).to_be_in_viewport(ratio=0.99)

    type_in(page, "Mothers (N)", 30_000)
    expect(page.get_by_text("30,000 mothers")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    expect(page.locator(CURVE).first).to_be_attached()
    expect(page.get_by_role("button", name="Play")).to_be_disabled()
    expect(page.get_by_role("button", name="Download")).to_have_count(0)
    type_in(page, "Mothers (N)", 200)  # which drops that run
    expect(page.get_by_text(re.compile(r"\b200 mothers")).first).to_be_visible()
    expect(finding(page)).to_be_visible(timeout=SIMULATING)
    at_rest(page)
    answer = finding(page).inner_text()

    open_page(page, "Share")
    page.get_by_role("button", name="Copy the link").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    colleague = tab(page.wait_for_function("navigator.clipboard.readText()").json_value())
    expect(colleague.get_by_role("spinbutton", name="Mothers (N)")).to_have_value("200")
    expect(finding(colleague)).to_have_text(answer)
    type_in(page, "Mothers (N)", 210)
    expect(page.get_by_text("Copied.")).to_have_count(0)


def test_from_an_upload_to_a_list(tab, server, tmp_path):
    (records := tmp_path / "records.csv").write_bytes(randomly_visited(300, 20))
    page = tab(f"{server.url}/Your_data")
    page.locator("input[type=file]").set_input_files(records)
    expect(page.get_by_text("Put them in order")).to_be_visible()
    order = page.get_by_role("combobox", name="States, worst first")
    settle(page)
    # Clear of the window's edge, as any later scroll would close its menu.
    order.evaluate("box => box.scrollIntoView({block: 'center'})")
    settle(page)
    for label in "LPS":
        order.fill(label)
        page.get_by_role("option", name=label, exact=True).click()
        settle(page)
    page.keyboard.press("Escape")
    expect(finding(page)).to_contain_text("300 people over 20 weeks")
    open_page(page, "List")
    expect(finding(page)).to_contain_text("Visit 60 people")
    listed = pd.read_csv(download(page, "CSV for Excel", tmp_path))
    assert (len(listed), listed["state"][0]) == (60, "P")
    expect(tab(f"{server.url}/Your_data").get_by_text("records.csv")).to_have_count(0)


@pytest.mark.skipif(not psutil.LINUX, reason="reads Linux's count of bytes written")
def test_an_upload_is_not_written_to_disk(tab, server, tmp_path):
    (records := tmp_path / "records.csv").write_bytes(randomly_visited(10_000, 30))
    page, process = tab(f"{server.url}/Your_data"), psutil.Process(server.pid)
    before = process.io_counters().write_bytes
    page.locator("input[type=file]").set_input_files(records)
    expect(page.get_by_text("Put them in order")).to_be_visible()
    assert process.io_counters().write_bytes - before < records.stat().st_size / 4


def test_editing_a_cell(tab, server):
    page = tab(f"{server.url}/Model{SMALL_LINK}")
    for value, message in (("0.5", "row 'L' sums to 0.7"), ("0.8", "Your edits are valid")):
        grid = page.get_by_test_id("stDataFrame").nth(3)
        grid.dblclick(position={"x": 190, "y": 50}, delay=50)
        page.locator(".gdg-input").fill(value)
        page.keyboard.press("Enter")
        expect(page.get_by_text(message).first).to_be_visible()
        settle(page)


def test_names_stay_text(tab, server):
    page = tab(f"{server.url}/?s={to_token(scenario(**awkward_document()))}")
    for name in AWKWARD_NAMES:
        expect(page.get_by_test_id("stTable").first).to_contain_text(name)
        expect(page.locator(".legend button", has_text=name)).to_have_text(name)
        expect(page.locator(".dot title", has_text=name).first).to_be_attached()
    page.get_by_role("tab", name="Who gets the").click()
    expect(page.locator(".js-plotly-plot text", has_text=AWKWARD_NAMES[0]).first).to_be_attached()
