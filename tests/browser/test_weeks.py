"""A manager who comes back each week, on their own computer and on a shared server."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import serving, settle, type_in
from rmab.programme import storage
from tests.browser.actions import COUNT_CLICKS, at_rest, button, download, finding, open_page
from tests.browser.proxy import proxy_to
from tests.programme.clinic import RULES, Clinic, ticked

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
SHEETS, KEEP = "Download the workers' sheets", "Keep this programme on this computer"


def exported(clinic, weeks=4):
    clinic.export(weeks).to_csv(path := clinic.folder / "clinic.csv", index=False)
    return path


def drop_in(page, *files):
    with page.expect_file_chooser() as chooser:
        page.get_by_test_id("stFileUploaderDropzone").locator("button").click()
    chooser.value.set_files(files)


def sheets_of(page, clinic):
    saved = download(page, SHEETS, clinic.folder)
    settle(page)
    tabs = pd.read_excel(saved, None, engine="calamine")
    rows = [sheet for name, sheet in tabs.items() if name.startswith("Worker")]
    assert max(map(len, rows)) <= 11
    table = pd.concat(rows).rename(columns={"Id": "id"})
    by_lot = table["Reason"].str.startswith("Random").map({True: "yes", False: "no"})
    return saved, table.assign(by_lot=by_lot)


def first_week(page, clinic):
    drop_in(page, exported(clinic, 99))
    expect(finding(page)).to_contain_text("200 people over 6 weeks")
    open_page(page, "List")
    settle(page)
    for label, value in (("People to visit", 36), ("Weeks of rest", 1)):
        type_in(page, label, value)
        settle(page)
    button(page, "Workers and groups").click()
    type_in(page, "Limit for each worker", 11)
    expect(page.get_by_text("The limit is 11 visits")).to_be_attached()
    page.keyboard.press("Escape")
    at_rest(page)
    saved, listed = sheets_of(page, clinic)
    page.get_by_test_id("stMain").get_by_role("button", name=KEEP).click()
    expect(page.get_by_text("It is kept on this computer")).to_be_attached()
    return saved, listed


def later_week(page, clinic, sheets, listed):
    made = clinic.visit(listed)
    page.evaluate(COUNT_CLICKS)
    button(page, "clinic").click()
    expect(finding(page)).to_contain_text("Drop in the latest export")
    at_rest(page)
    drop_in(page, exported(clinic), ticked(sheets, made))
    expect(finding(page)).to_contain_text("Visit 36 people")
    at_rest(page)
    expect(page.get_by_text(f"{len(made)} took place")).to_be_attached()
    engaged = (clinic.world.state > 0).sum()
    expect(page.get_by_text(f"{engaged} of 200 people were engaged")).to_be_attached()
    sheets, listed = sheets_of(page, clinic)
    assert page.evaluate("clicks") == 3
    assert (len(listed), (listed["by_lot"] == "yes").sum()) == (36, 4)
    assert not made & set(listed["id"]) and listed["name"].str.startswith("Simulated").all()
    return sheets, listed


def test_three_weeks_in_new_tabs_with_a_restart(tab, tmp_path):
    clinic, kept = Clinic(tmp_path, "missed"), tmp_path / "kept"
    with serving(programmes=kept) as server:
        week = first_week(page := tab(f"{server.url}/Your_data"), clinic)
        page.goto("about:blank")
        week = later_week(page := tab(f"{server.url}/List"), clinic, *week)
        page.goto("about:blank")
    with serving(programmes=kept) as server:
        sheets, listed = later_week(page := tab(f"{server.url}/Your_data"), clinic, *week)
        assert "Traceback" not in server.log.read_text()
    assert sheets.name == "clinic_list_2026-02-23.xlsx"
    [file] = kept.iterdir()
    programme = storage.load(file).programme
    assert len(programme.lists) == 3
    assert set(programme.ledger.ids[programme.lists[-1].people]) == set(listed["id"])


def test_visitors_through_a_proxy_see_only_their_own(tab, tmp_path):
    clinic, kept = Clinic(tmp_path), tmp_path / "kept"
    clinic.run(1, **RULES, name="Visitor one")
    kept.mkdir()
    (owners := kept / "clinic.rmab").write_bytes(before := clinic.file.read_bytes())
    with serving(programmes=kept) as server:
        expect(button(owner := tab(f"{server.url}/Your_data"), "Visitor one")).to_be_visible()
        with proxy_to(server) as address:
            one = tab(f"{address}/Your_data")
            expect(button(one, "Visitor one")).to_have_count(0)
            drop_in(one, clinic.file, exported(clinic))
            expect(finding(one)).to_contain_text("Visit 40 people")
            at_rest(one)
            sheets_of(one, clinic)
            expect(one.get_by_text("are not saved yet")).to_be_visible()
            expect(button(one, KEEP)).to_have_count(0)
            saved = download(one, "Download the programme file", tmp_path)
            expect(one.get_by_text("are not saved yet")).to_have_count(0)

            two = tab(one.url)
            expect(finding(two)).to_contain_text("Start with your records")
            assert "Visitor one" not in two.content()
            for page in (owner, one, two):
                page.goto("about:blank")
    assert len(storage.load(saved).programme.lists) == 2
    assert list(kept.iterdir()) == [owners] and owners.read_bytes() == before
