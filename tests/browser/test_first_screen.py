"""The two pictures and their player."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import FIND_ALL, type_in
from rmab.model.scenario_file import to_token
from tests.browser.actions import PHONE, at_rest, button, download
from tests.helpers import scenario

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
SMALL_LINK = f"?s={to_token(scenario())}"
# Notes each week that the slider shows, and each message to the server.
WATCH = f"""() => {{
    Object.assign(window, {{weeks: new Set(), sent: 0}});
    const [label] = ({FIND_ALL})('.player label'), send = WebSocket.prototype.send;
    new MutationObserver(() => weeks.add(label.textContent)).observe(label, {{childList: true}});
    WebSocket.prototype.send = function (data) {{ window.sent++; send.call(this, data); }};
}}"""


def drawn(page):
    """The place of each dot, and how far the curves are shown."""
    dots = page.locator(".dot").evaluate_all("dots => dots.map(dot => dot.getAttribute('d'))")
    return dots, float(page.locator("clipPath rect").get_attribute("width"))


def test_both_pictures_replay_from_the_keyboard_without_the_server(tab, server, tmp_path):
    page = tab(server.url, viewport={"width": 1440, "height": 900})
    curves, diagonal, week = map(page.locator, (".curves", ".diagonal", ".player label"))
    for part in (curves, diagonal, week):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert curves.bounding_box()["y"] == diagonal.bounding_box()["y"]
    expect(week).to_have_text("Week 80 of 80")
    last_dots, whole = drawn(page)
    page.evaluate(WATCH)

    slider = page.get_by_role("slider", name="Week")
    for key in ("Home", "ArrowRight"):
        slider.press(key)
    expect(week).to_have_text("Week 2 of 80")
    dots, part = drawn(page)
    assert len(dots) == 27 and dots != last_dots and part < whole / 5

    counts = {}
    for motion in ("reduce", "no-preference"):
        page.emulate_media(reduced_motion=motion)
        slider.fill("60")
        page.evaluate("weeks.clear()")
        button(page, "Play").press("Enter")
        expect(button(page, "Pause")).to_be_visible()
        expect(button(page, "Play")).to_be_visible()
        counts[motion] = page.evaluate("weeks.size")
        assert drawn(page) == (last_dots, whole)
    assert counts["reduce"] <= 11 and counts["no-preference"] > 2

    page.get_by_role("button", name="WIQL", exact=True, pressed=True).press("Space")
    expect(page.locator(".dot")).to_have_count(18)
    assert page.evaluate("sent") == 0

    button(page, "Download").click()
    assert "Pooled,80," in download(page, "Curves", tmp_path).read_text()


def test_on_a_phone_the_pictures_stack_and_the_settings_have_a_button(tab, server):
    page = tab(f"{server.url}/{SMALL_LINK}", viewport=PHONE)
    above, below = (page.locator(each).bounding_box() for each in (".curves", ".diagonal"))
    assert below["y"] >= above["y"] + above["height"]
    assert below["x"] + below["width"] <= PHONE["width"]
    page.get_by_role("button", name="Settings", exact=True).click()
    expect(page.get_by_label("Mothers (N)", exact=True)).to_be_in_viewport()
    type_in(page, "Weeks", 30)
    expect(page.locator(".player label")).to_have_text("Week 30 of 30")
    at_rest(page)
