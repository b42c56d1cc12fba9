import re

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.browser import CURVE, serving, settle, type_in
from benchmarks.simulated_records import randomly_visited
from rmab.files.scenario_file import to_token
from rmab.ui.menu import PAGES
from tests.helpers import AWKWARD_NAMES, awkward_document, scenario

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
SMALL_LINK = f"?s={to_token(scenario())}"


def open_page(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    expect(page).to_have_title(re.compile(name))
    settle(page)


def click(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def download(page, name, folder):
    with page.expect_download() as saved:
        page.get_by_role("button", name=name).first.click()
    saved.value.save_as(path := folder / saved.value.suggested_filename)
    return path


def finding(page):
    return page.get_by_test_id("stMain").locator("h3").first


@pytest.mark.parametrize("name", PAGES)
def test_each_page_can_be_the_first_on_a_fresh_server(tab, name):
    path = "" if name == "Compare" else name.replace(" ", "_")
    with serving() as fresh:
        page = tab(f"{fresh.url}/{path}{SMALL_LINK}")
        expect(page).to_have_title(f"{name} · rmab")
        expect(page.get_by_test_id("stPageLink")).to_have_text(list(PAGES))
        expect(page.get_by_role("spinbutton", name="Mothers (N)")).to_have_value("40")
        expect(finding(page)).to_be_visible()
        assert not re.search("Traceback|WARNING|deprecat", fresh.log.read_text())


def test_curves_grow_live_and_a_change_cancels_the_run(tab, server):
    page = tab(server.url)
    expect(finding(page)).to_contain_text("Pooled does best")
    type_in(page, "Mothers (N)", 30_000)
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    expect(page.get_by_text("30,000 mothers")).to_be_visible()
    expect(page.locator(CURVE).first).to_be_attached()
    type_in(page, "Mothers (N)", 200)
    expect(page.get_by_text("200 mothers")).to_be_visible()
    expect(finding(page)).to_contain_text("a reward of")


def test_the_managers_path(tab, server, tmp_path):
    page = tab(
        f"{server.url}/Budget{SMALL_LINK}", permissions=["clipboard-read", "clipboard-write"]
    )
    type_in(page, "Health workers", 11, nth=2)
    settle(page)
    type_in(page, "Cost per visit", 5)
    budgets = page.get_by_test_id("stTable").first
    expect(budgets).to_contain_text("2,200")
    assert pd.read_csv(download(page, "Download CSV", tmp_path))["budget"].max() == 40
    table = budgets.inner_text()

    open_page(page, "Share")
    page.get_by_test_id("stCode").hover()
    page.get_by_role("button", name="Copy to clipboard").click()
    colleague = tab(page.evaluate("navigator.clipboard.readText()"))
    open_page(colleague, "Budget")
    assert colleague.get_by_test_id("stTable").first.inner_text() == table

    open_page(colleague, "Share")
    click(colleague, "Prepare the report")
    report = tab(download(colleague, "Download the report", tmp_path).as_uri(), offline=True)
    expect(report.locator(".js-plotly-plot")).to_have_count(3)
    expect(report.locator("body")).to_contain_text("2,200")


def test_from_records_to_a_list_and_a_comparison(tab, server, tmp_path):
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
    expect(finding(page)).to_contain_text("Visit 60 people")
    listed = pd.read_csv(download(page, "Download the list", tmp_path))
    assert (len(listed), listed["state"][0]) == (60, "P")
    page.get_by_role("tab", name="The fitted model").click()
    click(page, "Use this model as the scenario")
    expect(page.get_by_text("Your programme: 300 people")).to_be_visible()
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
        grid = page.get_by_test_id("stDataFrame").nth(2)
        grid.dblclick(position={"x": 140, "y": 50}, delay=50)
        page.locator(".gdg-input").fill(value)
        page.keyboard.press("Enter")
        expect(page.get_by_text(message).first).to_be_visible()
        settle(page)


def test_names_stay_text(tab, server):
    page = tab(f"{server.url}/?s={to_token(scenario(**awkward_document()))}")
    for name in AWKWARD_NAMES:
        expect(page.get_by_test_id("stTable").first).to_contain_text(name)
        expect(page.locator(".legendtext", has_text=name).first).to_be_attached()
