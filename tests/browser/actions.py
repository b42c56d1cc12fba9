"""What a visitor does and sees. Every wait is for something on the page."""

from playwright.sync_api import expect

LAPTOP = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 844}
SIMULATING = 300_000  # milliseconds: only a limit, for a busy computer
COUNT_CLICKS = """() => {
    window.clicks = 0;
    addEventListener('click', event => window.clicks += event.isTrusted, true);
}"""


def finding(page):
    return page.get_by_test_id("stMain").locator("h3").first


def button(page, name):
    return page.get_by_role("button", name=name).first


def at_rest(page):
    """Call it once the new content shows, or it may still see the last run's rest."""
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached(timeout=SIMULATING)
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def open_page(page, name):
    page.get_by_role("link", name=name).first.click()
    expect(page).to_have_title(f"{name} · rmab")


def download(page, name, folder):
    with page.expect_download() as saved:
        button(page, name).click()
    saved.value.save_as(path := folder / saved.value.suggested_filename)
    return path
