"""A manager's path, from the first screen to a report."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import type_in
from tests.browser.actions import (
    COUNT_CLICKS,
    PHONE,
    SIMULATING,
    at_rest,
    button,
    download,
    finding,
)

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
ONLY_THE_FIRST_PAGE = "#briefing ~ * { display: none !important }"


def step(page, name, answer):
    button(page, name).click()
    expect(finding(page)).to_contain_text(re.compile(answer), timeout=SIMULATING)
    at_rest(page)
    expect(finding(page)).to_be_in_viewport()


def test_from_the_example_to_a_budget_sheets_and_a_report(tab, server, tmp_path):
    page = tab(server.url)
    page.evaluate(COUNT_CLICKS)
    page.get_by_role("link", name="Plan my programme").click()
    step(page, "Try an example", "Visit 60 people")
    expect(page.get_by_text("What the lots show so far")).to_be_visible()
    step(page, "Next: Did it work?", r"helped people who were listening a little")
    step(page, "Next: Budget", r"\d+ of 400 people were engaged")
    expect(page.get_by_text("get most of the gain")).to_be_attached(timeout=SIMULATING)
    type_in(page, "Proposed visits a week", 100)  # which fills the report with cautions
    expect(page.get_by_text("more workers, or a higher limit")).to_be_attached(timeout=SIMULATING)

    step(page, "Next: List", "Visit 60 people")
    sheets = pd.read_excel(
        download(page, "Download the workers' sheets", tmp_path), None, engine="calamine"
    )
    assert sum(len(sheets[f"Worker {at}"]) for at in range(1, 9)) == 60
    assert "Listening a little" in set(sheets["Worker 1"]["State"])

    step(page, "Next: Report", "Before the lists began, [67]\\d% of the visits went to")
    saved = download(page, "Download the report", tmp_path)
    assert 0 < page.evaluate("clicks") <= 12

    report = tab(saved.as_uri())
    expect(report.locator("#briefing figure .js-line").first).to_be_attached()
    expect(report.locator("#briefing")).to_contain_text("the records of 400 people")
    expect(report.locator("h1").first).to_contain_text("simulated data")
    report.add_style_tag(content=ONLY_THE_FIRST_PAGE)
    printed = report.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", printed)) == 1


def test_the_menu_takes_two_lines_on_a_phone(tab, server):
    page = tab(f"{server.url}/List", viewport=PHONE)
    expect(finding(page)).to_have_text("This step needs your records.")
    boxes = [link.bounding_box() for link in page.get_by_test_id("stPageLink").all()]
    assert (len(boxes), len({round(box["y"]) for box in boxes})) == (8, 2)
